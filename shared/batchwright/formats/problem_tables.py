"""A problem from the sheets of a workbook or from CSV files."""

from __future__ import annotations

import re
from collections.abc import Sequence

from batchwright.formats.documents.source import JSON, Source
from batchwright.formats.orders.notation import telling_cells
from batchwright.formats.orders.reading import add_orders
from batchwright.formats.tables.assembling import Assembly
from batchwright.formats.tables.layout import MATRIX, ORDERS, SETTINGS, TABLES
from batchwright.formats.tables.placing import place_sheets
from batchwright.formats.tables.records import table_records
from batchwright.formats.tables.settings import setting_record
from batchwright.formats.tables.sheets import Sheet
from batchwright.problem.errors import Finding


def assemble(sheets: Sequence[Sheet], warnings: Sequence[Finding] = ()) -> Source:
    assembly = Assembly({}, warnings)
    placed = place_sheets(sheets, assembly)
    records = {
        table: (sheet, list(table_records(sheet, table, assembly)))
        for table, sheet in placed
        if table in TABLES and table is not ORDERS
    }
    records |= {t: (s, [setting_record(s, assembly)]) for t, s in placed if t is SETTINGS}
    grids = [sheet for table, sheet in placed if table is MATRIX]
    orders = dict(placed).get(ORDERS)
    assembly.observe(
        records.values(), grids, {orders.delimiter: telling_cells(orders)} if orders else {}
    )
    # Owners come before the rows that belong to them.
    for table in sorted((SETTINGS, *TABLES), key=lambda table: bool(table.owners)):
        if table in records:
            assembly.add(table, *records[table])
    assembly.apply_remarks()
    for calendar in assembly.document.get("calendars", ()):
        if "closed" in calendar:
            calendar["closed"] = [as_whole_day(closure) for closure in calendar["closed"]]
    assembly.add_matrices(grids)
    if orders:
        add_orders(assembly, orders)
    # A problem demands these lists, and a table says that one is empty by having no row for it.
    assembly.document.setdefault("units", [])
    for task in assembly.document.setdefault("tasks", []):
        task.setdefault("runs_on", [])
    return assembly.source()


def as_whole_day(closure: JSON) -> JSON | str:
    """A date with no end is written as the date alone."""
    day = re.fullmatch(r"(\d{4}-\d\d-\d\d)(T00:00:00)?", str(closure.get("from")))
    return day[1] if day and len(closure) == 1 else closure
