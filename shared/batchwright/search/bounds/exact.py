"""The exact solve: branch and bound on the whole model."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from batchwright.formulations.catalogue import build
from batchwright.formulations.model import Model
from batchwright.formulations.reading import read_schedule, starts_of
from batchwright.schedule import Schedule
from batchwright.search.context import SearchContext, cost_tolerance
from batchwright.search.extraction import extract_solution
from batchwright.solvers.lazily import optimise_lazily
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Column, Values
from batchwright.solvers.request import Answer

METHOD = "the whole model"


class UnboundedError(Exception):
    """The objective has no limit."""


def solve_exact(context: SearchContext) -> None:
    """Solve the whole model from the incumbent, and report each solution and bound found."""
    config = context.config
    began = time.monotonic()
    model = build(config.plant, config.framework, lazy=config.lazy)
    context.note_model(model, time.monotonic() - began)
    start = _completed(context, model, context.incumbent.schedule) if context.incumbent else None

    def heard(values: Values) -> None:
        # No second solve can run inside the solver's callback, so what needs polish must wait.
        if solution := context.evaluate(read_schedule(model, values)):
            context.update_incumbent(solution, METHOD)

    def bounded(bound: float) -> None:
        context.update_bound(bound, METHOD)

    request = context.request(
        gap=0.0,  # whoever listens to the bound stops the solver
        absolute_gap=5e-7 * config.plant.magnitudes.objective,
        threads=config.threads,
        seed=config.seed,
        start=start,
        presolve=config.presolve,
        verbose=config.verbose,
        on_solution=heard,
        on_bound=bounded,
    )
    if model.lazy:
        answer = optimise_lazily(model.program, request, model.lazy, context.note_lazy_rows)
    else:
        answer = optimise(model.program, request)
    _hand_in(context, model, answer)


def _hand_in(context: SearchContext, model: Model, answer: Answer) -> None:
    if answer.status == "unbounded":
        raise UnboundedError
    bound = math.inf if answer.status == "infeasible" else answer.bound
    if answer.values and (solution := extract_solution(context, model, answer.values, METHOD)):
        context.update_incumbent(solution, METHOD)
        # The solver proved this very schedule, and valued it within its own tolerances.
        same = cost_tolerance(solution.cost, context.plant.magnitudes.objective)
        if answer.status == "solved" and abs(solution.cost - bound) <= 20 * same:
            bound = solution.cost
    context.update_bound(bound, METHOD)


def _completed(
    context: SearchContext, model: Model, schedule: Schedule
) -> dict[Column, float] | None:
    """A MIP start: a value for every column, from the batches of a schedule."""
    fixed = model.program.fixing(starts_of(model, schedule))
    request = context.request(context.left / 10, gap=1e-5)
    if model.lazy:
        answer = optimise_lazily(fixed, request, model.lazy, lambda _: None)
    else:
        answer = optimise(fixed, replace(request, quick=True))
    return dict(enumerate(answer.values)) if answer.values else None
