"""What ERP exports call an order's columns, where a table lacks our own heading for one."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from batchwright.formats.tables.columns import Column, Table
from batchwright.formats.tables.layout import ORDERS, squeeze

NUMBERED = ("no", "nr", "number", "code", "id")
# fmt: off
HEADINGS = {  # the likeliest first
    "name": (
        "sales order", "sales document",
        *(f"{noun} {tag}" for noun in ("sales order", "so", "order") for tag in NUMBERED),
        "order ref", "order reference", "document no", "document number",
    ),
    "material": (
        *(f"{noun} {tag}" for noun in ("material", "product", "item") for tag in NUMBERED),
        "sku", "article", "article no", "article number", "part no", "part number",
        "product name", "item name",
    ),
    "amount": (
        "open quantity", "open qty", "outstanding quantity", "remaining quantity",
        "order quantity", "order qty", "ordered quantity", "ordered qty", "quantity ordered",
        "qty ordered",
    ),
    "due": (
        "ship date", "shipment date", "shipping date", "requested ship date", "ship by",
        "delivery date", "deliv date", "confirmed delivery date", "promised delivery date",
        "requested delivery date", "req delivery date", "promised date", "promise date",
        "required date", "date required", "requested date", "request date", "need by date",
        "need by", "due on", "due by",
    ),
    "price": ("price per unit", "sales price", "selling price", "unit selling price"),
}
# fmt: on
SPELLINGS = {
    squeeze(heading): column
    for column in ORDERS.columns
    for heading in HEADINGS.get(column.name, ())
}


def erp_spellings(table: Table) -> Mapping[str, Column]:
    return SPELLINGS if table is ORDERS else {}


def stand_ins(table: Table, words: Collection[str], found: Collection[Column]) -> dict[str, Column]:
    """For each column that was not found, the likeliest of these squeezed headings."""
    chosen: dict[Column, str] = {}
    for word, column in erp_spellings(table).items():
        if word in words and column not in found:
            chosen.setdefault(column, word)
    return {word: column for column, word in chosen.items()}
