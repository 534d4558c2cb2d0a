"""The schedule in a result's workbook, which a planner may have edited."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from batchwright.formats.actuals import actuals_in, holds_actuals, sheets_to_fill_in
from batchwright.formats.documents.source import JSON, refusal
from batchwright.formats.result_source import ResultSource
from batchwright.formats.result_tables import BATCH, CHANGEOVER, MOVEMENTS, TIMES
from batchwright.formats.tables.archives import archive_sheets
from batchwright.formats.tables.assembling import Assembly
from batchwright.formats.tables.columns import Column, Kind, Table
from batchwright.formats.tables.layout import squeeze
from batchwright.formats.tables.records import table_records
from batchwright.formats.tables.sheets import Sheet
from batchwright.problem.errors import refuse

NUMBERS = (
    "copy",
    "size",
    "amount",
    "cost",
    "batches",
    "volume",
    "impurity",
    "shipped",
    "short",
    "late_by",
)


def table(title: str, key: str, headings: tuple[str, ...]) -> Table:
    def kind(heading: str) -> Kind:
        return "time" if heading in TIMES else "number" if heading in NUMBERS else "text"

    return Table(title, key, "", tuple(Column(heading, kind(heading), "") for heading in headings))


TABLES = {
    "batches": table("Batches", "batches", BATCH),
    "changeovers": table("Changeovers", "cleanings", CHANGEOVER),
    **{key: table(key.title(), key, headings) for key, headings in MOVEMENTS.items()},
}
ORDERS = table("Orders", "orders", ("name", "material", "amount", "shipped", "short", "late_by"))


def workbook_source(data: bytes, name: str) -> ResultSource:
    sheets, _ = archive_sheets(
        data, lambda title: squeeze(title) in (*TABLES, "summary", "orders") or holds_actuals(title)
    )
    found = {TABLES[key]: sheet for sheet in sheets if (key := squeeze(sheet.title)) in TABLES}
    if TABLES["batches"] not in found:
        message = "this is not a result: it has no sheet Batches. Give what `solve --out` wrote."
        raise refusal("missing_table", message, name)
    assembly = Assembly({table.key: [] for table in TABLES.values()})
    records = {t: (sheet, list(table_records(sheet, t, assembly))) for t, sheet in found.items()}
    assembly.observe(records.values(), [])
    for each, (sheet, rows) in records.items():
        assembly.add(each, sheet, rows)
    refuse(assembly.errors)
    changeovers = assembly.document["cleanings"]
    # A quality run follows from the batches.
    kept = [i for i, row in enumerate(changeovers) if squeeze(row.get("kind", "")) != "qualityrun"]

    def places(path: str) -> str | None:
        if row := re.match(r"/cleanings/(\d+)", path):
            path = f"/cleanings/{kept[int(row[1])]}{path[row.end() :]}"
        return assembly.places.get(path)

    schedule = {**assembly.document, "cleanings": [changeovers[index] for index in kept]}
    schedule |= {"orders": orders} if (orders := order_rows(sheets)) else {}
    summary = summary_items(sheets)
    if isinstance(step := summary.get("time step"), str):
        schedule["time"] = {"step": step}
    if "replanned from" in summary:
        schedule["changes"] = {"now": summary["replanned from"]}
    if "time origin" in summary:
        schedule.setdefault("time", {})["origin"] = summary["time origin"]
    schedule |= {
        key.replace(" ", "_"): summary[key] for key in ("next id", "eased") if key in summary
    }
    if to_fill_in := sheets_to_fill_in(sheets):
        schedule["filled_in"] = actuals_in(to_fill_in, (), {}, name).document
        if "with actuals" in summary:
            schedule["actuals"] = schedule["filled_in"]
    return ResultSource(schedule, places=places, time=stated_time(summary), summary=summary)


def order_rows(sheets: Iterable[Sheet]) -> list[JSON]:
    """How each order fared. This is no part of the schedule, so a damaged sheet is passed over."""
    assembly = Assembly({"orders": []})
    for sheet in sheets:
        if squeeze(sheet.title) == "orders":
            rows = list(table_records(sheet, ORDERS, assembly))
            assembly.observe([(sheet, rows)], [])
            assembly.add(ORDERS, sheet, rows)
    return [] if assembly.errors else assembly.document["orders"]


def summary_items(sheets: Iterable[Sheet]) -> dict[Any, Any]:
    rows = (row for s in sheets if squeeze(s.title) == "summary" for row in s.rows.values())
    return {row.get(1): row.get(2) for row in rows}


def stated_time(items: dict[Any, Any]) -> JSON:
    """What the times rest on: date cells on their zone, and plain numbers on their unit."""
    return (
        {"clock": items["time zone"]} if "time zone" in items else {"unit": items.get("time unit")}
    )
