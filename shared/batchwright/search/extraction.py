"""Turning a solver's values into a checked solution."""

from __future__ import annotations

from batchwright.formulations.model import Model
from batchwright.formulations.reading import read_schedule
from batchwright.search.context import SearchContext, Solution
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Values


def extract_solution(
    context: SearchContext, model: Model, values: Values, method: str
) -> Solution | None:
    """The solution that the values stand for, polished if the checker refuses it at first."""
    schedule = read_schedule(model, values)
    solution = context.evaluate(schedule)
    if solution is None and (polished := polish(context, model, values)):
        solution = context.evaluate(schedule := read_schedule(model, polished))
    if solution is None:  # it may fit by a hair that is finer than the solver can see
        solution = context.evaluate(schedule, context.plant.widest_tolerance)
    if solution is None:
        context.reject(schedule, method)
    return solution


def polish(context: SearchContext, model: Model, values: Values) -> Values | None:
    """Round and fix the integer columns, and solve again for the rest.

    A solver takes 0.000001 of a batch for none, and may still run material through it.
    """
    program = model.program
    whole = {c: float(round(value)) for c, value in enumerate(values) if program.is_integer[c]}
    return optimise(program.fixing(whole), context.request()).values
