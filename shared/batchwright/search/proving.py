"""Ever tighter bounds on the whole problem, ending in the exact solve."""

from __future__ import annotations

import math

from batchwright.formulations import size
from batchwright.formulations.decisions import Decisions
from batchwright.search import scale
from batchwright.search.desk import Desk
from batchwright.search.effort import is_small
from batchwright.search.exact import solve_whole
from batchwright.search.tally import forecast
from batchwright.solvers.optimise import optimise
from batchwright.solvers.request import Request

_LARGE = 20_000  # columns, from which the interior-point method is the quicker
_COUNTING = 3.0  # seconds


def prove(desk: Desk) -> None:
    plant, brief = desk.plant, desk.brief
    _relax(desk, forecast(plant, dense=0, events=4))
    if not is_small(plant):
        longest = scale.longest_batch(plant)
        _relax(desk, forecast(plant, dense=min(4 * longest, 24), events=16))
        if plant.objective != "production":
            _relax(desk, forecast(plant, dense=0, events=4, counted=True), _COUNTING)
        # With nothing dated, the middle of the horizon adds little to what its two ends say.
        dense = plant.periods if plant.orders else 16 * longest
        if size.shared_terms(plant) * min(dense / plant.periods, 1) * 400 / 1e6 <= brief.memory:
            _relax(desk, forecast(plant, dense=dense, events=64))
    if (
        desk.bound < math.inf
        and size.megabytes(plant, brief.framework, lazy=brief.lazy) <= brief.memory
    ):
        solve_whole(desk)


def _relax(desk: Desk, decisions: Decisions, seconds: float = math.inf) -> None:
    program, brief = decisions.program, desk.brief
    request = Request(
        brief.solver,
        min(seconds, desk.left),
        gap=1e-5,
        interior=len(program.costs) > _LARGE,
        presolve=brief.presolve,
    )
    answer = optimise(program, request)
    desk.prove(math.inf if answer.status == "infeasible" else answer.bound, "a relaxation")
