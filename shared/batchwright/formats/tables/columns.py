"""Tables and their columns, which are derived from the keys that the schemas declare."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from batchwright.problem.clock import DAYS
from batchwright.problem.declared import Key, keys_of
from batchwright.problem.fields import Record

# fmt: off
Kind = Literal[
    "text", "word", "names", "number", "time", "duration", "instant", "time_of_day", "days", "flag",
    "named_texts", "named_numbers", "json",
]
KINDS: dict[str, Kind] = {
    "text": "text", "name": "text", "choice": "word", "number": "number", "whole": "number",
    "flag": "flag", "time": "time", "duration": "duration", "time_of_day": "time_of_day",
}
# fmt: on


@dataclass(frozen=True)
class Column:
    """A column of a table, or a row of Settings: how its cells are read, and where they go."""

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
    """One list of the document, as a sheet or a CSV file with a row for each entry."""

    title: str
    key: str  # of its list: in the document, or in the row that owns it
    note: str
    columns: tuple[Column, ...]
    owners: tuple[str, ...] = ()  # columns that name the owning row: "task" is a row of "tasks"
    also: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()  # columns that it cannot do without
    makes_owners: bool = False  # its owners have no table of their own

    @property
    def all_columns(self) -> tuple[Column, ...]:
        return (*map(self.owner_column, self.owners), *self.columns)

    def owner_column(self, noun: str) -> Column:
        if self.makes_owners:
            note = f"The {noun}'s name. Repeat it in each of its rows."
            return Column(noun, "text", note, also=("name", f"{noun} name"))
        note = f"The {noun} that this row belongs to."
        return Column(noun, "text", note, also=(f"{noun} name",), offers=f"{noun}s")


def columns_for(
    schema: type[Record],
    first: str = "",
    *,
    noun: str = "",
    without: Sequence[str] = (),
    changes: Mapping[str, Mapping[str, Any]] | None = None,
) -> tuple[Column, ...]:
    """A column for each key of a schema, but for the lists that are tables of their own.

    The columns named in `first` lead. `noun` is what a row is, which may head its name. `changes`
    overrides a column's attributes, and both it and `without` go by the path of the key.
    """
    columns = []
    for path, key in cell_keys(schema, without):
        column = replace(column_for(path, key), **(changes or {}).get(path, {}))
        if path == "name" and noun:
            column = replace(column, also=(noun, f"{noun} name", "id"))
        columns.append(column)
    leading = first.split()
    places = {name: index for index, name in enumerate(leading)}
    return tuple(sorted(columns, key=lambda column: places.get(column.name, len(leading))))


def cell_keys(
    schema: type[Record], without: Sequence[str], within: str = ""
) -> Iterator[tuple[str, Key]]:
    """The keys whose values fit in a cell, with those of a part such as a changeover's quality."""
    for key in keys_of(schema).values():
        path = within + key.name
        if path in without or (key.schema and key.many):
            continue
        if key.schema:
            yield from cell_keys(key.schema, without, f"{path}/")
        else:
            yield path, key


def column_for(path: str, key: Key) -> Column:
    is_one_name = key.refers_to.isalpha() and not key.many
    return Column(
        name=path.replace("/", "_"),
        kind=kind_of(key),
        note=note_for(key),
        path=path,
        also=(f"{key.name} name",) if key.name == key.refers_to else (),
        offers=f"{key.refers_to}s" if is_one_name else "",
        choices=() if key.many else key.choices,
    )


def kind_of(key: Key) -> Kind:
    if key.many:
        return "days" if key.choices == DAYS else "names"
    if key.kind == "pairs":
        return "named_numbers" if key.entry == "number" else "named_texts"
    return KINDS[key.kind]


def note_for(key: Key) -> str:
    """The key's help, with its choices and what an empty cell stands for."""
    note = re.sub(r"\b([Aa])bsent[,:]", lambda m: "Empty:" if m[1] == "A" else "empty,", key.help)
    if key.kind == "choice":
        words = (each if each[0].isalpha() else f'"{each}"' for each in key.choices)
        note += f" One of {', '.join(words)}."
    if key.kind == "pairs":
        note += f" Write each as name: {'800' if key.entry == 'number' else 'text'}, parted by ;"
    if key.default and "empty" not in note.lower():
        default = f"{key.default:g}" if isinstance(key.default, float) else key.default
        note += f" Empty: {default}."
    return note
