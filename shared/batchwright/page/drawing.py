"""A result with what the view needs to draw it: the parts of each batch, and the loads."""

from __future__ import annotations

from batchwright.pictures.layout import Layout, Layouts
from batchwright.plant.model import Cleaning, Mode, Plant
from batchwright.problem.model import JSON, Time


def drawable(plant: Plant, time: Time, result: JSON) -> JSON:
    layouts = Layouts(plant, time, result)
    batches = [laid_out(layouts, batch) for batch in result["batches"]]
    return result | {"batches": batches, "loads": loads(layouts, result)}


def laid_out(layouts: Layouts, batch: JSON) -> JSON:
    """The batch, with those parts of its layout that a plain bar lacks."""
    parts, plain = layouts.of(batch)._asdict(), Layout(batch["end"], [], None, [])._asdict()
    return batch | {key: value for key, value in parts.items() if value != plain[key]}


def loads(layouts: Layouts, result: JSON) -> dict[str, list[float]]:
    """How much of each resource is in use in each period."""
    plant = layouts.plant
    taken = {name: [0.0] * plant.periods for name in plant.resources}
    if not taken:
        return taken
    ways = {way.name: way for unit in plant.units.values() for way in unit.cleanings}
    works: list[tuple[JSON, Mode | Cleaning | None]] = [
        *((batch, layouts.mode(batch)) for batch in result["batches"]),
        *((cleaning, ways.get(cleaning["cleaning"])) for cleaning in result["cleanings"]),
    ]
    for row, recipe in works:
        if recipe is None or not recipe.uses:
            continue
        for use, periods in layouts.timing(row, recipe).loads():
            for period in range(max(periods.start, 0), min(periods.stop, plant.periods)):
                taken[use.resource][period] += use.amount + use.per_size * row.get("size", 0)
    return {name: [round(load, 9) for load in series] for name, series in taken.items()}
