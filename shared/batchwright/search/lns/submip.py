"""The sub-MIP: the flow formulation of one part of a problem, with the rest fixed."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

from batchwright.formulations import flow
from batchwright.formulations.model import Breach, Model
from batchwright.formulations.reading import read_schedule, starts_of
from batchwright.formulations.scope import Scope
from batchwright.schedule import Schedule
from batchwright.search.context import SearchContext, Solution
from batchwright.search.extraction import extract_solution
from batchwright.search.lns.neighbourhood import Neighbourhood
from batchwright.search.lns.scopes import scope_of
from batchwright.search.params import LNS
from batchwright.solvers.diving import dive
from batchwright.solvers.optimise import optimise
from batchwright.solvers.relaxation import can_dive
from batchwright.solvers.request import Answer


class SubMIP:
    """A sub-MIP and, once it is solved, the solver's answer."""

    def __init__(self, context: SearchContext, scope: Scope) -> None:
        context.pause_point()
        began = time.monotonic()
        self._context = context
        self.model: Model = flow.build(context.plant, scope)
        self.answer = Answer("stopped")
        self.seconds = 0.0  # in the solver
        context.note_model(self.model, time.monotonic() - began)

    def solve(self, limits: SolveLimits, start: Schedule | None = None) -> SubMIP:
        context, model = self._context, self.model
        began = context.clock()
        request = context.request(
            limits.seconds,
            gap=0.0,
            absolute_gap=max(limits.absolute_gap, 1e-6),
            seed=context.random.randrange(1, 2**30),
            start=starts_of(model, start) if start else None,
            quick=True,
        )
        if limits.diving and can_dive(request.solver):
            order = [batch.runs.column for batch in sorted(model.batches, key=lambda b: b.start)]
            patience = min(limits.seconds + limits.patience, context.left)
            self.answer = dive(model.program, request, order, patience)
        else:
            self.answer = optimise(model.program, request)
        self.seconds = context.clock() - began
        return self

    @property
    def shortfall(self) -> float:
        """How much of what is required is missing. A whole order or final stock counts 1."""
        values = self.answer.values
        return self.model.shortfall.value(values) if values else math.inf

    @property
    def faults(self) -> list[Breach]:
        """Where that is."""
        if not (values := self.answer.values):
            return []
        return [fault for fault, share in self.model.shortfalls if share.value(values) > 1e-7]

    def draft(self) -> Schedule | None:
        """The schedule found, unchecked and perhaps short of what is required."""
        return read_schedule(self.model, self.answer.values) if self.answer.values else None

    def solution(self, method: str) -> Solution | None:
        """The schedule found, if it is complete and the checker accepts it."""
        if not self.answer.values or self.shortfall > 1e-7:
            return None
        return extract_solution(self._context, self.model, self.answer.values, method)


class SolveLimits(NamedTuple):
    """When to stop solving a sub-MIP, and whether to dive instead of branching."""

    seconds: float
    absolute_gap: float = 0.0  # how much of the cost is not worth searching for
    diving: bool = True
    patience: float = LNS.patience  # more seconds for a dive that has no solution yet


def complete_schedule(
    context: SearchContext, work: Schedule, method: str, resize: range = range(0)
) -> Solution | None:
    """The solution with these batches and cleanings, if shipments and purchases can be found."""
    scope = scope_of(context.plant, work, Neighbourhood(resize.start, resize.stop))
    return SubMIP(context, scope).solve(SolveLimits(LNS.patience, diving=False)).solution(method)
