"""What reading a number or a date takes from the plant: its clock, materials and order_table."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from batchwright.formats.documents.source import JSON
from batchwright.formats.tables.cells import as_typed
from batchwright.problem.clock import Clock
from batchwright.problem.grid import read_clock
from batchwright.problem.measures import conversion, is_common
from batchwright.problem.model import OrderTable
from batchwright.problem.reading import load_draft
from batchwright.problem.schemas import ProblemSchema
from batchwright.problem.wording import shown

MATERIAL_KEYS = ("name", "uom", "conversions")


class MaterialMeasures(NamedTuple):
    """A material's unit of measure, and the other units that it may come in."""

    uom: str | None
    conversions: dict[str, float]

    def size_of(self, unit: str) -> Fraction | None:
        return conversion(unit, self.uom, self.conversions)


@dataclass
class PlantFacts:
    """The parts of a problem that are needed to read its other tables."""

    clock: Clock
    table: OrderTable
    materials: dict[str, MaterialMeasures]
    weighs_priorities: bool  # the objective does
    alike: dict[str, list[str]] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        for name in self.materials:
            self.alike.setdefault(loosely(name), []).append(name)

    def material_in(self, text: str) -> str | None:
        """The material that a cell names, if need be with other leading zeros or capitals."""
        for name in names_in(text):
            if name in self.materials:
                return name
            if len(alike := self.alike.get(loosely(name), [])) == 1:
                return alike[0]
        return None

    def skips(self, material: str) -> bool:
        return self.table.skip_unknown and self.material_in(material) is None


def plant_facts(document: JSON) -> PlantFacts | None:
    """The facts of a document, or None if they are at fault, which reading it will report."""
    materials = document.get("materials")
    if isinstance(materials, list) and all(isinstance(each, dict) for each in materials):
        materials = [{key: each.get(key) for key in MATERIAL_KEYS} for each in materials]
    part = {"materials": materials, "order_table": document.get("order_table")}
    draft, faults = load_draft(ProblemSchema, part)
    clock = read_clock(document.get("time"))[0]
    if clock is None or faults.keys() & part.keys():
        return None
    units = {
        each["name"]: MaterialMeasures(each["uom"], each["conversions"])
        for each in draft["materials"]
    }
    return PlantFacts(
        clock,
        OrderTable(**draft["order_table"] or {}),
        units,
        document.get("objective") == "lateness",
    )


def names_in(text: str) -> Iterator[str]:
    """The names that a cell may give a material.

    Odoo writes a product as "[code] name", and NetSuite as "parent : name".
    """
    yield text
    if coded := re.fullmatch(r"\[(.+?)\] (.+)", text[:500]):
        yield from coded.groups()
    if " : " in text:
        yield text.rpartition(" : ")[2]


def loosely(name: str) -> str:
    digits = re.fullmatch(r"0*(\d+?)(?:\.0)?", name[:200])
    return digits[1] if digits else as_typed(name).casefold()


def unknown_material(text: str) -> str:
    return f"the plant has no material {shown(text)}"


def no_conversion(unit: str, material: str, units: MaterialMeasures) -> str:
    if units.uom is None:
        more = "" if is_common(unit) else f" If it is not {shown(unit)}, add conversions too."
        return (
            f"this is in {shown(unit)}, but {material} has no uom to convert it to. "
            f"Give the material its uom, such as kg.{more}"
        )
    return (
        f"this is in {shown(unit)}, and {material} is counted in {units.uom}. Give the material "
        f"conversions: {{{unit[:40]}: N}}, where one {unit[:40]} is N {units.uom}."
    )
