"""Which sheet holds which table."""

from __future__ import annotations

from collections.abc import Sequence

from batchwright.formats.documents.source import refusal
from batchwright.formats.tables.columns import Table
from batchwright.formats.tables.layout import (
    CALENDARS,
    CHANGEOVERS,
    HOLIDAYS,
    MATRIX,
    NOTES,
    SETTINGS,
    TABLES,
    squeeze,
    table_named,
)
from batchwright.formats.tables.records import Findings, heading_line, spellings, suggestion
from batchwright.formats.tables.sheets import Sheet

TITLES = [table.title for table in (SETTINGS, *TABLES)]
NEEDED = ("Settings", "Units", "Tasks", "Runs on")


def place_sheets(sheets: Sequence[Sheet], findings: Findings) -> list[tuple[Table, Sheet]]:
    placed: list[tuple[Table, Sheet]] = []
    tables = [table_in(sheet) for sheet in sheets]
    has_calendars = any(
        t is CALENDARS and len(s.rows) > 1 for t, s in zip(tables, sheets, strict=True)
    )
    for table, sheet in zip(tables, sheets, strict=True):
        if table is HOLIDAYS and not has_calendars:
            if len(sheet.rows) > 1:
                message = "these holidays are not read, since Calendars holds no calendar to close."
                findings.warn(str(sheet), message, "unknown_table")
        elif table is None:
            message = "this is no table of a problem, and is not read."
            message += suggestion(sheet.title, TITLES)
            findings.warn(str(sheet), message, "unknown_table")
        elif table is not MATRIX and table in dict(placed):
            message = f"{dict(placed)[table]} also holds {table.title}. Keep one, or rename one."
            findings.error(str(sheet), message, "duplicate_key")
        elif table is not NOTES:
            placed.append((table, sheet))
    found = {table.title for table, _ in placed}
    if missing := [title for title in NEEDED if title not in found]:
        seen = ", ".join(str(sheet) for sheet in sheets[:30]) or "nothing"
        message = (
            f"a problem needs a sheet or CSV file for each of {', '.join(missing)}. Found: {seen}. "
            "`batchwright new plant.xlsx` writes a workbook with every table."
        )
        raise refusal("missing_table", message)
    return placed


def table_in(sheet: Sheet) -> Table | None:
    """The table that a sheet holds, by its name. Changeovers are a list or a matrix by content."""
    table = table_named(sheet.title)
    if table is CALENDARS and "calendar" not in columns_in(sheet, table):
        return None  # a rota of the plant's own
    if table not in (MATRIX, CHANGEOVERS) or not sheet.rows:
        return table
    return CHANGEOVERS if {"from", "to"} <= columns_in(sheet, CHANGEOVERS) else MATRIX


def columns_in(sheet: Sheet, table: Table) -> set[str]:
    headings, known = sheet.rows.get(heading_line(sheet, table) or 0, {}), spellings(table)
    return {known[word].name for h in headings.values() if (word := squeeze(str(h))) in known}
