"""What the schemas declare about each key, for all that is derived from them.

A key's type, help, default and direction of rounding stand once, in `schemas`. The grid, the
check of names, the tables' columns and the manual's tests read them here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from batchwright.problem.fields import Items, Pairs, Record, Rounding
from batchwright.problem.model import JSON


class Key(NamedTuple):
    """One key of an object in the document."""

    name: str  # as it is written
    attribute: str  # as it is loaded: `from` is `from_`
    kind: str  # of its value, or of each entry if it is a list: a field's `kind`
    help: str
    required: bool
    default: Any  # None where it has none
    many: bool  # it is a list
    choices: tuple[str, ...]
    refers_to: str  # the kind of thing that it names, such as "unit", or ""
    rounds: Rounding | Mapping[str, Rounding] | None  # a mapping is by the list that it stands in
    schema: type[Record] | None  # of a part
    entry: str  # the kind of the values of pairs


@cache
def keys_of(schema: type[Record]) -> dict[str, Key]:
    """The keys of one kind of object, by name, in the order of their declaration."""
    keys = (_key(attribute, field) for attribute, field in schema().fields.items())
    return {key.name: key for key in keys}


def _key(attribute: str, field: Any) -> Key:
    value: Any = field.inner if isinstance(field, Items) else field
    return Key(
        name=field.data_key or attribute,
        attribute=attribute,
        kind=value.kind,
        help=field.metadata.get("description", ""),
        required=field.required,
        default=None if field.required or callable(field.load_default) else field.load_default,
        many=isinstance(field, Items),
        choices=tuple(value.choices),
        refers_to=value.refers_to,
        rounds=value.rounds,
        schema=value.record,
        entry=getattr(value.entry, "kind", "") if isinstance(value, Pairs) else "",
    )


class Place(NamedTuple):
    """Where a key stands in a loaded document."""

    path: str  # of the object that has it
    owner: JSON
    key: Key
    within: str  # the key under which that object stands, such as "inputs"


def places(
    schema: type[Record],
    draft: JSON,
    wanted: Callable[[Key], object],
    path: str = "",
    within: str = "",
) -> Iterator[Place]:
    """Each wanted key that has a value, at any depth. `wanted` is a module's own function."""
    for key in _leading_to(schema, wanted):
        if (value := draft.get(key.attribute)) is None:
            continue
        if key.schema is None:
            yield Place(path, draft, key, within)
        elif key.many:
            for index, part in enumerate(value):
                yield from places(
                    key.schema, part or {}, wanted, f"{path}/{key.name}/{index}", key.name
                )
        else:
            yield from places(key.schema, value, wanted, f"{path}/{key.name}", key.name)


@cache
def _leading_to(schema: type[Record], wanted: Callable[[Key], object]) -> list[Key]:
    return [
        key
        for key in keys_of(schema).values()
        if (_leading_to(key.schema, wanted) if key.schema else wanted(key))
    ]
