"""A printed list whose columns are lined up with spaces, cut into cells."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

from batchwright.formats.documents.source import refusal
from batchwright.formats.tables.records import HEADING_COLUMNS, HEADING_ROWS
from batchwright.formats.tables.sheets import Cells, Sheet, within_cells

Span = tuple[int, int]
FIELD = re.compile(r"\S+(?: \S+)*")  # two spaces end it
WORD = re.compile(r"\S+")
RULE = re.compile(r"[-=_─ ]*[-=_─]{2}[-=_─ ]*")
ROW_COUNT = re.compile(r"\s*\(?\d+ rows?( selected| affected)?[.)]\s*", re.IGNORECASE)
LONGEST_LINE = 2_000


def printed_sheet(name: str, text: str) -> Sheet | None:
    """A printed list as a sheet, or None if no early line has three headings that stand apart."""
    lines = [line.replace("\f", "") for line in re.split(r"\r\n?|\n", text)]
    filled = (index for index, line in enumerate(lines) if line.strip())
    top = max(islice(filled, HEADING_ROWS), key=lambda i: count_headings(lines, i), default=None)
    if top is None or count_headings(lines, top) < 3:
        return None
    sheet, columns = Sheet(name, file=name), heading_spans(lines, top)
    titles, cells = {without_page(line) for line in lines[:top]}, 0
    for number, line in enumerate(lines, 1):
        if not line.strip() or RULE.fullmatch(line[:LONGEST_LINE]) or ROW_COUNT.fullmatch(line):
            continue
        if len(line) > LONGEST_LINE:
            message = f"this line has more than {LONGEST_LINE:,} characters."
            raise refusal("too_large", message, sheet.place(number))
        is_title = without_page(line) in titles
        row = {1: " ".join(line.split())} if is_title else cut(line, columns, sheet.place(number))
        sheet.rows[number], sheet.widths[number] = row, len(columns)
        within_cells(cells := cells + len(row), name)
    return sheet


def without_page(line: str) -> str:
    return line.rstrip("0123456789 ")


def heading_spans(lines: Sequence[str], index: int) -> list[Span]:
    """Where each heading begins and ends, by the rule under them if that has gaps."""
    below = lines[index + 1][:LONGEST_LINE] if index + 1 < len(lines) else ""
    if RULE.fullmatch(below) and len(below.split()) > 2:
        return [dashes.span() for dashes in WORD.finditer(below)]
    return [field.span() for field in FIELD.finditer(lines[index][:LONGEST_LINE])]


def count_headings(lines: Sequence[str], index: int) -> int:
    spans = heading_spans(lines, index)[:HEADING_COLUMNS]
    return sum(lines[index][start:end].strip()[:1].isalpha() for start, end in spans)


def cut(line: str, columns: Sequence[Span], place: str) -> Cells:
    """Cut a line into cells, giving each piece to the heading that it stands under."""

    def under(start: int, end: int) -> list[int]:
        return [i for i, (left, right) in enumerate(columns, 1) if start < right and left < end]

    pieces = []
    for field in FIELD.finditer(line):
        is_several = len(under(*field.span())) > 1  # full columns have one space between them
        pieces += list(WORD.finditer(line, *field.span())) if is_several else [field]
    taken = {index for piece in pieces for index in under(*piece.span())}
    row: Cells = {}
    for piece in pieces:
        found = under(*piece.span())
        if not found:
            before = sum(right <= piece.start() for _, right in columns)
            found = [i for i in (before, before + 1) if 0 < i <= len(columns) and i not in taken]
            taken.update(found)
        if len(found) != 1:
            message = (
                f'"{piece[0][:40]}" does not stand under one heading. Line it up, or export the '
                "list as CSV or as a workbook."
            )
            raise refusal("ambiguous", message, place)
        row[found[0]] = f"{row.get(found[0], '')} {piece[0]}".lstrip()
    return row
