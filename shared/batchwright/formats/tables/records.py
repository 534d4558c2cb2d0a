"""A sheet's rows under its headings, wherever those stand and however they are spelled."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from difflib import get_close_matches
from itertools import islice
from typing import Any, NamedTuple

from batchwright.formats.documents.source import refusal
from batchwright.formats.tables.cells import NOTHING
from batchwright.formats.tables.columns import Column, Table
from batchwright.formats.tables.dates import lost_date
from batchwright.formats.tables.layout import UOM, squeeze
from batchwright.formats.tables.sheets import Cells, Sheet, is_total
from batchwright.problem import limits
from batchwright.problem.clock import Clock
from batchwright.problem.errors import Finding, refuse
from batchwright.problem.measures import is_common
from batchwright.problem.wording import too_many

HEADING_ROWS = 30  # how far down the headings are looked for
HEADING_COLUMNS = 500  # and how far across
MEASURED = (
    *("amount", "fraction", "capacity", "holds_amount"),
    *("min_batch", "max_batch", "batch_multiple", "size"),
)
UOM_HEADINGS = {"uom", *map(squeeze, UOM)}
RULE = re.compile(r"[-=_─]{3}[-=_+─ ]*|\+[-=+]{3,}|:-+:?|-+:")


class Entry(NamedTuple):
    """One cell of a row, with its column and its place."""

    column: Column
    value: Any  # None if the cell is blank
    place: str
    remark: str  # in the heading's brackets
    unit: str = ""  # of measure, from a column of its own


class TableRow(NamedTuple):
    """One row of a table, with an entry for each column that is read."""

    place: str
    entries: list[Entry]


class Findings:
    """The errors and warnings of a reading."""

    def __init__(self) -> None:
        self.errors: list[Finding] = []
        self.warnings: list[Finding] = []

    def error(self, place: str, message: str, code: str = "invalid", path: str = "") -> None:
        self.errors.append(Finding(path, code, message, place))
        if len(self.errors) > limits.ERRORS:
            refuse(self.errors)

    def warn(self, place: str, message: str, code: str, path: str = "") -> None:
        if len(self.warnings) == limits.WARNINGS_OF_A_KIND:
            message = "more rows, columns or sheets are left unread than are listed here."
        if len(self.warnings) <= limits.WARNINGS_OF_A_KIND:
            self.warnings.append(Finding(path, code, message, place))


def suggestion(word: str, known: Iterable[str]) -> str:
    close = get_close_matches(word[:100].lower(), lowered := {k.lower(): k for k in known}, 1, 0.7)
    return f' Did you mean "{lowered[close[0]]}"?' if close else ""


def spellings(table: Table) -> dict[str, Column]:
    columns = table.all_columns
    others = {squeeze(name): c for c in columns for name in (*c.also, c.path) if name}
    return others | {squeeze(column.name): column for column in columns}


def remark_of(heading: Any) -> str:
    found = re.search(r"[(\[](?:in )?([^()\[\]]*)[)\]]|(%)$", str(heading)[:200], re.IGNORECASE)
    return (found[1] or found[2] or "").strip() if found else ""


def heading_line(sheet: Sheet, table: Table) -> int | None:
    known = spellings(table)
    return best_headings(sheet, lambda cell: known.get(squeeze(cell)))


def best_headings(sheet: Sheet, meaning: Callable[[str], Hashable]) -> int | None:
    """The row that names the most columns; what stands above it is a title."""

    def score(line: int) -> tuple[int, int]:
        cells = islice(sheet.rows[line].values(), HEADING_COLUMNS)
        return len({meaning(str(cell)) for cell in cells} - {None}), -line

    best = max(islice(sheet.rows, HEADING_ROWS), key=score, default=None)
    return best if best is not None and score(best)[0] else None


def uom_column(sheet: Sheet, table: Table, top: int) -> int | None:
    """The column that gives the unit of each row's amounts. A bare "Unit" may be equipment."""
    if not any(column.name in MEASURED for column in table.columns):
        return None
    known = spellings(table)
    for index, heading in sheet.rows[top].items():
        word = squeeze(str(heading))
        if word in UOM_HEADINGS and word not in known:
            cells = (row.get(index, "") for line, row in sheet.rows.items() if line > top)
            is_plain = table.key == "receipts" or word not in ("unit", "units")
            if is_plain or any(is_common(str(cell)) for cell in cells):
                return index
    return None


def columns_of(
    sheet: Sheet, table: Table, line: int, findings: Findings, uom: int | None = None
) -> dict[int, Column]:
    known, headings = spellings(table), sheet.rows[line]
    words = {index: squeeze(str(heading)) for index, heading in headings.items() if index != uom}
    exact = set(words.values())
    columns: dict[int, Column] = {}
    for index, word in words.items():
        column, place = known.get(word), sheet.place(line, index)
        if column is None or (word != squeeze(column.name) and squeeze(column.name) in exact):
            unused = (c.name for c in table.all_columns if squeeze(c.name) not in exact)
            heading = str(headings[index])[:60]
            message = f'the column "{heading}" is not read.{suggestion(heading, unused)}'
            findings.warn(place, message, "unknown_column")
        elif column in columns.values():
            findings.error(place, f'two columns give "{column.name}". Keep one.', "duplicate_key")
        else:
            columns[index] = column
    return columns


def report_no_headings(sheet: Sheet, table: Table, findings: Findings, advice: str = "") -> None:
    if sheet.rows:
        names = ", ".join(column.name for column in table.all_columns)
        findings.error(
            str(sheet), f"no row of headings was found. The columns are {names}.{advice}"
        )
    elif sheet.file:  # as a failed export leaves it
        findings.error(str(sheet), "the file is empty. For no rows, keep the row of headings.")


def report_lost_date(value: Any, clock: Clock, place: str, path: str, findings: Findings) -> None:
    if day := lost_date(value, clock.start):
        message = f"{value} looks like the date {day} without its format. Format it as a date."
        # As minutes it is a month, which someone may mean. As hours it is five years.
        if clock.unit == "minute":
            findings.warn(place, f"{message} It is read as minutes.", "serial_date", path)
        else:
            findings.error(place, message, "ambiguous", path)


def within_rows(sheet: Sheet, table: Table) -> None:
    most = limits.ENTRIES.get(table.key, limits.ROWS)
    if len(sheet.rows) > most + HEADING_ROWS:
        raise refusal("too_large", too_many(len(sheet.rows) - 1, most), str(sheet))


def table_records(sheet: Sheet, table: Table, findings: Findings) -> Iterator[TableRow]:
    top = heading_line(sheet, table)
    if top is None:
        report_no_headings(sheet, table, findings)
        return
    within_rows(sheet, table)
    headings = sheet.rows[top]
    uom = uom_column(sheet, table, top)
    columns = columns_of(sheet, table, top, findings, uom)
    if absent := [name for name in table.needs if not has_column(columns.values(), name)]:
        seen = ", ".join(str(heading)[:40] for heading in islice(headings.values(), 20))
        message = f"no column is headed {' or '.join(absent)}. Add one, or rename one of: {seen}."
        findings.error(sheet.place(top), message, "missing_column")
        return
    notes = {index: remark_of(headings[index]) for index in columns}
    for line, row in body(sheet, top, findings):
        if is_aside(row, columns):
            if row.keys() & columns.keys():
                message = "this row was taken for a total or a note, and is not read."
                findings.warn(sheet.place(line, min(row)), message, "skipped_row")
            continue
        unit = "" if uom is None else str(row.get(uom, ""))[:40]
        units = dict.fromkeys(MEASURED, "" if unit.lower() in NOTHING else unit)
        entries = [
            Entry(
                column,
                row.get(index),
                sheet.place(line, index),
                notes[index],
                units.get(column.name, ""),
            )
            for index, column in columns.items()
        ]
        yield TableRow(sheet.place(line, None if sheet.file else min(columns)), entries)


def has_column(columns: Iterable[Column], name: str) -> bool:
    """Whether a column of this name is there. A duration by size will do for a duration."""
    return any(column.name in (name, f"{name}_per_size") for column in columns)


def body(sheet: Sheet, top: int, findings: Findings) -> Iterator[tuple[int, Cells]]:
    headings = sheet.rows[top]
    unheaded: set[int] = set()
    for line, row in sheet.rows.items():
        if line <= top or row == headings or is_rule(row):
            continue
        if sheet.file and max(row) > max(headings) and sheet.widths[line] > sheet.widths[top]:
            message = (
                "this line has more cells than there are headings. "
                f'Put quotes round a value that holds "{sheet.delimiter}".'
            )
            findings.error(sheet.place(line), message)
            continue
        for index in sorted(row.keys() - headings.keys() - unheaded):
            unheaded.add(index)
            message = "this column has no heading and is not read."
            findings.warn(sheet.place(line, index), message, "unknown_column")
        yield line, row


def is_rule(row: Cells) -> bool:
    """Whether a row is a line of dashes, as a printed list draws them."""
    return all(isinstance(cell, str) and RULE.fullmatch(cell) for cell in row.values())


def is_aside(row: Cells, columns: dict[int, Column]) -> bool:
    """Whether a row has nothing in our columns, or is a comment or a total under the table."""
    lead = row[min(row)]
    if not row.keys() & columns.keys():
        return True
    if not isinstance(lead, str):
        return False
    others = row.keys() - {min(row)}
    if is_total(lead):
        worded = (index for index, column in columns.items() if column.kind in ("text", "names"))
        return bool(others) and others.isdisjoint(worded)
    return lead.startswith("# ") and not others
