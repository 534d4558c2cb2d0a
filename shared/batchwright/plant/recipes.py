"""Tasks and cleanings on the grid."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

from batchwright.plant.model import Cleaning, Flow, Mode, Use
from batchwright.problem import limits
from batchwright.problem import model as stated
from batchwright.problem.matching import ruled_min_batch
from batchwright.problem.model import Time

# Far longer than any horizon, yet small enough for machine integers.
_NEVER = 10**9


def periods_up(duration: Fraction, time: Time) -> int:
    return min(time.up(duration), _NEVER)


def periods_down(duration: Fraction, time: Time) -> int:
    return min(time.down(duration), _NEVER)


def place_mode(
    task: stated.Task, runs_on: stated.RunsOn, time: Time, *, ruled: bool, closes: bool
) -> Mode:
    """A task on one unit, on the grid.

    `ruled` if a changeover rule holds on the unit, and `closes` if its calendar ever does.
    """
    least, most = _sizes(runs_on, ruled)
    shortest = max(periods_up(runs_on.duration + runs_on.duration_per_size * least, time), 1)
    return Mode(
        task=task.name,
        unit=runs_on.unit,
        duration=shortest,
        max_wait=min(time.down(runs_on.max_wait), limits.PERIODS),
        min_batch=float(least),
        max_batch=float(most),
        fixed_cost=float(runs_on.fixed_cost),
        variable_cost=float(runs_on.variable_cost),
        inputs=_inputs(task.inputs, time),
        outputs=_outputs(task.outputs, time),
        uses=_uses(task.uses, time),
        when_closed=runs_on.when_closed if closes else "never",
        lengths=_lengths(runs_on, shortest, most, time),
        batch_multiple=float(runs_on.batch_multiple or 0),
    )


def _sizes(runs_on: stated.RunsOn, ruled: bool) -> tuple[Fraction, Fraction]:
    """The smallest and the largest batch. In decimal, as written: in floats 0.3 % 0.1 is not 0."""
    stated_least = runs_on.min_batch
    if stated_least is None:
        stated_least = ruled_min_batch(runs_on) if ruled else 0
    least, most = Fraction(str(stated_least)), Fraction(str(runs_on.max_batch))
    return -_whole(-least, runs_on), _whole(most, runs_on)


def _whole(size: Fraction, runs_on: stated.RunsOn) -> Fraction:
    """The size rounded down to the batch multiple, if there is one."""
    multiple = Fraction(str(runs_on.batch_multiple or 0))
    return math.floor(size / multiple) * multiple if multiple else size


def _lengths(
    runs_on: stated.RunsOn, shortest: int, most: Fraction, time: Time
) -> tuple[tuple[int, float], ...]:
    fixed, rate = runs_on.duration, runs_on.duration_per_size
    # Of the times that do not fit into any horizon, one stands for all.
    longest = min(periods_up(fixed + rate * most, time), max(limits.PERIODS + 1, shortest))
    if longest <= shortest:
        return ()
    shorter = (
        (periods, float(_whole((periods * time.step - fixed) / rate, runs_on)))
        for periods in range(shortest, longest)
    )
    return (*shorter, (longest, float(most)))


def place_cleaning(cleaning: stated.Cleaning, time: Time) -> Cleaning:
    return Cleaning(
        cleaning.name,
        periods_up(cleaning.duration, time),
        float(cleaning.cost),
        _inputs(cleaning.inputs, time),
        _outputs(cleaning.outputs, time),
        _uses(cleaning.uses, time),
    )


def _flow(flow: stated.Flow, at: int | None, time: Time) -> Flow:
    return Flow(
        flow.material, float(flow.fraction), float(flow.amount), at, periods_up(flow.delay, time)
    )


def _inputs(flows: Iterable[stated.Flow], time: Time) -> tuple[Flow, ...]:
    return tuple(_flow(f, 0 if f.at is None else periods_down(f.at, time), time) for f in flows)


def _outputs(flows: Iterable[stated.Flow], time: Time) -> tuple[Flow, ...]:
    return tuple(_flow(f, None if f.at is None else periods_up(f.at, time), time) for f in flows)


def _uses(uses: Iterable[stated.Use], time: Time) -> tuple[Use, ...]:
    placed = []
    for use in uses:
        at = periods_down(use.at, time)
        length = None if use.duration is None else periods_up(use.at + use.duration, time) - at
        placed.append(Use(use.resource, float(use.amount), float(use.per_size), at, length))
    return tuple(placed)
