"""Conflicts that show without a solver. Any one of them proves that there is no schedule."""

from __future__ import annotations

from itertools import chain, islice

from batchwright.explain.assurance import untried
from batchwright.explain.case import Case, in_patch_order
from batchwright.explain.demands import demand_conflicts
from batchwright.explain.levels import level_conflicts
from batchwright.explain.past import past_conflicts
from batchwright.explain.pins import pin_conflicts
from batchwright.plant.model import Plant
from batchwright.problem.model import Problem
from batchwright.result.parts import Conflict

MOST_LISTED = 50


def obvious_conflicts(problem: Problem, plant: Plant) -> tuple[Conflict, ...]:
    case = Case(problem, plant)
    found = chain(
        past_conflicts(case, plant.past) if plant.past else (),
        pin_conflicts(case),
        level_conflicts(case),
        demand_conflicts(case),
    )
    first: dict[object, Conflict] = {}
    for entry in islice(found, MOST_LISTED):
        first.setdefault(entry.path if entry.change else entry, entry)
    return untried(in_patch_order(first.values()))
