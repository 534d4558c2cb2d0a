"""Ever tighter bounds on the whole problem, ending in the exact solve."""

from __future__ import annotations

import math
from collections.abc import Iterator

from batchwright.formulations import size
from batchwright.formulations.decisions import Decisions
from batchwright.search import scale
from batchwright.search.desk import Desk
from batchwright.search.effort import is_small
from batchwright.search.exact import solve_whole
from batchwright.search.tally import forecast
from batchwright.solvers.optimise import optimise

_LARGE = 20_000  # columns, from which the interior-point method is the quicker
_COUNTING = 3.0  # seconds


def prove(desk: Desk) -> None:
    brief = desk.brief
    for decisions in _forecasts(desk):
        _relax(desk, decisions)
        if desk.bound == math.inf:
            return
    if size.megabytes(desk.plant, brief.framework, lazy=brief.lazy) <= brief.memory:
        solve_whole(desk)


def _forecasts(desk: Desk) -> Iterator[Decisions]:
    plant = desk.plant
    yield forecast(plant, dense=0, events=4)
    if is_small(plant):
        return
    yield forecast(plant, dense=min(4 * scale.longest_batch(plant), 24), events=16)
    if plant.objective != "production":
        yield forecast(plant, dense=0, events=4, counted=True)
    if size.megabytes_for(size.shared_terms(plant)) <= desk.brief.memory:
        yield forecast(plant, dense=plant.periods, events=0)


def _relax(desk: Desk, decisions: Decisions) -> None:
    program, brief = decisions.program, desk.brief
    request = desk.request(
        _COUNTING if decisions.scope.counted else math.inf,
        gap=1e-5,
        interior=len(program.costs) > _LARGE,
        presolve=brief.presolve,
    )
    answer = optimise(program, request)
    desk.prove(math.inf if answer.status == "infeasible" else answer.bound, "a relaxation")
