"""The cells of an export by column and by row, before any column has a role."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from batchwright.formats.orders.headings import (
    NUMBERS,
    Heading,
    is_ours,
    read_heading,
)
from batchwright.formats.orders.notes import take_notes, take_units_above
from batchwright.formats.tables.cells import NOTHING, text_of
from batchwright.formats.tables.dates import is_date
from batchwright.formats.tables.numbers import readings
from batchwright.formats.tables.qualifiers import Qualifier, read_qualifier
from batchwright.formats.tables.records import Findings, body
from batchwright.formats.tables.sheets import CellError, Cells, Sheet

NO_DATE = ("00.00.0000", "00/00/0000", "0000-00-00", "00000000", "false")  # SAP's and Odoo's
NULL_DATE = re.compile(
    r"(1900|1753|0001)-?01-?01|9999-?12-?31|0?1[./]0?1[./](1900|1753|0001)|(31.12|12.31).9999"
)


@dataclass(eq=False)
class ExportColumn:
    """One column of an export: its heading and its cells."""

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
    """The rows of an export under its headings, with what titles and notes add to those."""

    def __init__(self, sheet: Sheet, top: int, findings: Findings) -> None:
        self.sheet, self.top = sheet, top
        self.is_ours = is_ours(sheet.rows[top].values())
        titles = [row for line, row in sheet.rows.items() if line < top]
        self.rows = {
            line: row for line, row in body(sheet, top, findings) if not is_title(row, titles)
        }
        headings = {index: text_of(cell) for index, cell in sheet.rows[top].items()}
        self.drop_merged_headings()
        self.take_split_headings(headings, titles)
        self.take_unit_row(headings)
        take_units_above(sheet, headings, titles)
        take_notes(sheet, headings)
        cells: dict[int, dict[int, Any]] = {index: {} for index in headings}
        for line, row in self.rows.items():
            for index in row.keys() & cells.keys():
                cells[index][line] = row[index]
        self.columns = [
            ExportColumn(index, read_heading(heading), cells[index])
            for index, heading in headings.items()
        ]
        for column in self.having("due", "earliest"):
            if not (self.is_ours or column.heading.has("due_time")):
                column.cells = {n: c for n, c in column.cells.items() if not is_null_date(c)}

    def drop_merged_headings(self) -> None:
        """Take the headings out of the row below, where they are merged down into it."""
        line, above = self.top + 1, self.sheet.rows[self.top]
        if line in self.rows and not self.sheet.file and not self.is_ours:
            self.rows[line] = {
                i: cell for i, cell in self.rows[line].items() if cell != above.get(i)
            }

    def take_split_headings(self, headings: dict[int, str], titles: list[Cells]) -> None:
        """Join headings that run over two rows, such as "Open" over "quantity"."""

        def known(texts: dict[int, str]) -> int:
            found = map(read_heading, texts.values())
            clear = (h.meanings for h in found if not read_qualifier(h.rest).unknown)
            return len(set(clear) - {()})

        below = next(iter(self.rows.values()), {})
        for row in (below, titles[-1] if titles else {}):
            words = {index: text_of(cell) for index, cell in row.items()}
            if len(words) < 2 or any(re.search(r"\d", word) for word in words.values()):
                continue
            upper, lower = (headings, words) if row is below else (words, headings)
            both = {i: f"{upper.get(i, '')} {lower.get(i, '')}".strip() for i in headings}
            if known(both) > known(headings) - (row is below):
                headings.update(both)
                if row is below:  # and wherever a new page repeats it
                    self.rows = {n: cells for n, cells in self.rows.items() if cells != below}
                return

    def take_unit_row(self, headings: dict[int, str]) -> None:
        """Add a row of units under the headings to those headings."""
        line, row = next(iter(self.rows.items()), (0, {}))
        said = {index: text_of(cell) for index, cell in row.items() if index in headings}
        said = {index: text for index, text in said.items() if text.lower() not in NOTHING}
        numeric = [index for index in said if read_heading(headings[index]).has(*NUMBERS)]
        named = any(read_heading(headings[index]).has("name", "material") for index in said)
        if numeric and not named and not any(readings(said[index]) for index in numeric):
            for index, text in said.items():
                headings[index] += f" ({text.strip('()[]')})"
            del self.rows[line]

    def having(self, *roles: str) -> list[ExportColumn]:
        return [column for column in self.columns if column.heading.has(*roles)]

    def place(self, column: ExportColumn | None, line: int | None = None) -> str:
        """Where a cell, a heading or a row stands in the file."""
        return self.sheet.place(line or self.top, column.index if column else None)


def is_null_date(cell: Any) -> bool:
    """Whether a cell holds what databases write for no date."""
    return NULL_DATE.match(str(cell)) is not None


def is_title(row: Cells, titles: list[Cells]) -> bool:
    """Whether a row repeats a title, as a printed list does on every page with a new number."""

    def shape(cells: Cells) -> dict[int, str]:
        return {index: str(cell).rstrip("0123456789 ") for index, cell in cells.items()}

    return any(row.keys() == title.keys() and shape(row) == shape(title) for title in titles)
