"""Choosing the columns of a price: what it is for, its discount and its currency."""

from __future__ import annotations

import re
from collections.abc import Sequence

from batchwright.formats.tables.numbers import CURRENCY
from batchwright.formats.tables.orders.export import ExportColumn
from batchwright.formats.tables.orders.roles import Roles
from batchwright.problem.wording import listed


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
    if not re.search(r"\bnet|netto", price.heading.text.lower()):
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
