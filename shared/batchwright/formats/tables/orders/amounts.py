"""An order line's amount and prices, in its material's unit of measure."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from batchwright.formats.tables.orders.amount_columns import is_near
from batchwright.formats.tables.orders.export import ExportColumn
from batchwright.formats.tables.orders.plant import Units
from batchwright.formats.tables.orders.roles import Roles
from batchwright.formats.tables.orders.vocabulary import tokens
from batchwright.formats.tables.sheets import CellError, Shown
from batchwright.problem.clock import SECONDS
from batchwright.problem.measures import is_base, is_common, measure
from batchwright.problem.wording import listed, number, shown


class ColumnError(CellError):
    """A fault in another cell of the row than the one being read."""

    def __init__(self, column: ExportColumn, message: str, code: str = "invalid") -> None:
        super().__init__(message, code)
        self.column = column


class Amounts:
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
        """A common unit, one of the plant's own, or a lone word in a quantity's brackets."""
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
            if Units(self.assumed.get(material), {}).size_of(unit) == 1:
                return Fraction(1)
        raise CellError(no_conversion(unit, material, units), "unknown_unit")

    def rate(self, role: str, row: int, material: str) -> Fraction | None:
        """A price or a cost, for one of the material's own unit and one time unit."""
        column = self.roles.get(role)
        if column is None or (cell := column.value(row)) is None:
            return None
        said, rate = column.qualifier, self.notation.number(cell)
        unit = said.per_unit or self.heading_unit(role, column)
        # "Price (100 kg)" is for 100 kg, and "Price (ct/kg)" is in cents.
        rate *= 1 / said.scale if said.unit and said.scale > 1 else said.scale
        per = said.per
        if said.per_seconds:
            rate *= Fraction(SECONDS[self.plant.clock.unit], said.per_seconds)
        if role == "price":
            count, unit_beside = self.price_basis(row)
            per, unit = per if per != 1 else count, unit or unit_beside
            rate *= 1 - self.discount(row)
        return rate / per / self.size(unit or self.quantity("amount", row)[1], material)

    def price_basis(self, row: int) -> tuple[Fraction, str | None]:
        """How many of which unit the price is for, as in "per 100" and "kg"."""
        per, uom = self.roles.get("price_per"), self.roles.get("price_uom")
        unit = uom.text(row) if uom and uom.value(row) is not None else None
        if per is None or per.value(row) is None:
            return Fraction(1), unit
        try:
            count, in_cell = self.notation.quantity(per.value(row))
        except CellError as error:
            raise ColumnError(per, str(error), error.code) from None
        if count < 0:
            raise ColumnError(per, f"a price cannot be for {number(count)} units.")
        return count or Fraction(1), in_cell or unit  # Dynamics writes 0 for 1

    def discount(self, row: int) -> Fraction:
        column = self.roles.get("discount")
        if column is None or (cell := column.value(row)) is None:
            return Fraction()
        try:
            discount = self.notation.number(cell)
        except CellError as error:
            raise ColumnError(column, str(error), error.code) from None
        if discount and "%" not in (cell.text if isinstance(cell, Shown) else str(cell)):
            if column.heading.rank("discount") != 0 and "%" not in column.heading.text:
                message = (
                    "is this discount a percentage or money? Put % in its heading, or set "
                    "discount to none in the plant's order_table.columns."
                )
                raise ColumnError(column, message, "ambiguous")
            discount /= 100
        return abs(discount)

    def check_price_basis(self) -> None:
        """The line's value may show that prices are for 100, though no column says so."""
        price, amount = self.roles.get("price"), self.roles.columns["amount"]
        if not price or not self.roles.is_open("price_per") or price.heading.qualifying_words:
            return
        if self.roles.get("price_uom"):
            return
        if amount.heading.has("open"):  # the value is that of the whole line
            amount = next(iter(self.roles.free("amount")), amount)
        for column in self.roles.free("value", "amount_or_value"):
            values, prices, amounts = map(self.notation.numbers, (column, price, amount))
            rows = [row for row in values.keys() & prices.keys() & amounts.keys() if values[row]]
            for per in (10, 100, 1000):
                if any(is_near(values[row], prices[row] * amounts[row] / per) for row in rows):
                    message = (
                        f"by {column}, some prices are for {per} units, but no column says so. "
                        f"Export the price unit, or head this column (per {per}). If they are "
                        "not, set price_per to none in the plant's order_table.columns."
                    )
                    self.roles.refuse(price, message)
                    return

    def warn_of_assumed(self) -> None:
        if self.assumed:
            units = listed(dict.fromkeys(self.assumed.values()))
            message = (
                f"amounts in {units} are read as they stand, since no uom is set for "
                f"{listed(self.assumed)}. Set it, and other units are converted."
            )
            column = self.roles.get("uom") or self.roles.columns["amount"]
            self.roles.remarks.warn(self.roles.export.place(column), message, "no_uom")


def no_conversion(unit: str, material: str, units: Units) -> str:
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
