"""The cells of an export by column and by row, before any column has a role."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from batchwright.formats.orders.headings import (
    NUMBERS,
    QUANTITIES,
    Heading,
    is_ours,
    read_heading,
)
from batchwright.formats.tables.cells import NOTHING, read_text
from batchwright.formats.tables.dates import read_instant
from batchwright.formats.tables.numbers import readings
from batchwright.formats.tables.qualifiers import Qualifier, read_qualifier, tokens
from batchwright.formats.tables.records import Findings, body
from batchwright.formats.tables.sheets import Broken, CellError, Cells, Sheet

NO_DATE = ("00.00.0000", "00/00/0000", "0000-00-00", "00000000", "false")  # SAP's and Odoo's
NOTE = re.compile(
    r"\b(quantit|qty|amount|menge|figures|angaben|price|preis)\w* (?:are |sind )?"
    r"((?:in|per|je|pro) [^,;:()]+)",
    re.IGNORECASE,
)


@dataclass(eq=False)
class ExportColumn:
    index: int
    heading: Heading
    cells: dict[int, Any]  # those that are not blank, by line

    def __str__(self) -> str:
        return f'"{self.heading.text[:60]}"'

    @cached_property
    def qualifier(self) -> Qualifier:
        return read_qualifier(self.heading.qualifying_words)

    @cached_property
    def holds_dates(self) -> bool:
        return any(map(is_date, list(self.cells.values())[:50]))

    def value(self, line: int) -> Any:
        """The cell, or None where it is blank or holds a filler such as "-"."""
        cell = self.cells.get(line)
        return None if isinstance(cell, str) and cell.lower() in NOTHING + NO_DATE else cell

    def text(self, line: int) -> str:
        return text_of(self.cells[line]) if line in self.cells else ""

    def identifier(self, line: int) -> str:
        """An order's or a line's number, without the ".0" that a data frame gives it."""
        return self.text(line).removesuffix(self.padding)

    @cached_property
    def padding(self) -> str:
        padded = all(re.fullmatch(r"\d+\.0", self.text(line)) for line in self.cells)
        return ".0" if padded and self.heading.text != "name" else ""


class ColumnError(CellError):
    """A fault in another cell of the row than the one being read."""

    def __init__(self, column: ExportColumn, message: str, code: str = "invalid") -> None:
        super().__init__(message, code)
        self.column = column


class Export:
    def __init__(self, sheet: Sheet, top: int, findings: Findings) -> None:
        self.sheet, self.top = sheet, top
        self.is_ours = is_ours(sheet.rows[top].values())
        titles = [row for line, row in sheet.rows.items() if line < top]
        self.rows = {
            line: row for line, row in body(sheet, top, findings) if not is_title(row, titles)
        }
        headings = {index: text_of(cell) for index, cell in sheet.rows[top].items()}
        self.take_unit_row(headings)
        self.take_unit_note(headings)
        cells: dict[int, dict[int, Any]] = {index: {} for index in sheet.rows[top]}
        for line, row in self.rows.items():
            for index in row.keys() & cells.keys():
                cells[index][line] = row[index]
        self.columns = [
            ExportColumn(index, read_heading(heading), cells[index])
            for index, heading in headings.items()
        ]

    def take_unit_row(self, headings: dict[int, str]) -> None:
        """A row of units under the headings is a part of them."""
        line, row = next(iter(self.rows.items()), (0, {}))
        said = {index: text_of(cell) for index, cell in row.items() if index in headings}
        said = {index: text for index, text in said.items() if text.lower() not in NOTHING}
        numeric = [index for index in said if read_heading(headings[index]).has(*NUMBERS)]
        named = any(read_heading(headings[index]).has("name", "material") for index in said)
        if numeric and not named and not any(readings(said[index]) for index in numeric):
            for index, text in said.items():
                headings[index] += f" ({text.strip('()[]')})"
            del self.rows[line]

    def take_unit_note(self, headings: dict[int, str]) -> None:
        """A title or a footnote such as "All quantities in tonnes" holds for those headings."""
        notes = (cell for row in self.sheet.rows.values() if len(row) < 3 for cell in row.values())
        for subject, words in (found for note in notes for found in NOTE.findall(str(note)[:200])):
            said = read_qualifier(tokens(words))
            roles = ("price",) if subject.lower().startswith("pr") else QUANTITIES
            if said.unknown or not (said.unit or said.per_unit or said.scale * said.per != 1):
                continue
            for index, text in headings.items():
                if (heading := read_heading(text)).has(*roles) and not heading.qualifying_words:
                    headings[index] = f"{text} ({words.strip()})"

    def having(self, *roles: str) -> list[ExportColumn]:
        return [column for column in self.columns if column.heading.has(*roles)]

    def place(self, column: ExportColumn | None, line: int | None = None) -> str:
        """Of a cell, a heading or a row."""
        return self.sheet.place(line or self.top, column.index if column else None)


def is_title(row: Cells, titles: list[Cells]) -> bool:
    """A printed list repeats its title on every page, with another page number."""

    def shape(cells: Cells) -> dict[int, str]:
        return {index: str(cell).rstrip("0123456789 ") for index, cell in cells.items()}

    return any(row.keys() == title.keys() and shape(row) == shape(title) for title in titles)


def text_of(cell: Any) -> str:
    try:
        return "" if isinstance(cell, Broken) else read_text(cell)
    except CellError:
        return str(cell)


def is_date(cell: Any) -> bool:
    try:
        return read_instant(cell, "day") is not None
    except CellError:
        return True
