"""Tasks and cleanings on the grid."""

from __future__ import annotations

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


def place_mode(task: stated.Task, runs_on: stated.RunsOn, time: Time, *, ruled: bool) -> Mode:
    least = runs_on.min_batch
    if least is None:
        least = ruled_min_batch(runs_on) if ruled else 0
    return Mode(
        task=task.name,
        unit=runs_on.unit,
        duration=periods_up(runs_on.duration, time),
        max_wait=min(time.down(runs_on.max_wait), limits.PERIODS),
        min_batch=float(least),
        max_batch=float(runs_on.max_batch),
        fixed_cost=float(runs_on.fixed_cost),
        variable_cost=float(runs_on.variable_cost),
        inputs=_inputs(task.inputs, time),
        outputs=_outputs(task.outputs, time),
        uses=_uses(task.uses),
    )


def place_cleaning(cleaning: stated.Cleaning, time: Time) -> Cleaning:
    return Cleaning(
        cleaning.name,
        periods_up(cleaning.duration, time),
        float(cleaning.cost),
        _inputs(cleaning.inputs, time),
        _outputs(cleaning.outputs, time),
        _uses(cleaning.uses),
    )


def _flow(flow: stated.Flow, at: int | None) -> Flow:
    return Flow(flow.material, float(flow.fraction), float(flow.amount), at)


def _inputs(flows: Iterable[stated.Flow], time: Time) -> tuple[Flow, ...]:
    return tuple(_flow(f, 0 if f.at is None else min(time.down(f.at), _NEVER)) for f in flows)


def _outputs(flows: Iterable[stated.Flow], time: Time) -> tuple[Flow, ...]:
    return tuple(_flow(f, None if f.at is None else periods_up(f.at, time)) for f in flows)


def _uses(uses: Iterable[stated.Use]) -> tuple[Use, ...]:
    return tuple(Use(use.resource, float(use.amount), float(use.per_size)) for use in uses)
