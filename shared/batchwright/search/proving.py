"""Ever tighter bounds on the whole problem, ending in the exact solve."""

from __future__ import annotations

import math

from batchwright.formulations import flow, size
from batchwright.formulations.clock import Clock
from batchwright.formulations.scope import Scope
from batchwright.search import scale
from batchwright.search.checkpoints import checkpoints
from batchwright.search.desk import Desk
from batchwright.search.effort import is_small
from batchwright.search.exact import solve_whole
from batchwright.solvers.optimise import optimise
from batchwright.solvers.request import Request


def prove(desk: Desk) -> None:
    plant, brief = desk.plant, desk.brief
    if not is_small(plant):
        longest = scale.longest_batch(plant)
        for dense, events in ((0, 4), (4 * longest, 16), (16 * longest, 64)):
            _relax(desk, Clock(plant.periods, checkpoints(plant, 0, dense=dense, events=events)))
    if size.megabytes(plant, brief.framework, lazy=brief.lazy) <= brief.memory:
        solve_whole(desk)


def _relax(desk: Desk, clock: Clock) -> None:
    program = flow.build(desk.plant, Scope([], clock, 0, -1, outlook_from=0)).program
    answer = optimise(program, Request(desk.brief.solver, desk.left))
    desk.prove(math.inf if answer.status == "infeasible" else answer.bound, "a relaxation")
