"""Choosing the columns that say how much is still to be shipped, and in which unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from batchwright.formats.orders.export import ExportColumn
from batchwright.formats.orders.headings import UNCLEAR
from batchwright.formats.orders.languages import unaccented
from batchwright.formats.orders.roles import Roles, differ
from batchwright.formats.orders.statuses import holds_flags
from batchwright.formats.tables.numbers import CURRENCY
from batchwright.problem.measures import is_base, is_common, measure

HINTS_AT_OPEN = re.compile(
    r"open|outstand|remain|back|\bbal|left|offen|rest|rueckst|deliv|ship|sent|fulfil|patch|liefer"
    r"|abgerufen|called"
)
NOT_COUNTED = re.compile(
    r"\b(no|id|to|via|code|days?|tage|point|plant|block|status|terms?|type|mode|method|priority)\b"
    r"|no$|cost|charge|fee|value|price|wert|preis|kosten|prio|sperre|stelle|zeit|time|week|woche"
    r"|note|schein|zip|plz|route|address|party|cond|beding|toleran|werk|%"
    r"|custom|kunde|client|stock|hand|bestand|lager|batch|lot|charge|margin|tax|vat|year|jahr|per "
)
PACKS = re.compile(
    r"(pallet|palette|pal|plt|drum|fass|fut|barrel|keg|ibc|tote|bag|big ?bag|sack|sac|box|case"
    r"|carton|karton|ctn|crate|pail|bucket|eimer|can|kanister|tin|bottle|ton|gal|gallon)(e?s|n)?"
)
MEASURES = re.compile(
    r"weight|gewicht|volum|tonn|\b(units|pcs|pieces|stk|stück|kgs?|kilos|lit(re|er)s?|tons|lbs"
    r"|pallets|paletten|cases|drums|bags)\b"
)


def choose_amount(roles: Roles) -> None:
    """Choose the open quantity; or else the ordered one, less the delivered or cancelled."""
    if not roles.is_open("amount"):
        return
    ordered = quantities(roles, "amount")
    plain = plain_amount(roles, ordered)
    candidates = [plain] if plain else ordered or quantities(roles, "delivery")
    still_open = [column for column in quantities(roles, "open") if column.cells or not candidates]
    if still_open:
        choose_open(roles, still_open, candidates)
    elif roles.choose("amount", candidates, lambda c: quantity_rank(c, "amount")):
        choose_deductions(roles)


def quantities(roles: Roles, role: str) -> list[ExportColumn]:
    """The free columns that may hold this quantity.

    Not "Qty per pallet", and no column of money, of dates or of yes and no.
    """
    return [
        column
        for column in roles.free(role)
        if not (column.qualifier.per_unit or column.qualifier.percent or is_money(column))
        and (is_called_quantity(column) or role == "amount_or_value" or is_counted(roles, column))
    ]


def is_called_quantity(column: ExportColumn) -> bool:
    return bool(re.search("quantity|menge|anzahl", column.heading.plain))


def is_counted(roles: Roles, column: ExportColumn) -> bool:
    return not column.cells or (bool(roles.notation.numbers(column)) and not column.holds_dates)


def is_money(column: ExportColumn) -> bool:
    signs = (CURRENCY.search(cell) for cell in column.cells.values() if isinstance(cell, str))
    return column.qualifier.money or any(signs)


def quantity_rank(column: ExportColumn, role: str) -> object:
    """A sort key for columns that hold the same quantity.

    Of one quantity in several units, that in the sales unit comes first, as prices go by it.
    """
    said = column.qualifier
    return column.heading.rank(role) or 0, said.base, bool(said.unit or said.unknown)


def plain_amount(roles: Roles, ordered: Sequence[ExportColumn]) -> ExportColumn | None:
    """The column headed "Amount", if it holds the quantity.

    A column headed "Amount" is ours for the quantity, and an ERP's for the line's value.
    """
    column = roles.best("amount", quantities(roles, "amount_or_value"), lambda c: 0)
    if column is None:
        return None
    unknown = [c for c in roles.export.columns if not c.heading.meanings or c.heading.has("uom")]
    others = [*ordered, *quantities(roles, "open"), *quantities(roles, "delivery")]
    factor = next((c for c in others + unknown if is_value_of(roles, column, c)), None)
    if factor in unknown:
        roles.doubt("amount", [factor, column], f" {column} is the other times the price.")
    if factor:
        return None
    filled = [c for c in others if c.cells]
    if not (roles.export.is_ours or column.qualifier.unit) and filled:
        if all((c.heading.rank("amount") or 0) >= UNCLEAR for c in filled):
            roles.doubt("amount", [filled[0], column])
        return None
    if rivals := [c for c in ordered if c.cells and differ([c, column])]:
        roles.doubt("amount", [rivals[0], column])
    elif not (roles.export.is_ours or column.qualifier.unit):
        refuse_likely_money(roles, column, unknown)
    return column


def refuse_likely_money(roles: Roles, amount: ExportColumn, unknown: list[ExportColumn]) -> None:
    """Refuse a lone "Amount" that stands beside a weight, or a currency that is no price's."""
    measures = [c for c in unknown if MEASURES.search(c.heading.text.lower())]
    currencies = [] if roles.export.having("price") else roles.export.having("currency")
    if numeric := [column for column in measures if roles.notation.numbers(column)]:
        roles.doubt("amount", [numeric[0], amount])
    elif currencies:
        message = (
            f"beside {currencies[0]}, {amount} may be money. Export the quantity, or say in the "
            f"plant's order_table that this is it, as in columns: {{amount: {amount}}}."
        )
        roles.refuse(amount, message)


def is_value_of(roles: Roles, value: ExportColumn, quantity: ExportColumn) -> bool:
    """Whether one column is the other times the price, and is not merely equal to it."""
    values, amounts = roles.notation.numbers(value), roles.notation.numbers(quantity)
    for price in map(roles.notation.numbers, roles.export.having("price")):
        lines = [n for n in values.keys() & amounts.keys() & price.keys() if values[n]]
        agree = [n for n in lines if is_near(values[n], amounts[n] * price[n])]
        if len(agree) > len(lines) / 2 and any(price[n] != 1 for n in agree):
            return True
    return False


def is_near(one: Fraction, other: Fraction) -> bool:
    return abs(one - other) <= abs(other) / 200 + Fraction(1, 100)


def choose_open(
    roles: Roles, candidates: Sequence[ExportColumn], ordered: Sequence[ExportColumn]
) -> None:
    column = roles.choose("amount", candidates, lambda c: quantity_rank(c, "open"))
    if column and ordered and not is_called_quantity(column):
        # A bare "Open" or "Remaining" may be money, or a tick.
        left, whole = roles.notation.numbers(column), roles.notation.numbers(ordered[0])
        exceeds = any(abs(left[line]) > abs(whole[line]) for line in left.keys() & whole.keys())
        if exceeds or (holds_flags(column) and any(left.values())):
            roles.doubt("amount", [ordered[0], column])


def choose_deductions(roles: Roles) -> None:
    for role in ("delivered", "cancelled"):
        found = [column for column in quantities(roles, role) if column.cells]
        ticked = [c for c in found if not is_called_quantity(c) and ticks(roles, c)]
        if ticked and role == "delivered" and roles.is_open(role):
            message = (
                f"does {ticked[0]} hold a quantity, or 1 for yes? Name it as delivered or as "
                "status in the plant's order_table.columns."
            )
            roles.refuse(ticked[0], message)
        found = [column for column in found if column not in ticked]
        roles.choose(role, found, partial(quantity_rank, role=role))
    if not roles.is_open("delivered"):
        return
    unclear = [c for c in roles.export.columns if c not in roles.taken() and may_reduce(roles, c)]
    for column in quantities(roles, "delivery") + unclear:
        if column.heading.of_child and column.heading.has("delivery"):  # Odoo's word for delivered
            roles.choose("delivered", [column])
        elif any(roles.notation.numbers(column).values()):
            amount = roles.columns["amount"]
            if differ([amount, column]) or column.heading.has("delivery"):
                why = f" If {column} has shipped already, name it as delivered."
                roles.doubt("amount", [amount, column], why)
                return


def ticks(roles: Roles, column: ExportColumn) -> bool:
    return holds_flags(column) and any(roles.notation.numbers(column).values())


def may_reduce(roles: Roles, column: ExportColumn) -> bool:
    """Whether an unknown heading, such as "Lieferrestmenge", may say that less is open."""
    heading = column.heading
    unknown = not heading.meanings or (heading.rank("amount") or 0) >= UNCLEAR
    words, amount = heading.plain, roles.columns["amount"]
    if heading.has("invoiced"):  # what is invoiced has mostly shipped
        return not holds_flags(column)
    if heading.has("delivered", "open") and column.qualifier.percent:
        return True
    if not unknown:
        return False
    hints = bool(HINTS_AT_OPEN.search(words))
    if hints and is_called_quantity(column):
        return True
    if NOT_COUNTED.search(words) or is_money(column) or column.holds_dates or holds_flags(column):
        return False
    part, whole = roles.notation.numbers(column), roles.notation.numbers(amount)
    pairs = [(abs(part[line]), abs(whole[line])) for line in part.keys() & whole.keys()]
    if any(some > all_of_it for some, all_of_it in pairs):
        return False
    if hints:  # as "Backorder" does
        return True
    if MEASURES.search(words) or column.qualifier.unit or column.qualifier.per_unit:
        return False
    # In any language, a sizeable part of the quantity that stands beside it is suspect.
    is_beside = 0 < column.index - amount.index <= (2 if roles.export.having("uom") else 1)
    is_sizeable = any(10 * some >= all_of_it and some > 10 for some, all_of_it in pairs)
    return is_called_quantity(column) or (is_beside and is_sizeable)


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
    """Take a column of units next to the quantity as its unit, whatever the heading says."""
    found = [
        column
        for column in roles.export.columns
        if column.cells and not column.heading.meanings
        if not MEASURES.search(column.heading.text.lower())
        if any(map(is_common, set(map(column.text, column.cells))))
    ]
    pure = [c for c in found if all(is_common(c.text(line)) for line in c.cells)]
    if roles.choose("uom", [column for column in pure if abs(column.index - amount.index) == 1]):
        return
    suspects = [column for column in found if column in pure or column.index == amount.index + 1]
    if not amount.qualifier.unit:
        suspects += [column for column in roles.export.columns if names_packs(roles, column)]
    for column in dict.fromkeys(suspects):
        if not all(is_base(column.text(line)) for line in column.cells):
            message = (
                f"{column} may give the unit of {amount}. Say so in the plant's order_table, as in "
                f"columns: {{uom: {column}}}; or {{uom: none}} if it does not."
            )
            roles.refuse(column, message)


def names_packs(roles: Roles, column: ExportColumn) -> bool:
    """Whether an unknown column holds packs, or a unit that the plant has conversions for."""
    if column.heading.meanings or column in roles.taken():
        return False
    own = {measure(unit) for units in roles.plant.materials.values() for unit in units.conversions}
    texts = set(map(column.text, column.cells))
    are_packs = bool(texts) and all(PACKS.fullmatch(unaccented(text).lower()) for text in texts)
    return are_packs or (bool(own) and any(measure(text) in own for text in texts))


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
