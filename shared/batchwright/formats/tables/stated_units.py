"""The units, rates and zones that the plant's own tables state, in a heading or in a column."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from batchwright.formats.documents.source import JSON
from batchwright.formats.tables.plant_facts import PlantFacts, no_conversion
from batchwright.formats.tables.qualifiers import (
    Qualifier,
    is_unknown_zone,
    read_qualifier,
    tokens,
    zone_in,
)
from batchwright.formats.tables.records import Entry
from batchwright.formats.tables.sheets import CellError
from batchwright.problem.clock import SECONDS, is_instant, localise, parse_instant, plain
from batchwright.problem.measures import is_base, is_common, measure
from batchwright.problem.wording import shown

BATCH_SIZES = (
    "min_batch",
    "max_batch",
    "batch_multiple",
    "size",
    "variable_cost",
    "duration_per_size",
)
POWER = re.compile(r"\b([kmg]?w)h?\b", re.IGNORECASE)
ONE = Fraction(1)


def with_remark(value: Any, entry: Entry, path: str, row: JSON, units: StatedUnits) -> Any:
    """A cell's value as the problem counts it. `row` is the object that holds it."""
    if entry.column.kind == "duration":
        said = read_qualifier(tokens(entry.remark))
        if is_batch_size(path):
            units.size(entry, said, path, row)
        elif said.per != 1 or is_common(said.per_unit or "-") or said.per_unit == "size":
            message = f'the heading says "{entry.remark}", but this time is the same for any size.'
            raise CellError(f"{message} Runs on has duration_per_size for one that grows.")
        return value
    if entry.column.kind == "number" and not isinstance(value, list):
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
    if not is_price(key):
        return said.scale * size
    scale = 1 / said.scale if said.unit and said.scale > 1 else said.scale
    is_rate = key == "late_cost" or "time unit" in entry.column.note or "/resources/" in path
    if is_rate and said.per_seconds:
        scale *= Fraction(SECONDS[units.plant.clock.unit], said.per_seconds)
    elif is_rate and said.per_unit in ("month", "year", "monat", "jahr", "a"):
        raise CellError("months and years vary in length. Give this rate per week, day or hour.")
    return scale / said.per / size


def is_batch_size(path: str) -> bool:
    return path.rpartition("/")[2] in BATCH_SIZES


def is_price(key: str) -> bool:
    """Whether a key is money for one unit of something."""
    return key.endswith(("price", "_cost")) and key != "fixed_cost"


def turn_of(path: str) -> tuple[bool, bool]:
    """When a value is held against the others: materials first, then recipes, then pins."""
    return is_batch_size(path), path.startswith("/pinned/")


class StatedUnits:
    """Converts a number to its material's uom, and refuses a unit that disagrees with another."""

    def __init__(self, document: JSON, plant: PlantFacts) -> None:
        self.document, self.plant = document, plant
        self.tasks = {task.get("name"): task for task in document.get("tasks", ())}
        # The first unit stated for each thing that has no uom, and its place.
        self.first: dict[tuple[str, str], tuple[str, str]] = {}

    def size(self, entry: Entry, said: Qualifier, path: str, row: JSON) -> Fraction:
        """How many of the problem's own unit the stated one holds."""
        _, table, index, *_, key = path.split("/") if path.count("/") > 2 else ("",) * 4
        headed = said.per_unit or said.unit
        if not index:
            if headed and is_common(headed) and not is_base(headed):
                message = f"this holds for every material, so it cannot be converted from {headed}."
                raise CellError(f"{message} Give it for one of the material's uom.", "unknown_unit")
            return ONE
        owner = self.document[table][int(index)]
        if entry.unit and said.unit and measure(entry.unit) != measure(said.unit):
            message = f"the heading says {said.unit}, but this row says {shown(entry.unit)}."
            raise CellError(f"{message} Remove one.", "ambiguous")
        if table == "resources" or "resource" in row:
            power = POWER.search(entry.unit or entry.remark)
            unit = power[1] if power else entry.unit or said.unit or said.per_unit
            if unit and (power or is_common(unit)):
                self.agree("resource", row.get("resource") or owner.get("name", ""), unit, entry)
            return ONE
        if is_batch_size(path):
            if (unit := entry.unit or headed) and (entry.unit or is_common(unit)):
                self.check_batch(self.tasks.get(row.get("task"), owner), unit, entry)
            return ONE
        if key == "fraction" and entry.unit:
            if self.of_material(row.get("material", ""), entry.unit, entry) != 1:
                message = f"a fraction cannot be converted from {shown(entry.unit)}. Give it in the"
                raise CellError(f"{message} material's uom, for one of batch size.", "unknown_unit")
        elif table == "materials" or key in ("capacity", "amount"):
            lone = said.unknown[0] if len(said.unknown) == 1 else ""
            names = row.get("materials") or [row.get("material") or owner.get("name", "")]
            sizes = {self.of_material(name, entry.unit or headed, entry, lone) for name in names}
            if len(sizes) > 1:
                message = (
                    "this comes to a different amount of each of the tank's materials, but a tank "
                    "has one capacity. Give it in the materials' own uom, and state no unit."
                )
                raise CellError(message, "unknown_unit")
            return sizes.pop()
        return ONE

    def of_material(self, name: str, unit: str | None, entry: Entry, lone: str = "") -> Fraction:
        """The factor from a stated unit to a material's own.

        `lone` is a word in the heading, which counts if the material has it as a unit.
        """
        units = self.plant.materials.get(name)
        if units is None or not (unit := unit or (lone if lone and units.size_of(lone) else None)):
            return ONE
        if size := units.size_of(unit):
            return size
        if units.uom or units.conversions or (entry.unit and not is_base(unit)):
            raise CellError(no_conversion(unit, name, units), "unknown_unit")
        if is_common(unit):
            self.agree("material", name, unit, entry)
        return ONE

    def agree(self, noun: str, name: str, unit: str, entry: Entry) -> None:
        other, place = self.first.setdefault((noun, name), (unit, entry.place))
        if measure(other) != measure(unit):
            message = f"this is in {unit}, but {place} has {name} in {other}. Use one unit for both"
            way = ", or give the material its uom." if noun == "material" else "."
            raise CellError(message + way, "unknown_unit")

    def check_batch(self, task: JSON, unit: str, entry: Entry) -> None:
        """Check a batch size's unit against those of its task.

        A batch size is never converted, since the task's fractions may do that already.
        """
        self.agree("task", task.get("name", ""), unit, entry)
        flows = [f for side in ("outputs", "inputs") for f in task.get(side, ())]
        others = {}
        for name in (flow.get("material", "") for flow in flows if flow.get("fraction")):
            stated = self.first.get(("material", name))
            if (units := self.plant.materials.get(name)) and units.uom:
                others[name] = units.uom
            elif stated and measure(stated[0]).dimension == measure(unit).dimension:
                others[name] = stated[0]
        if others and measure(unit) not in map(measure, others.values()):
            name, other = next(iter(others.items()))
            message = (
                f"this batch size is in {unit}, but {name} is counted in {other}. Give it in "
                f"{other}. If the fractions turn {unit} into {other} already, state no unit here."
            )
            raise CellError(message, "unknown_unit")
