"""Today's orders, laid over a plant that does not change."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath

from batchwright.formats.reading import ZIP_MARK, parse_text, refuse_old_office
from batchwright.formats.source import Source, refusal, within, within_file, within_size
from batchwright.formats.tables.assembling import assemble_orders
from batchwright.formats.tables.csv_files import csv_sheet
from batchwright.formats.tables.layout import ORDERS, table_named
from batchwright.formats.text import decode
from batchwright.problem.errors import Finding


def replace_orders(plant: Source, data: bytes, name: str | None) -> Source:
    within_size(len(data), name)
    refuse_old_office(data, name)
    name = name or "orders"
    if PurePath(name).suffix.lower() in (".json", ".yaml", ".yml"):
        new = from_text(data, name)
    else:
        new = from_table(plant, data, name)
    return Source(
        {**plant.document, "orders": new.document["orders"]},
        (*plant.warnings, *new.warnings),
        lambda path: (new if within(path, "/orders") else plant).places(path),
    )


def from_text(data: bytes, name: str) -> Source:
    text, warnings = decode(data, name)
    with within_file(name):
        value, lines = parse_text(text, PurePath(name).suffix.lower(), "")
    orders, unwritten = (value.get("orders"), "") if isinstance(value, dict) else (value, "/orders")
    if not isinstance(orders, list):
        raise refusal("invalid", "this file holds no list of orders.", name)

    def places(path: str) -> str | None:
        if line := lines(path.removeprefix(unwritten)):
            return f"{name}, {line}"
        return name if path == "/orders" else None

    return Source({"orders": orders}, warnings, places)


def from_table(plant: Source, data: bytes, name: str) -> Source:
    warnings: Sequence[Finding]
    if not data.startswith(ZIP_MARK):
        sheet, warnings = csv_sheet(name, data)
        return assemble_orders(sheet, plant.document, warnings)
    from batchwright.formats.tables.archives import archive_sheets

    sheets, warnings = archive_sheets(data, lambda title: table_named(title) is ORDERS)
    if not any(sheet.rows for sheet in sheets):
        sheets, warnings = archive_sheets(data, lambda title: True)
    filled = [sheet for sheet in sheets if sheet.rows]
    if len(filled) != 1:
        raise refusal("invalid", 'name the one sheet that holds the orders "Orders".', name)
    return assemble_orders(filled[0], plant.document, warnings)
