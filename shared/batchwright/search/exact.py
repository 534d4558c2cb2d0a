"""The whole model, handed to the solver."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from batchwright.formulations.catalogue import build
from batchwright.formulations.decisions import Decisions
from batchwright.formulations.reading import read_schedule, starts_of
from batchwright.schedule import Schedule
from batchwright.search.desk import Desk, slack
from batchwright.search.harvest import harvest
from batchwright.solvers.lazily import optimise_lazily
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Column, Values
from batchwright.solvers.request import Answer

METHOD = "the whole model"


class UnboundedError(Exception):
    """The objective has no limit."""


def solve_whole(desk: Desk) -> None:
    brief = desk.brief
    began = time.monotonic()
    decisions = build(brief.plant, brief.framework, lazy=brief.lazy)
    desk.note_model(decisions, time.monotonic() - began)
    start = _completed(desk, decisions, desk.best.schedule) if desk.best else None

    def heard(values: Values) -> None:
        # No second solve can run inside the solver's callback, so what needs polish must wait.
        if plan := desk.appraise(read_schedule(decisions, values)):
            desk.offer(plan, METHOD)

    def bounded(bound: float) -> None:
        desk.prove(bound, METHOD)

    request = desk.request(
        # Whoever listens to the bound stops the open solvers. Gurobi has to stop by itself.
        gap=brief.gap if brief.solver == "gurobi" else 0.0,
        absolute_gap=5e-7,
        threads=brief.threads,
        seed=brief.seed,
        start=start,
        presolve=brief.presolve,
        verbose=brief.verbose,
        on_solution=heard,
        on_bound=bounded,
    )
    if decisions.lazy:
        answer = optimise_lazily(decisions.program, request, decisions.lazy, desk.note_lazy_rows)
    else:
        answer = optimise(decisions.program, request)
    _hand_in(desk, decisions, answer)


def _hand_in(desk: Desk, decisions: Decisions, answer: Answer) -> None:
    if answer.status == "unbounded":
        raise UnboundedError
    bound = math.inf if answer.status == "infeasible" else answer.bound
    if answer.values and (plan := harvest(desk, decisions, answer.values, METHOD)):
        desk.offer(plan, METHOD)
        # The solver proved this very schedule, and valued it within its own tolerances.
        if answer.status == "solved" and abs(plan.cost - bound) <= 20 * slack(plan.cost):
            bound = plan.cost
    desk.prove(bound, METHOD)


def _completed(desk: Desk, decisions: Decisions, schedule: Schedule) -> dict[Column, float] | None:
    """A value for every column, from the batches of a schedule."""
    fixed = decisions.program.fixing(starts_of(decisions, schedule))
    request = desk.request(desk.left / 10, gap=1e-5)
    if decisions.lazy:
        answer = optimise_lazily(fixed, request, decisions.lazy, lambda _: None)
    else:
        answer = optimise(fixed, replace(request, quick=True))
    return dict(enumerate(answer.values)) if answer.values else None
