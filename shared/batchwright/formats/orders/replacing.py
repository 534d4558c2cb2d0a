"""A file of orders, which replaces the orders of a problem and nothing else."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import PurePath

from batchwright.formats.documents.detection import ZIP_MARK, parse_text, refuse_old_office
from batchwright.formats.documents.source import Source, refusal, within, within_file, within_size
from batchwright.formats.documents.text import decode
from batchwright.formats.orders.headings import is_headed_as_orders, order_heading_line
from batchwright.formats.orders.printed_lists import printed_sheet
from batchwright.formats.orders.reading import add_orders
from batchwright.formats.tables.assembling import Assembly
from batchwright.formats.tables.csv_files import csv_sheet
from batchwright.formats.tables.layout import ORDERS, table_named
from batchwright.formats.tables.plant_facts import plant_facts, unknown_material
from batchwright.formats.tables.records import Findings
from batchwright.formats.tables.sheets import Sheet
from batchwright.problem.errors import Finding
from batchwright.problem.order_import import OrderImport, SkippedRow


def with_orders(plant: Source, data: bytes, name: str | None = None) -> Source:
    """The source with the orders of another file in place of its own."""
    within_size(len(data), name)
    refuse_old_office(data, name)
    name = name or "orders"
    if PurePath(name).suffix.lower() in (".json", ".yaml", ".yml"):
        new = from_text(plant, data, name)
    else:
        new = from_table(plant, data, name)
    old = plant.order_import
    warnings = [w for w in plant.warnings if not (old and is_about(w, old))] + list(new.warnings)
    if not new.document["orders"] and new.order_import:
        what = (
            "every row of this file is skipped"
            if new.order_import.skipped
            else "this file has no rows"
        )
        message = f"{what}, so the plan has no orders. Is that what the export should hold?"
        warnings.append(Finding("/orders", "no_orders", message, name))
    return Source(
        {**plant.document, "orders": new.document["orders"]},
        tuple(warnings),
        lambda path: (new if within(path, "/orders") else plant).places(path),
        new.order_import,
    )


def is_about(warning: Finding, replaced: OrderImport) -> bool:
    source = replaced.source
    return (warning.place or "").startswith((f"{source},", f"{source}!", f"'{source}'!"))


def from_text(plant: Source, data: bytes, name: str) -> Source:
    text, warnings = decode(data, name)
    with within_file(name):
        value, lines = parse_text(text, PurePath(name).suffix.lower(), "")
    orders, unwritten = (value.get("orders"), "") if isinstance(value, dict) else (value, "/orders")
    if not isinstance(orders, list):
        raise refusal("invalid", "this file holds no list of orders.", name)

    def place(path: str) -> str | None:
        line = lines(path.removeprefix(unwritten))
        return f"{name}, {line}" if line else name if path == "/orders" else None

    findings, facts = Findings(), plant_facts(plant.document)
    kept, skipped = [], []
    for index, order in enumerate(orders):
        material = order.get("material") if isinstance(order, dict) else None
        if facts and isinstance(material, str) and facts.skips(material):
            where, why = place(f"/orders/{index}") or name, unknown_material(material)
            skipped.append(SkippedRow(where, why))
            findings.warn(where, f"this order is skipped: {why}.", "skipped_row")
        else:
            kept.append(index)

    def places(path: str) -> str | None:
        return place(re.sub(r"(?<=^/orders/)\d+", lambda index: str(kept[int(index[0])]), path))

    document = {"orders": [orders[index] for index in kept]}
    summary = OrderImport(name, skipped=tuple(skipped))
    return Source(document, (*warnings, *findings.warnings), places, summary)


def from_table(plant: Source, data: bytes, name: str) -> Source:
    warnings: Sequence[Finding]
    facts = plant_facts(plant.document)
    stated = facts.table.columns.values() if facts else ()
    if not data.startswith(ZIP_MARK):
        sheet, warnings = csv_sheet(name, data)
        top = order_heading_line(sheet, stated)
        if top is None or len(sheet.rows[top]) < 3:
            sheet = printed_sheet(name, decode(data, name)[0]) or sheet
        return from_sheet(sheet, plant, warnings)
    from batchwright.formats.tables.archives import archive_sheets

    sheets, warnings = archive_sheets(data, lambda title: table_named(title) is ORDERS)
    if not any(sheet.rows for sheet in sheets):
        sheets, warnings = archive_sheets(data, lambda title: True)
    filled = [sheet for sheet in sheets if sheet.rows]
    if len(filled) > 1:
        filled = [sheet for sheet in filled if is_headed_as_orders(sheet, stated)]
    if len(filled) != 1:
        raise refusal("invalid", 'name the one sheet that holds the orders "Orders".', name)
    return from_sheet(filled[0], plant, warnings)


def from_sheet(sheet: Sheet, plant: Source, warnings: Sequence[Finding]) -> Source:
    assembly = Assembly({**plant.document, "orders": []}, warnings)
    add_orders(assembly, sheet)
    return assembly.source(plant.places)
