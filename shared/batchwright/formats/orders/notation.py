"""How an export writes numbers and dates: as order_table states, or else as its cells show."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from batchwright.formats.orders.export import Export, ExportColumn
from batchwright.formats.orders.headings import NUMBERS, order_heading_line, read_heading
from batchwright.formats.tables.cells import Habits, agreed
from batchwright.formats.tables.dates import order_shown_by, read_instant
from batchwright.formats.tables.numbers import mark_shown_by, read_number, readings
from batchwright.formats.tables.qualifiers import date_order_in
from batchwright.formats.tables.sheets import Broken, CellError, Sheet, Shown
from batchwright.problem.model import OrderTable

WITH_UNIT = re.compile(r"(.{0,40}\d[-)]?) ?([^\W\d_][^\W_]{0,20})\.?")
DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d{2,4}\b")


@dataclass(frozen=True)
class ExportNotation:
    """Reads numbers and dates in the way in which one export writes them."""

    habits: Habits
    decimal: str | None  # as stated
    dates: str | None
    _quantities: dict[str, tuple[Fraction, str | None]] = field(default_factory=dict)

    def number(self, cell: Any) -> Fraction:
        if isinstance(cell, Broken):
            raise CellError(cell.why)
        found = readings(cell) if isinstance(cell, str) else {}
        if self.decimal and found and self.decimal not in found:
            message = f'"{cell}" is no number where order_table.decimal is "{self.decimal}".'
            raise CellError(f"{message} Mend the one or the other.")
        try:
            number = read_number(cell, self.decimal or self.habits.mark, self.habits.delimiter)
        except CellError as error:
            raise settled_by(error, 'decimal to "." or ","') from None
        return Fraction(repr(number))

    def quantity(self, cell: Any) -> tuple[Fraction, str | None]:
        """A number, and the unit that may stand beside it in the cell."""
        if not isinstance(cell, str):
            return self.number(cell), (cell.unit or None) if isinstance(cell, Shown) else None
        if cell not in self._quantities:  # each cell is asked for several times
            both = WITH_UNIT.fullmatch(cell)
            if both and not readings(cell) and readings(both[1]):
                self._quantities[cell] = self.number(both[1]), both[2]
            else:
                self._quantities[cell] = self.number(cell), None
        return self._quantities[cell]

    def instant(self, cell: Any, column: ExportColumn) -> str | None:
        stated = self.dates or date_order_in(column.heading.text)
        try:
            return read_instant(cell, self.habits.first, stated)
        except CellError as error:
            raise settled_by(error, "dates to dmy, mdy or ymd") from None

    def numbers(self, column: ExportColumn) -> dict[int, Fraction]:
        """The cells of a column that can be read as numbers, by line."""
        found = {}
        for line, cell in column.cells.items():
            try:
                found[line] = self.quantity(cell)[0]
            except CellError:
                continue
        return found


def settled_by(error: CellError, setting: str) -> CellError:
    if error.code != "ambiguous":
        return error
    return CellError(f"{error} Or, in the plant, set order_table.{setting}.", error.code)


def notation_of(export: Export, table: OrderTable, elsewhere: Habits) -> ExportNotation:
    """How an export writes numbers and dates. `elsewhere` is what the other tables show."""
    stated = {table.columns.get(key, "").casefold() for key in NUMBERS}
    numeric = export.having(*NUMBERS, "discount", "due", "earliest")
    numeric += [c for c in export.columns if c.heading.text.casefold() in stated]
    numbers, everything = texts(numeric), texts(export.columns)
    bare = (both[1] if (both := WITH_UNIT.fullmatch(text)) else text for text in numbers)
    mark, first = agreed(map(mark_shown_by, bare)), agreed(map(order_shown_by, everything))
    delimiter, decimal = export.sheet.delimiter, table.decimal
    if export.is_ours and delimiter == "," and not any("," in text for text in numbers):
        decimal = "."
    elif any(map(DOTTED_DATE.match, everything)):
        delimiter = ""  # whoever writes 03.03.2027 may mean 1500 by 1.500, commas or not
    habits = Habits(mark or elsewhere.mark, first or elsewhere.first, delimiter)
    return ExportNotation(habits, decimal if table.decimal else None, table.dates)


def texts(columns: Iterable[ExportColumn]) -> set[str]:
    return {cell for column in columns for cell in column.cells.values() if isinstance(cell, str)}


def telling_cells(sheet: Sheet) -> list[Any]:
    """The numbers and dates of a sheet of orders, which show other tables' habits too."""
    top = order_heading_line(sheet)
    if top is None:
        return []
    roles = (*NUMBERS, "due", "earliest")
    indices = {i for i, text in sheet.rows[top].items() if read_heading(str(text)).has(*roles)}
    return [row[i] for line, row in sheet.rows.items() if line > top for i in row.keys() & indices]
