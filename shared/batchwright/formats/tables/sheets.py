"""Cells as a workbook or a CSV file gave them, before they mean anything."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from batchwright.formats.documents.source import MAX_VALUES, refusal

Cells = dict[int, Any]  # the cells that are not blank, by column from 1
TOTAL = (
    r"(?:(?:grand|overall|report|page|sub)[- ]?)?totals?|sum"
    r"|(?:zwischen|zw\.?-?|gesamt|end)?summen?"
    r"|gesamt|insgesamt|(?:gesamt|teil)?ergebnis|(?:overall )?result|übertrag|carried forward"
    r"|(?:sous|sub)?[- ]?(?:totale?|totaal)(?: général| generale?| geral)?|subtotale|eindtotaal"
    r"|suma|summa|somma|soma|razem"
)
WHOLE_TOTAL = re.compile(rf"[*∑Σ ]+|[* ]*(?:{TOTAL})[:* ]*", re.IGNORECASE)
NAMED_TOTAL = re.compile(rf"\*+ .*|(?:{TOTAL})[ :].*|.* (?:{TOTAL}):?", re.IGNORECASE)


class CellError(ValueError):
    """Says what is wrong with a cell; whoever catches it knows where the cell is."""

    def __init__(self, message: str, code: str = "invalid") -> None:
        super().__init__(message)
        self.code = code


class Broken(NamedTuple):
    """A cell that shows an error, or a formula that was never worked out."""

    why: str


class Shown(NamedTuple):
    """A number whose cell format adds to its meaning: 5 %, 0042 or 2 t."""

    number: float
    text: str
    unit: str = ""


@dataclass
class Sheet:
    """The cells of one sheet or CSV file."""

    title: str
    rows: dict[int, Cells] = field(default_factory=dict)  # by line from 1, in order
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


class FilledTable(NamedTuple):
    """A table to be written."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def trimmed(text: str) -> str:
    """Text without the spaces, seen or unseen, that copying leaves around a value."""
    return text.strip().strip("\u200b\u200e\u200f\u2060\ufeff").strip()


def is_total(text: str) -> bool:
    """Whether a cell says no more than "Total", as the stars of a printed list do too."""
    return WHOLE_TOTAL.fullmatch(text[:200]) is not None


def names_total(text: str) -> bool:
    """Whether a cell may label a total, as "Total for White" and "White Total" do."""
    return is_total(text) or NAMED_TOTAL.fullmatch(text[:200]) is not None


def within_cells(count: int, place: str) -> None:
    if count > MAX_VALUES:
        message = f"the tables hold more than {MAX_VALUES:,} cells. Delete unused rows and columns."
        raise refusal("too_large", message, place)
