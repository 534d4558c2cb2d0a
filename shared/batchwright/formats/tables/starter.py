"""A problem as a workbook to go on working in: with notes, drop-downs and an empty matrix."""

from __future__ import annotations

import re
from datetime import datetime
from typing import Any

from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from batchwright.formats.documents.source import JSON
from batchwright.formats.tables.cells import write_cell
from batchwright.formats.tables.columns import Column, Table
from batchwright.formats.tables.flattening import flatten
from batchwright.formats.tables.layout import MATRIX, NOTES, SETTINGS, TABLES
from batchwright.formats.tables.sheets import FilledTable, letters
from batchwright.formats.tables.workbook_writing import workbook_bytes, workbook_of

LAST_ROW = 5_000  # that drop-downs reach
MATRIX_LABELS = 40
# Not midnight, which a spreadsheet cannot tell from a bare date.
CLOCK_TIME = re.compile(r"2\d{3}-\d\d-\d\dT(?!00:00:00)([01]\d|2[0-3]):[0-5]\d:00")
ADVICE = (
    ("To solve", "batchwright solve FILE.xlsx --out schedule.xlsx --out schedule.svg"),
    ("Help", "Select a cell to see what its column means. An empty cell takes the default."),
    ("Times", "A number in the time unit of Settings or, once Settings has a start, a date."),
    ("Durations", "A number in the time unit, or 90 min, or 1:30."),
    ("Shifts", "A row of Calendars, such as Mon-Fri, 06:00, 22:00. Name its calendar under Units."),
    ("Lists", "Several names in one cell are parted by commas."),
    ("Matrix", "A cell holds a cleaning time, cost 200, a cleaning's name, Q3 for a quality run"),
    ("", "of 3 batches, or x for forbidden. Part several by semicolons: 2; cost 200; Q3"),
    ("Your own", "Other columns and sheets are left unread, with a warning. Unused sheets may go."),
)


def problem_workbook(document: JSON) -> bytes:
    tables = {table.title: table for table in (SETTINGS, *TABLES, MATRIX)}
    grids = [with_date_cells(grid, tables[grid.title]) for grid in flatten(document)]
    grids.insert([grid.title for grid in grids].index("Changeovers") + 1, empty_matrix(document))
    contents = [(grid.title, tables[grid.title].note) for grid in grids]
    notes = FilledTable(
        NOTES.title, ("Batchwright", "A plant and its orders"), [*ADVICE, (), *contents]
    )
    book = workbook_of([notes, *grids])
    for (cell,) in book[NOTES.title].iter_rows(min_row=2, max_col=1):
        cell.font = Font(bold=True)
    guide_settings(book[SETTINGS.title])
    for table in TABLES:
        guide_table(book[table.title], table)
    return workbook_bytes(book)


def with_date_cells(filled: FilledTable, table: Table) -> FilledTable:
    """The table with its clock times as date cells, where they read back as the same text."""
    kinds = {column.name: column.kind for column in table.all_columns}

    def cell(value: Any, column: str) -> Any:
        if kinds.get(column) in ("time", "instant") and CLOCK_TIME.fullmatch(str(value)):
            return datetime.fromisoformat(value)
        return value

    if table is SETTINGS:
        rows = [[name, cell(value, name), note] for name, value, note in filled.rows]
    else:
        rows = [list(map(cell, row, filled.header)) for row in filled.rows]
    return filled._replace(rows=rows)


def empty_matrix(document: JSON) -> FilledTable:
    groups = dict.fromkeys(task.get("family") or task["name"] for task in document["tasks"])
    labels = [write_cell(label, "text") for label in list(groups)[:MATRIX_LABELS]]
    return FilledTable(MATRIX.title, ["from \\ to", *labels], [[label] for label in labels])


def guide_settings(sheet: Worksheet) -> None:
    columns = {column.name: column for column in SETTINGS.columns}
    sheet.column_dimensions["B"].width = 30
    for key, value, note in sheet.iter_rows(min_row=2, max_col=3):
        note.font = Font(color="777777")
        value.alignment = Alignment(horizontal="left")
        guide(sheet, value.coordinate, columns[str(key.value)])


def guide_table(sheet: Worksheet, table: Table) -> None:
    for index, column in enumerate(table.all_columns, 1):
        letter = letters(index)
        guide(sheet, f"{letter}1:{letter}{LAST_ROW}", column)
        if column.kind in ("text", "names", "days", "named_texts", "named_numbers"):
            # Or a spreadsheet makes a date of 1-2 and a number of 007.
            dimension: Any = sheet.column_dimensions[letter]
            dimension.number_format = "@"
            for (cell,) in sheet.iter_rows(min_row=2, min_col=index, max_col=index):
                cell.number_format = "@"


def guide(sheet: Worksheet, cells: str, column: Column) -> None:
    """The column's note as a tip, and a drop-down where its values are known."""
    choices = ("yes", "no") if column.kind == "flag" else column.choices
    offered = f'"{",".join(choices)}"' if choices else None
    if column.offers:
        offered = f"{column.offers.title()}!$A$2:$A${LAST_ROW}"
    rule = DataValidation(
        type="list" if offered else None,
        formula1=offered,
        allow_blank=True,
        showInputMessage=True,
        promptTitle=column.name,
        prompt=column.note,
    )
    rule.add(cells)
    sheet.add_data_validation(rule)
