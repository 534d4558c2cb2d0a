"""A loaded document that may still have faults.

A value that the schema refused is absent; one that was left out has its default, often None.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from batchwright.problem.model import JSON


def entries(parent: JSON, key: str, path: str = "") -> Iterator[tuple[str, JSON]]:
    """The objects of a list, each with its path."""
    for index, entry in enumerate(parent.get(key) or ()):
        yield f"{path}/{key}/{index}", entry


def by_name(draft: JSON, key: str) -> dict[str, JSON]:
    return {entry["name"]: entry for _, entry in entries(draft, key) if "name" in entry}


def recipes(draft: JSON) -> Iterator[tuple[str, JSON]]:
    """Tasks and cleanings, which both have flows and uses."""
    yield from entries(draft, "tasks")
    yield from entries(draft, "cleanings")


def flows(recipe: JSON, path: str) -> Iterator[tuple[str, JSON]]:
    yield from entries(recipe, "inputs", path)
    yield from entries(recipe, "outputs", path)


def size_time(mode: JSON, size: str) -> Fraction:
    """What a size adds to the duration of an entry of `runs_on`. `size` is one of its keys."""
    return Fraction(mode.get("duration_per_size") or 0) * Fraction(str(mode.get(size) or 0))


def given(entry: JSON, key: str) -> bool:
    """Whether the user wrote this optional key, rightly or not."""
    return key not in entry or entry[key] is not None


def exceeds(value: float | None, limit: float | None) -> bool:
    return value is not None and limit is not None and value > limit
