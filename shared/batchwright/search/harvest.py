"""From a solver's values to a checked plan."""

from __future__ import annotations

from batchwright.formulations.decisions import Decisions
from batchwright.formulations.reading import read_schedule
from batchwright.search.desk import Desk, Plan
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Values


def harvest(desk: Desk, decisions: Decisions, values: Values, method: str) -> Plan | None:
    schedule = read_schedule(decisions, values)
    plan = desk.appraise(schedule)
    if plan is None and (polished := polish(desk, decisions, values)):
        plan = desk.appraise(schedule := read_schedule(decisions, polished))
    if plan is None:
        desk.reject(schedule, method)
    return plan


def polish(desk: Desk, decisions: Decisions, values: Values) -> Values | None:
    """A solver takes 0.000001 of a batch for none, and may still run material through it."""
    program = decisions.program
    whole = {c: float(round(value)) for c, value in enumerate(values) if program.whole[c]}
    return optimise(program.fixing(whole), desk.request()).values
