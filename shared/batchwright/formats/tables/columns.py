"""What a table and its columns are."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

# fmt: off
Kind = Literal[
    "text", "word", "names", "number", "time", "duration", "instant", "time_of_day", "flag",
    "named_texts", "named_numbers", "json",
]
# fmt: on


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    note: str
    path: str = ""  # within the row's object, where that is not just `name`
    also: tuple[str, ...] = ()  # other headings that people give it
    offers: str = ""  # the table whose names a drop-down offers
    choices: tuple[str, ...] = ()

    @property
    def keys(self) -> list[str]:
        return (self.path or self.name).split("/")


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    key: str  # of its list: in the document, or in the row that owns it
    note: str
    columns: tuple[Column, ...]
    owners: tuple[str, ...] = ()  # columns that name the owning row: "task" is a row of "tasks"
    also: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()  # columns that it cannot do without

    @property
    def all_columns(self) -> tuple[Column, ...]:
        owners = (ref(owner, f"The {owner} that this row belongs to.") for owner in self.owners)
        return (*owners, *self.columns)


def number(name: str, note: str, *also: str, path: str = "") -> Column:
    return Column(name, "number", note, path, also)


def named(noun: str, *also: str) -> Column:
    return Column("name", "text", f"The {noun}'s name.", also=(noun, f"{noun} name", "id", *also))


def ref(noun: str, note: str, *also: str) -> Column:
    return Column(noun, "text", note, also=(f"{noun} name", *also), offers=f"{noun}s")


def word(name: str, path: str, *choices: str) -> Column:
    note = f"One of {', '.join(choices)}. Empty: {choices[0]}."
    return Column(name, "word", note, path, choices=choices)
