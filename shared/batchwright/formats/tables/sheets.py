"""Cells as a workbook or a CSV file gave them, before they mean anything."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from batchwright.formats.source import MAX_VALUES, refusal

Row = dict[int, Any]  # the cells that are not blank, by column from 1
TOTALS = ("total", "totals", "sum", "grand total", "subtotal", "summe")


class CellError(ValueError):
    """Says what is wrong with a cell; whoever catches it knows where the cell is."""

    def __init__(self, message: str, code: str = "invalid") -> None:
        super().__init__(message)
        self.code = code


class Broken(NamedTuple):
    """A cell that shows an error, or a formula that was never worked out."""

    why: str


class Shown(NamedTuple):
    """A number whose cell format adds to its meaning: 5 %, or 0042."""

    number: float
    text: str


@dataclass
class Sheet:
    title: str
    rows: dict[int, Row] = field(default_factory=dict)  # by line from 1, in order
    file: str = ""  # of a CSV file
    delimiter: str = ""
    widths: dict[int, int] = field(default_factory=dict)  # of a CSV file's lines, blanks included

    def __str__(self) -> str:
        return self.file or self.title

    def place(self, line: int, column: int | None = None) -> str:
        if self.file:
            return f"{self.file}, line {line}" + (f", column {letters(column)}" if column else "")
        title = self.title if self.title.isalnum() else f"'{self.title}'"
        return f"{title}!{letters(column or 1)}{line}"


class Grid(NamedTuple):
    """A table to be written."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def trimmed(text: str) -> str:
    """Without the spaces, seen or unseen, that copying leaves around a value."""
    return text.strip().strip("\u200b\u200e\u200f\u2060\ufeff").strip()


def is_total(text: str) -> bool:
    return text.lower().rstrip(":") in TOTALS


def within_cells(count: int, place: str) -> None:
    if count > MAX_VALUES:
        message = f"the tables hold more than {MAX_VALUES:,} cells. Delete unused rows and columns."
        raise refusal("too_large", message, place)
