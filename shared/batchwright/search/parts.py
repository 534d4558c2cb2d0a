"""Solving one part of a problem."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

from batchwright.formulations import flow
from batchwright.formulations.decisions import Decisions
from batchwright.formulations.reading import read_schedule, starts_of
from batchwright.formulations.scope import Scope
from batchwright.schedule import Schedule
from batchwright.search.desk import Desk, Plan
from batchwright.search.frame import Frame, scope_of
from batchwright.search.harvest import harvest
from batchwright.solvers.diving import dive
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import value_of
from batchwright.solvers.relaxation import can_dive
from batchwright.solvers.request import Answer

_PATIENCE = 3.0  # seconds more, for a part that has no solution yet


class Part:
    def __init__(self, desk: Desk, scope: Scope) -> None:
        desk.rest()
        began = time.monotonic()
        self._desk = desk
        self.decisions: Decisions = flow.build(desk.plant, scope)
        self.answer = Answer("stopped")
        desk.note_model(self.decisions, time.monotonic() - began)

    def solve(self, effort: Effort, start: Schedule | None = None) -> Part:
        desk, decisions = self._desk, self.decisions
        request = desk.request(
            effort.seconds,
            gap=0.0,
            absolute_gap=max(effort.within, 1e-6),
            seed=desk.random.randrange(1, 2**30),
            start=starts_of(decisions, start) if start else None,
            quick=True,
        )
        if effort.diving and can_dive(request.solver):
            order = [batch.runs for batch in sorted(decisions.batches, key=lambda b: b.start)]
            patience = min(effort.seconds + _PATIENCE, desk.left)
            self.answer = dive(decisions.program, request, order, patience)
        else:
            self.answer = optimise(decisions.program, request)
        return self

    @property
    def shortfall(self) -> float:
        """In whole requirements."""
        values = self.answer.values
        return value_of(self.decisions.shortfalls, values) if values else math.inf

    def draft(self) -> Schedule | None:
        return read_schedule(self.decisions, self.answer.values) if self.answer.values else None

    def plan(self, method: str) -> Plan | None:
        if not self.answer.values or self.shortfall > 1e-7:
            return None
        return harvest(self._desk, self.decisions, self.answer.values, method)


class Effort(NamedTuple):
    seconds: float
    within: float = 0.0  # how much of the cost is not worth searching for
    diving: bool = True


def settle(desk: Desk, work: Schedule, method: str, resize: range = range(0)) -> Plan | None:
    """The plan with these batches and cleanings, if shipments and purchases can be found for it."""
    scope = scope_of(desk.plant, work, Frame(resize.start, resize.stop))
    return Part(desk, scope).solve(Effort(_PATIENCE, diving=False)).plan(method)
