"""The size of the STN."""

from __future__ import annotations

from batchwright.formulations.rules.batches import cleanings_of
from batchwright.formulations.size import quality_terms, shared_terms
from batchwright.plant.model import Plant


def estimate(plant: Plant, *, lazy: bool) -> int:
    count = shared_terms(plant)
    for unit in plant.units.values():
        busy = sum((1 + m.max_wait) * (m.duration + m.max_wait // 2) for m in unit.modes.values())
        busy += sum(cleaning.duration + 1 for cleaning in cleanings_of(unit))
        count += unit.count * plant.periods * (busy + quality_terms(unit))
        if not lazy:
            row_terms = sum(5 + 2 * len(change.cleanings) for change in unit.changes.values())
            count += unit.count * row_terms * plant.periods**2 // 2
    return count
