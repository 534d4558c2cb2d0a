"""Choosing the column that gives the unit of measure of an amount."""

from __future__ import annotations

from batchwright.formats.tables.orders.amount_columns import MEASURES
from batchwright.formats.tables.orders.export import ExportColumn
from batchwright.formats.tables.orders.roles import Roles
from batchwright.problem.measures import is_base, is_common, measure


def choose_uom(roles: Roles) -> None:
    amount = roles.get("amount")
    if amount is None:
        return
    sales = [column for column in roles.free("uom") if holds_units(roles, column)]
    base = roles.free("base_uom")
    if amount.qualifier.base:
        roles.choose("price_uom", sales[:1] if roles.get("price") else [])
    candidates = base if amount.qualifier.base else sales or base
    roles.choose("uom", candidates, lambda c: (c.index != amount.index + 1, c.heading.rank("uom")))
    if roles.is_open("uom") and not amount.qualifier.base:
        choose_unheaded_uom(roles, amount)
    if roles.is_open("uom") and "amount" not in roles.stated:
        refuse_packs(roles, amount)


def choose_unheaded_uom(roles: Roles, amount: ExportColumn) -> None:
    """Whatever its heading, a column of kg and t next to the quantity gives its unit."""
    found = [
        column
        for column in roles.export.columns
        if column.cells and not column.heading.meanings
        if not MEASURES.search(column.heading.text.lower())
        if all(is_common(column.text(line)) for line in column.cells)
    ]
    if roles.choose("uom", [column for column in found if abs(column.index - amount.index) == 1]):
        return
    packs = [column for column in roles.export.columns if names_packs(roles, column)]
    for column in found + packs:
        if not all(is_base(column.text(line)) for line in column.cells):
            message = (
                f"{column} may give the unit of {amount}. Say so in the plant's order_table, as in "
                f"columns: {{uom: {column}}}; or {{uom: none}} if it does not."
            )
            roles.refuse(column, message)


def names_packs(roles: Roles, column: ExportColumn) -> bool:
    """Whether an unknown column holds a unit that the plant has conversions for."""
    if column.heading.meanings or column in roles.taken():
        return False
    own = {measure(unit) for units in roles.plant.materials.values() for unit in units.conversions}
    return bool(own) and any(measure(text) in own for text in set(map(column.text, column.cells)))


def holds_units(roles: Roles, column: ExportColumn) -> bool:
    return not roles.notation.numbers(column) or not column.heading.text.lower().startswith("unit")


def refuse_packs(roles: Roles, amount: ExportColumn) -> None:
    for column in roles.free("pack"):
        said = amount.qualifier
        if not (said.unit or said.base) and set(map(column.text, column.cells)) - {"1"}:
            message = (
                f"beside {column}, {amount} may count packs. If it does not, say so in the plant's "
                f"order_table, as in columns: {{amount: {amount}}}. If it does, name the column of "
                "the pack as uom there, and give the material conversions."
            )
            roles.refuse(column, message)
