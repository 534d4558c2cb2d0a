"""Ever tighter bounds on the whole problem, ending in the exact solve."""

from __future__ import annotations

import math
from collections.abc import Iterator

from batchwright.formulations import size
from batchwright.formulations.decisions import Decisions
from batchwright.search import scale
from batchwright.search.bounds.aggregate import aggregate_relaxation
from batchwright.search.bounds.exact import solve_exact
from batchwright.search.bounds.time_share import is_small
from batchwright.search.context import SearchContext
from batchwright.search.params import BOUNDS
from batchwright.solvers.optimise import optimise


def prove(context: SearchContext) -> None:
    config = context.config
    for decisions in _relaxations(context):
        _relax(context, decisions)
        if context.bound == math.inf:
            return
    if size.megabytes(context.plant, config.framework, lazy=config.lazy) <= config.memory:
        solve_exact(context)


def _relaxations(context: SearchContext) -> Iterator[Decisions]:
    plant = context.plant
    yield aggregate_relaxation(plant, dense=0, events=4)
    if is_small(plant):
        return
    yield aggregate_relaxation(plant, dense=min(4 * scale.longest_batch(plant), 24), events=16)
    if plant.objective != "production":
        yield aggregate_relaxation(plant, dense=0, events=4, counted=True)
    if size.megabytes_for(size.shared_terms(plant)) <= context.config.memory:
        yield aggregate_relaxation(plant, dense=plant.periods, events=0)


def _relax(context: SearchContext, decisions: Decisions) -> None:
    program, config = decisions.program, context.config
    request = context.request(
        BOUNDS.counting_seconds if decisions.scope.counted else math.inf,
        gap=1e-5,
        interior=len(program.costs) > BOUNDS.interior_columns,
        presolve=config.presolve,
    )
    answer = optimise(program, request)
    context.update_bound(
        math.inf if answer.status == "infeasible" else answer.bound, "a relaxation"
    )
