"""Whether a problem has no schedule only because its times were rounded to the grid."""

from __future__ import annotations

from collections.abc import Iterator

from batchwright.explain.messages import conflict
from batchwright.explain.obvious import obvious_conflicts
from batchwright.explain.oracle import FeasibilityOracle, without_prices
from batchwright.explain.patches import remedy, setting
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding
from batchwright.problem.model import Problem
from batchwright.problem.reading import on_finer_grids
from batchwright.problem.wording import span
from batchwright.result.parts import Conflict, Remedy

_SHARE = 0.5  # of the time left for explaining; the other causes need the rest


def rounding_conflict(problem: Problem, oracle: FeasibilityOracle) -> Conflict | None:
    """A conflict whose change is a step on which a schedule has been found.

    Raises `Undecided` if the time ends first.
    """
    oracle = oracle.within(oracle.seconds_left * _SHARE)
    for finer, plant in _promising_grids(problem):
        if oracle.solve(without_prices(plant)):
            facts = (
                "There is no schedule only because times are rounded to a grid of "
                f"{_step(problem)}. With a step of {_step(finer)} there is one."
            )
            return conflict("/time/step", "coarse_grid", facts, _taking(finer))
    return None


def rounding_warnings(problem: Problem) -> tuple[Finding, ...]:
    """For a problem with no schedule: a step that leaves no obvious conflict, but is untried."""
    for finer, _ in _promising_grids(problem):
        message = (
            f"rounding times to a grid of {_step(problem)} may be the only reason that there is no "
            f"schedule. To try a finer one, {_taking(finer).message}."
        )
        return (Finding("/time/step", "coarse_grid", message),)
    return ()


def _promising_grids(problem: Problem) -> Iterator[tuple[Problem, Plant]]:
    for finer in on_finer_grids(problem):
        if not obvious_conflicts(finer, plant := build_plant(finer)):
            yield finer, plant


def _step(problem: Problem) -> str:
    return span(problem.time.step, problem.time.unit)


def _taking(finer: Problem) -> Remedy:
    step = finer.time.iso_duration(finer.time.step)
    return remedy(f'set time.step to "{step}"', setting("/time/step", step))
