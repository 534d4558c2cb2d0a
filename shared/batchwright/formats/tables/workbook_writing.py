"""Tables to the sheets of a workbook, in which text never becomes a formula."""

from __future__ import annotations

import io
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from batchwright.formats.tables.sheets import FilledTable, letters
from batchwright.result.wording import printable

HEADING = Font(bold=True, color="FFFFFF")
HEADING_FILL = PatternFill("solid", fgColor="33475B")


def workbook_of(grids: Iterable[FilledTable]) -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "Batchwright"
    for grid in grids:
        add_sheet(book.create_sheet(grid.title), grid)
    return book


def add_sheet(sheet: Worksheet, grid: FilledTable) -> None:
    for line, row in enumerate([grid.header, *grid.rows], 1):
        for column, value in enumerate(row, 1):
            if value is not None:
                put(sheet.cell(line, column), value)
    for column, heading in enumerate(grid.header, 1):
        sheet.cell(1, column).font, sheet.cell(1, column).fill = HEADING, HEADING_FILL
        sample = (row[column - 1] for row in grid.rows[:200] if len(row) >= column)
        texts = [str(value) for value in sample if isinstance(value, str | datetime)]
        longest = max(map(len, [heading, *texts]))
        sheet.column_dimensions[letters(column)].width = min(max(longest + 3, 12), 90)
    sheet.freeze_panes = "A2"


def put(cell: Any, value: Any) -> None:
    if isinstance(value, str):
        cell.value = printable(value)
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it stays text when the cell is edited
    elif isinstance(value, datetime):
        cell.value = value
        cell.number_format = "yyyy-mm-dd hh:mm"
    elif isinstance(value, float):
        # openpyxl would write 16 digits, and some floats need 17.
        cell.value = repr(value)
        cell.data_type = "n"
    else:
        cell.value = value


def workbook_bytes(book: Workbook) -> bytes:
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
