"""The size of the flow formulation."""

from __future__ import annotations

from batchwright.formulations.rules.states import states_of
from batchwright.formulations.size import quality_terms, shared_terms
from batchwright.plant.model import Plant


def estimate(plant: Plant, *, lazy: bool = False) -> int:
    count = shared_terms(plant)
    for unit in plant.units.values():
        states = len(set(states_of(unit).values()))
        ways = sum(len(change.cleanings) for change in unit.changes.values())
        arcs = states * (len(unit.modes) + 1) + ways if unit.changes else 1
        count += unit.count * plant.periods * (2 * arcs + quality_terms(unit))
    return count
