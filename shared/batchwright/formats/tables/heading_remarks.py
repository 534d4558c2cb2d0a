"""Applying what the headings of the plant's own tables say in brackets: units, rates and zones."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from batchwright.formats.source import JSON
from batchwright.formats.tables.orders.amounts import no_conversion
from batchwright.formats.tables.orders.plant import PlantFacts
from batchwright.formats.tables.orders.qualifiers import read_qualifier, zone_in
from batchwright.formats.tables.orders.times import is_unknown_zone
from batchwright.formats.tables.orders.vocabulary import tokens
from batchwright.formats.tables.records import Entry
from batchwright.formats.tables.sheets import CellError
from batchwright.problem.clock import SECONDS, is_instant, localise, parse_instant, plain
from batchwright.problem.wording import shown

AMOUNTS = ("initial", "capacity", "minimum", "final_min", "final_max", "amount")
PRICES = ("price", "purchase_price", "holding_cost", "late_cost", "short_cost", "variable_cost")


def with_remark(value: Any, entry: Entry, path: str, row: JSON, plant: PlantFacts) -> Any:
    """A cell's value as the problem counts it. `row` is the object that holds it."""
    if entry.column.kind == "number":
        return plain(Fraction(repr(value)) * factor(entry.remark, path, row, plant))
    if not (isinstance(value, str) and is_instant(value)):
        return value
    if is_unknown_zone(entry.remark) and not zone_in(entry.remark):
        message = f"{shown(entry.remark)} in the heading is not a zone that can be applied. "
        raise CellError(message + "Write UTC, +01:00 or a name such as America/New_York.")
    zone = zone_in(entry.remark)
    try:
        return localise(parse_instant(value), zone).isoformat() if zone else value
    except ValueError as error:
        raise CellError(str(error), "invalid_time") from None


def factor(remark: str, path: str, row: JSON, plant: PlantFacts) -> Fraction:
    said, key = read_qualifier(tokens(remark)), path.rpartition("/")[2]
    material = row.get("name") if path.startswith("/materials/") else row.get("material")
    units, unit = plant.materials.get(material or ""), said.per_unit or said.unit
    size = Fraction(1)
    if units and (units.uom or units.conversions) and (key in AMOUNTS or key in PRICES):
        lone = said.unknown[0] if len(said.unknown) == 1 else ""
        if unit := unit or (lone if lone and units.size_of(lone) else None):
            if (known := units.size_of(unit)) is None:
                raise CellError(no_conversion(unit, str(material), units), "unknown_unit")
            size = known
    if key not in PRICES:
        return said.scale * size
    scale = 1 / said.scale if said.unit and said.scale > 1 else said.scale
    is_rate = key in ("holding_cost", "late_cost") or path.startswith("/resources/")
    if is_rate and said.per_seconds:
        scale *= Fraction(SECONDS[plant.clock.unit], said.per_seconds)
    elif is_rate and said.per_unit in ("month", "year", "monat", "jahr", "a"):
        raise CellError("months and years vary in length. Give this rate per week, day or hour.")
    return scale / said.per / size
