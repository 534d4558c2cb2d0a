"""An order's price and costs: which columns give them, and what they come to for one uom."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from batchwright.formats.orders.amounts import Amounts
from batchwright.formats.orders.export import ColumnError, ExportColumn
from batchwright.formats.orders.quantity_columns import is_near
from batchwright.formats.orders.roles import Roles
from batchwright.formats.tables.numbers import CURRENCY
from batchwright.formats.tables.sheets import CellError, Shown
from batchwright.problem.clock import SECONDS
from batchwright.problem.wording import listed, number


def choose_price(roles: Roles) -> None:
    # Odoo's price_unit is the price, and Dynamics's price unit is what the price is for.
    odoo = [c for c in roles.free("price_per") if c.heading.text.endswith("price_unit")]
    price = roles.choose("price", roles.free("price") or odoo)
    costs = [roles.choose(role) for role in ("late_cost", "short_cost")]
    if not price or not price.cells:
        return
    counted = [c for c in roles.free("price_per") if roles.notation.numbers(c)]
    worded = [c for c in roles.free("price_per") if c not in counted and c.cells]
    per = roles.choose("price_per", counted)
    # SAP heads two columns "UoM". The price's follows the price and its "per".
    beside = [c for c in roles.free("uom") if per and c.index == per.index + 1]
    alone = len(roles.free("uom", "base_uom")) < 2
    roles.choose("price_uom", roles.free("price_uom") or worded or ([] if alone else beside))
    if not re.search(r"\bnet|netto", price.heading.plain):
        roles.choose("discount")
    currency = roles.choose("currency")
    if "currency" not in roles.stated or currency:
        refuse_currencies(roles, [column for column in (price, *costs) if column], currency)


def refuse_currencies(
    roles: Roles, prices: Sequence[ExportColumn], currency: ExportColumn | None
) -> None:
    cells = (cell for column in prices for cell in column.cells.values() if isinstance(cell, str))
    found = {sign[0] for cell in cells if (sign := CURRENCY.search(cell))}
    if currency and len(found) < 2:
        found = {currency.text(line).upper() for line in prices[0].cells} - {""}
    if len(found) > 1:
        message = (
            f"the prices are in {listed(sorted(found))}, and a plan has one currency. Export them "
            "in one, or set price or currency to none in the plant's order_table.columns."
        )
        roles.refuse(currency or prices[0], message)


class Prices:
    """Reads the prices and costs of an export's rows."""

    def __init__(self, roles: Roles, amounts: Amounts) -> None:
        self.roles, self.notation, self.plant = roles, roles.notation, roles.plant
        self.amounts = amounts

    def rate(self, role: str, row: int, material: str) -> Fraction | None:
        """A price or a cost, for one of the material's own unit and one time unit."""
        column = self.roles.get(role)
        if column is None or (cell := column.value(row)) is None:
            return None
        said, rate = column.qualifier, self.notation.number(cell)
        unit = said.per_unit or self.amounts.heading_unit(role, column)
        # "Price (100 kg)" is for 100 kg, and "Price (ct/kg)" is in cents.
        rate *= 1 / said.scale if said.unit and said.scale > 1 else said.scale
        per = said.per
        if said.per_seconds:
            rate *= Fraction(SECONDS[self.plant.clock.unit], said.per_seconds)
        if role == "price":
            count, unit_beside = self.price_basis(row)
            per, unit = per if per != 1 else count, unit or unit_beside
            rate *= 1 - self.discount(row)
        return (
            rate
            / per
            / self.amounts.size(unit or self.amounts.quantity("amount", row)[1], material)
        )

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
        """Check by the lines' values that prices are not for 100, with no column saying so."""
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
