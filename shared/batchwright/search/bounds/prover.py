"""The prover: ever tighter relaxations of the whole problem, ending in the exact solve.

A model that is too large for the memory limit or for the time left is skipped.
"""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from batchwright.formulations import size
from batchwright.plant.model import Plant
from batchwright.search import scale
from batchwright.search.bounds.aggregate import aggregate_relaxation, estimate_columns
from batchwright.search.bounds.checkpoints import checkpoints, due_dates
from batchwright.search.bounds.exact import solve_exact
from batchwright.search.bounds.lot_sizing import lot_sizing_relaxation
from batchwright.search.bounds.makespan import MakespanBounds
from batchwright.search.bounds.time_share import is_small
from batchwright.search.context import SearchContext
from batchwright.search.params import BOUNDS
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Program
from batchwright.solvers.request import Request

_AGGREGATE, _LOT_SIZING = "the aggregate relaxation", "the lot-sizing relaxation"


class _Relaxation(NamedTuple):
    """One relaxation in the prover's sequence."""

    name: str
    checkpoints: Collection[int] = ()
    boundaries: Collection[int] = ()  # of the lot-sizing buckets, among the checkpoints
    integer: bool = False


def prove(context: SearchContext) -> bool:
    """Report ever better bounds. False if it ends because the whole model is out of reach."""
    if context.plant.weights.makespan:
        bound_makespan(context)
    for relaxation in _relaxations(context.plant):
        if context.bound == math.inf:
            return True
        with contextlib.suppress(MemoryError):
            _solve_relaxation(context, relaxation)
    if context.bound < math.inf:
        if not _can_use_whole_model(context):
            return False
        solve_exact(context)
    return True


def bound_makespan(context: SearchContext) -> None:
    """The critical path, then the loads, again for as long as calendars lengthen them."""
    plant, bounds = context.plant, MakespanBounds(context.plant)

    def report(periods: float, method: str) -> None:
        context.update_bound(periods * plant.step if periods <= plant.periods else math.inf, method)

    known = bounds.critical_path()
    report(known, "the critical path")
    for _ in range(BOUNDS.load_rounds):
        if known > plant.periods:
            return
        bound = _bound_of(context, bounds.load_relaxation(known), BOUNDS.load_seconds)
        if bound < known + 1e-3:
            return
        known = math.ceil(min(bound, plant.periods + 1) - 1e-3)
        report(known, "the loads of units and crews")


def _relaxations(plant: Plant) -> Iterator[_Relaxation]:
    """The relaxations to try, the cheapest first."""
    coarse = checkpoints(plant, 0, dense=0, events=4)
    yield _Relaxation(_AGGREGATE)
    if is_small(plant):
        yield _Relaxation(_AGGREGATE, coarse)
        return
    fine = checkpoints(plant, 0, dense=min(4 * scale.longest_batch(plant), 24), events=16)
    every = range(plant.periods)
    if not (plant.orders or scale.has_requirements(plant)):  # so nothing forces a setup
        yield from (_Relaxation(_AGGREGATE, coarse), _Relaxation(_AGGREGATE, fine))
        yield from (_Relaxation(_LOT_SIZING, coarse, integer=True), _Relaxation(_AGGREGATE, every))
        return
    yield from (_Relaxation(_LOT_SIZING), _Relaxation(_LOT_SIZING, integer=True))
    boundaries = dict.fromkeys(tuple(due_dates(plant, n - 1)) for n in BOUNDS.bucket_counts)
    bucketed = [_Relaxation(_LOT_SIZING, dues, dues) for dues in boundaries if dues]
    yield from (
        *bucketed[:2],
        _Relaxation(_LOT_SIZING, fine),
        *bucketed[2:],
        _Relaxation(_LOT_SIZING, every),
    )


def _solve_relaxation(context: SearchContext, relaxation: _Relaxation) -> None:
    plant, points = context.plant, relaxation.checkpoints
    # The one with no checkpoint is about as large as the plant's own data, and is always worth it.
    if points and not _can_afford(context, estimate_columns(plant, points) * BOUNDS.column_terms):
        return
    if relaxation.name == _AGGREGATE:
        program = aggregate_relaxation(plant, points).program
    else:
        program = lot_sizing_relaxation(plant, points, relaxation.boundaries).program
    if points and not _can_afford(context, sum(len(row.terms) for row in program.rows)):
        return
    program = program if relaxation.integer else program.relaxed()
    context.update_bound(_bound_of(context, program, BOUNDS.counting_seconds), relaxation.name)


def _can_afford(context: SearchContext, terms: int) -> bool:
    in_time = terms <= max(BOUNDS.relaxation_rate * context.left, BOUNDS.small_terms)
    return in_time and size.megabytes_for(terms) <= context.config.memory


def _can_use_whole_model(context: SearchContext) -> bool:
    """Whether it fits in memory, and a solver has a chance to get past its root in time."""
    config = context.config
    rate = BOUNDS.exact_rate if context.incumbent else BOUNDS.exact_rate_unsolved
    most = min(max(rate * context.left, BOUNDS.medium_terms), size.terms_within(config.memory))
    return size.terms(context.plant, config.framework, lazy=config.lazy, most=most) <= most


def _bound_of(context: SearchContext, program: Program, seconds: float) -> float:
    """Solve a linear program to the end, or an integer one for so many seconds of CPU time."""
    request = context.request(gap=1e-5, presolve=context.config.presolve)
    if any(program.is_integer):
        # The wall clock runs on while the time slicer has this process suspended.
        until = time.process_time() + seconds
        request = replace(
            request,
            seconds=min(request.seconds, seconds * BOUNDS.wall_clock_allowance),
            is_futile=lambda: time.process_time() > until,
        )
    else:
        request = replace(request, interior=len(program.costs) > BOUNDS.interior_columns)
    return proven_bound(program, request)


def proven_bound(program: Program, request: Request) -> float:
    """A relaxation's bound, which is infinite if it is infeasible."""
    answer = optimise(program, request)
    if answer.status == "infeasible" and request.presolve and any(program.is_integer):
        # HiGHS's presolve can take a feasible lot-sizing relaxation for an infeasible one.
        answer = optimise(program, replace(request, presolve=False))
    return math.inf if answer.status == "infeasible" else answer.bound
