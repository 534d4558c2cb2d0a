"""The table of settings, which runs down the sheet where the others run across."""

from __future__ import annotations

from collections import Counter

from batchwright.formats.tables.layout import SETTINGS, squeeze
from batchwright.formats.tables.records import (
    Entry,
    Findings,
    TableRow,
    heading_line,
    remark_of,
    spellings,
    suggestion,
    table_records,
)
from batchwright.formats.tables.sheets import Sheet

KNOWN = spellings(SETTINGS)


def setting_record(sheet: Sheet, findings: Findings) -> TableRow:
    """All the settings as one row.

    Settings stand one to a row, name and then value, or in one row under their names.
    """
    top = heading_line(sheet, SETTINGS)
    if top is not None and runs_across(sheet, top):
        for record in table_records(sheet, SETTINGS, findings):
            return record
    keys = key_column(sheet)
    headed, values = value_column(sheet, keys)
    entries: dict[str, Entry] = {}
    for line, row in sheet.rows.items():
        key, value, place = str(row.get(keys, "")), row.get(values), sheet.place(line, keys)
        column = KNOWN.get(squeeze(key))
        if value is None or line <= headed or row == sheet.rows.get(headed):
            continue
        if sheet.file and max(row) > sheet.widths[headed or top or line]:
            message = f'put quotes round a value that holds "{sheet.delimiter}".'
            findings.error(sheet.place(line), message)
        elif column is None:
            hint = suggestion(key, (column.name for column in SETTINGS.columns))
            if line > (headed or top or 0) or hint:
                findings.error(place, f'no setting is named "{key[:60]}".{hint}', "unknown_key")
        elif column.name not in entries:
            entries[column.name] = Entry(column, value, sheet.place(line, values), remark_of(key))
        elif column.kind == "json":  # too long for one cell
            before = entries[column.name]
            entries[column.name] = before._replace(value=f"{before.value}{value}")
        else:
            message = f'"{column.name}" is also set in {entries[column.name].place}. Keep one.'
            findings.error(place, message, "duplicate_key")
    if "horizon" not in entries and not findings.errors:
        message = 'the horizon is not set. Add a row with "horizon" and how far ahead to schedule.'
        findings.error(str(sheet), message, "missing", "/time/horizon")
    return TableRow(str(sheet), list(entries.values()))


def runs_across(sheet: Sheet, top: int) -> bool:
    headings = sheet.rows[top].values()
    named = len(headings) > 1 and all(squeeze(str(word)) in KNOWN for word in headings)
    return named and sum(line > top for line in sheet.rows) == 1


def key_column(sheet: Sheet) -> int:
    cells = (cell for row in sheet.rows.values() for cell in row.items())
    counts = Counter(index for index, value in cells if squeeze(str(value)) in KNOWN)
    return max(sorted(counts), key=lambda index: counts[index], default=1)


def value_column(sheet: Sheet, keys: int) -> tuple[int, int]:
    """The line of the heading "value" and its column; without one, the column after the keys."""
    for line, row in sheet.rows.items():
        for index, cell in row.items():
            if squeeze(str(cell)) == "value" and (line == min(sheet.rows) or not is_set(row, keys)):
                return line, index
        if is_set(row, keys):
            break
    return 0, keys + 1


def is_set(row: dict[int, object], keys: int) -> bool:
    return squeeze(str(row.get(keys, ""))) in KNOWN
