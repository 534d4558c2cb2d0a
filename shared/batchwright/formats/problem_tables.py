"""A problem from the sheets of a workbook or from CSV files."""

from __future__ import annotations

from collections.abc import Sequence

from batchwright.formats.documents.source import Source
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
    assembly.add_matrices(grids)
    if orders:
        add_orders(assembly, orders)
    # A problem demands these lists, and a table says that one is empty by having no row for it.
    assembly.document.setdefault("units", [])
    for task in assembly.document.setdefault("tasks", []):
        task.setdefault("runs_on", [])
    return assembly.source()
