"""Applying what the headings of the plant's own tables say in brackets: units, rates and zones."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from batchwright.formats.source import JSON
from batchwright.formats.tables.orders.qualifiers import read_qualifier, zone_in
from batchwright.formats.tables.orders.times import is_unknown_zone
from batchwright.formats.tables.orders.vocabulary import tokens
from batchwright.formats.tables.records import Entry
from batchwright.formats.tables.sheets import CellError
from batchwright.formats.tables.stated_units import PRICES, StatedUnits
from batchwright.problem.clock import SECONDS, is_instant, localise, parse_instant, plain
from batchwright.problem.wording import shown


def with_remark(value: Any, entry: Entry, path: str, row: JSON, units: StatedUnits) -> Any:
    """A cell's value as the problem counts it. `row` is the object that holds it."""
    if entry.column.kind == "number":
        return plain(Fraction(repr(value)) * factor(entry, path, row, units))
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


def factor(entry: Entry, path: str, row: JSON, units: StatedUnits) -> Fraction:
    said, key = read_qualifier(tokens(entry.remark)), path.rpartition("/")[2]
    size = units.size(entry, said, path, row)
    if key not in PRICES:
        return said.scale * size
    scale = 1 / said.scale if said.unit and said.scale > 1 else said.scale
    is_rate = key in ("holding_cost", "late_cost") or path.startswith("/resources/")
    if is_rate and said.per_seconds:
        scale *= Fraction(SECONDS[units.plant.clock.unit], said.per_seconds)
    elif is_rate and said.per_unit in ("month", "year", "monat", "jahr", "a"):
        raise CellError("months and years vary in length. Give this rate per week, day or hour.")
    return scale / said.per / size
