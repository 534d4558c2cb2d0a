"""An order line's amount, in its material's unit of measure."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from batchwright.formats.orders.export import ColumnError, ExportColumn
from batchwright.formats.orders.roles import Roles
from batchwright.formats.tables.plant_facts import MaterialMeasures, no_conversion
from batchwright.formats.tables.qualifiers import tokens
from batchwright.formats.tables.sheets import CellError
from batchwright.problem.measures import is_base, measure
from batchwright.problem.wording import listed, shown


class Amounts:
    """Reads the quantities of an export's rows, and converts them."""

    def __init__(self, roles: Roles) -> None:
        self.roles, self.notation, self.plant = roles, roles.notation, roles.plant
        self.assumed: dict[str, str] = {}  # the export's unit, for materials that have no uom
        self.size = cache(self.find_size)
        self.open_amount = cache(self.find_open_amount)
        self.own_units: dict[ExportColumn, str | None] = {}

    def check_headings(self) -> None:
        """Refuse what a heading says of its numbers if that cannot be applied."""
        for role in ("amount", "delivered", "cancelled", "price", "late_cost", "short_cost"):
            column = self.roles.get(role)
            if column and column.cells and (words := self.unapplied(role, column)):
                message = (
                    f'the heading {column} says "{words}", which may change what its numbers mean '
                    "and cannot be applied. Head it with a plain unit or rate, such as (kg) or "
                    f"(per day), or name the column for {role} in the plant's order_table.columns."
                )
                self.roles.refuse(column, message)

    def unapplied(self, role: str, column: ExportColumn) -> str:
        said, is_quantity = column.qualifier, role in ("amount", "delivered", "cancelled")
        everything = " ".join(column.heading.qualifying_words)
        if said.percent:
            return "%"
        if said.per_seconds and role != "late_cost":
            return everything
        if is_quantity and (said.per != 1 or said.per_unit):
            return everything
        if not is_quantity and said.scale > 1 and not (said.money or said.unit):
            return everything
        unknown = said.unknown
        if role in self.roles.stated or self.heading_unit(role, column) == " ".join(unknown):
            return ""
        return " ".join(unknown)

    def heading_unit(self, role: str, column: ExportColumn) -> str | None:
        """The unit in a heading: a common one, one of the plant's, or a lone word in brackets."""
        said = column.qualifier
        if said.unit or not said.unknown:
            return said.unit
        if column not in self.own_units:
            words = " ".join(said.unknown)
            own = any(units.size_of(words) for units in self.plant.materials.values())
            lone = role == "amount" and [words] == tokens(column.heading.remark)
            self.own_units[column] = words if own or (lone and words.isalpha()) else None
        return self.own_units[column]

    def quantity(self, role: str, row: int) -> tuple[Fraction, str | None]:
        """A quantity and its unit, which its cell, its heading or the unit column gives."""
        column, uom = self.roles.get(role), self.roles.get("uom")
        if column is None or column.value(row) is None:
            return Fraction(), None
        try:
            amount, in_cell = self.notation.quantity(column.value(row))
        except CellError as error:
            raise ColumnError(column, str(error), error.code) from None
        beside = uom.text(row) if uom and uom.value(row) is not None else None
        if column.qualifier.base != self.roles.columns["amount"].qualifier.base:
            beside = None
        headed = self.heading_unit(role, column)
        if not in_cell and headed and beside and measure(headed) != measure(beside):
            message = (
                f"the heading {column} says {headed}, but the column {uom} says {shown(beside)}. "
                "Remove one, or set uom to none in the plant's order_table.columns."
            )
            raise ColumnError(column, message, "ambiguous")
        return amount * column.qualifier.scale, in_cell or headed or beside

    def find_open_amount(self, row: int, material: str | None) -> tuple[Fraction, Fraction]:
        """What was ordered and what is left of it. An unknown material's are not converted."""
        ordered, unit = self.quantity("amount", row)
        deducted = filter(self.roles.get, ("delivered", "cancelled"))
        gone = [self.quantity(role, row) for role in deducted]
        alike = all(other in (None, unit) for _, other in gone)
        left = ordered - sum(abs(amount) for amount, _ in gone)
        if material is None or ordered <= 0 or (alike and left <= 0):
            return ordered, left
        left = ordered * self.size(unit, material)
        return ordered, left - sum(abs(n) * self.size(u or unit, material) for n, u in gone)

    def find_size(self, unit: str | None, material: str) -> Fraction:
        """How much of the material one such unit is."""
        units = self.plant.materials[material]
        if unit is None:
            return Fraction(1)
        if size := units.size_of(unit):
            return size
        if units.uom is None:
            if is_base(unit):
                self.assumed.setdefault(material, unit)
            if MaterialMeasures(self.assumed.get(material), {}).size_of(unit) == 1:
                return Fraction(1)
        raise CellError(no_conversion(unit, material, units), "unknown_unit")

    def warn_of_assumed(self) -> None:
        if self.assumed:
            units = listed(dict.fromkeys(self.assumed.values()))
            message = (
                f"amounts in {units} are read as they stand, since no uom is set for "
                f"{listed(self.assumed)}. Set it, and other units are converted."
            )
            column = self.roles.get("uom") or self.roles.columns["amount"]
            self.roles.findings.warn(self.roles.export.place(column), message, "no_uom")
