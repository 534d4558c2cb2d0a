"""A problem document to tables."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Iterator
from typing import Any

from batchwright.formats.documents.source import JSON
from batchwright.formats.tables.cells import write_cell
from batchwright.formats.tables.columns import Column, Table
from batchwright.formats.tables.layout import SETTINGS, TABLES
from batchwright.formats.tables.sheets import FilledTable

CELL_LENGTH = 30_000  # Excel's limit is 32,767
BARE_DATE = re.compile(r"\d{4}-\d\d-\d\d")
RARE = ("format", "editor_schema", "replan", "outset")


def flatten(document: JSON) -> list[FilledTable]:
    """Every table with every column, filled or not, so that there is a place to type in."""
    document = with_midnights(document)
    rows = (row for table in TABLES for row in document.get(table.key) or ())
    names = {row["name"] for row in (document, *rows) if row.get("name")}
    grids = [
        FilledTable(SETTINGS.title, ("setting", "value", "note"), list(settings(document, names)))
    ]
    for table in TABLES:
        header = [column.name for column in table.all_columns]
        grids.append(FilledTable(table.title, header, list(table_rows(table, document, names))))
    return grids


def with_midnights(document: JSON) -> JSON:
    """Spell out the time of bare due dates, to which a table would give `due_time`."""
    if not (document.get("order_table") or {}).get("due_time"):
        return document
    orders = [
        {**order, "due": f"{due}T00:00:00"}
        if BARE_DATE.fullmatch(due := str(order.get("due")).strip())
        else order
        for order in document.get("orders") or ()
    ]
    return {**document, "orders": orders}


def settings(document: JSON, names: Collection[str]) -> Iterator[list[Any]]:
    for column in SETTINGS.columns:
        value = cell(document, column, names)
        if value is None and column.name in RARE:
            continue
        if column.kind != "json":
            yield [column.name, value, column.note]
            continue
        # Spaces and apostrophes are escaped because a cell is trimmed of them.
        text = json.dumps(value, separators=(",", ":"))
        text = text.replace(" ", "\\u0020").replace("'", "\\u0027").replace("_x", "\\u005fx")
        for at in range(0, len(text), CELL_LENGTH):
            yield [column.name, text[at : at + CELL_LENGTH], column.note]


def table_rows(table: Table, document: JSON, names: Collection[str]) -> Iterator[list[Any]]:
    holders: list[tuple[list[Any], JSON]] = [([], document)]
    if table.owners:
        holders = [
            ([write_cell(row["name"], "text") if o == noun else None for o in table.owners], row)
            for noun in table.owners
            for row in document.get(f"{noun}s") or ()
        ]
    for lead, holder in holders:
        rows = holder.get(table.key) or []
        if table.makes_owners:  # a row with only a name stands for no entry
            rows = [row if any(row.values()) else {"from": "00:00"} for row in rows] or [{}]
        for row in rows:
            entry = {"from": row} if isinstance(row, str) else row  # a whole day
            yield [*lead, *(cell(entry, column, names) for column in table.columns)]


def cell(row: JSON, column: Column, names: Collection[str]) -> Any:
    value: Any = row
    for key in column.keys:
        value = (value or {}).get(key)
    return write_cell(value, column.kind, names)
