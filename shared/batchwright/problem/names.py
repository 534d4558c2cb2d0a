"""Names that are unknown, or given twice."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from batchwright.problem.declared import Key, Place, places
from batchwright.problem.draft import by_name, entries
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON
from batchwright.problem.schemas import ProblemSchema
from batchwright.problem.wording import shown, unknown_name

_KINDS = ("material", "unit", "task", "resource", "cleaning", "order", "tank", "calendar")
_SIDE = "task or family"

Mention = tuple[str, str | None]  # a path, and the name that stands there


def name_errors(draft: JSON) -> Iterator[Finding]:
    references = list(places(ProblemSchema, draft, _refers))
    yield from _given_twice(draft, references)
    yield from _ambiguous_sides(draft)
    known = _known_names(draft)
    for place in references:
        kind = place.key.refers_to
        for path, name in _mentions(place):
            if name is not None and kind in known and name not in known[kind]:
                yield Finding(path, "unknown_name", unknown_name(kind, name, known[kind]))


def _known_names(draft: JSON) -> dict[str, Collection[str]]:
    """The names of each kind of thing. A kind whose list could not be read is left out."""
    known: dict[str, Collection[str]] = {
        kind: by_name(draft, f"{kind}s") for kind in _KINDS if f"{kind}s" in draft
    }
    if "task" in known:
        families = [task["family"] for task in draft["tasks"] if task.get("family")]
        known[_SIDE] = dict.fromkeys([*known["task"], *families, "*"])
    return known


def _refers(key: Key) -> bool:
    return bool(key.refers_to)


def _mentions(place: Place) -> list[Mention]:
    path, value = f"{place.path}/{place.key.name}", place.owner[place.key.attribute]
    if place.key.many:
        return [(f"{path}/{index}", name) for index, name in enumerate(value)]
    return [(path, value)]


def _column(rows: Iterable[tuple[str, JSON]], key: str) -> Iterator[Mention]:
    return ((f"{path}/{key}", row.get(key)) for path, row in rows)


def _given_twice(draft: JSON, references: Iterable[Place]) -> Iterator[Finding]:
    for kind in _KINDS:
        yield from _repeats(kind, _column(entries(draft, f"{kind}s"), "name"), "Rename or remove")
    for path, task in entries(draft, "tasks"):
        yield from _repeats("unit", _column(entries(task, "runs_on", path), "unit"), "Remove")
    for place in references:
        if place.key.many:
            yield from _repeats(place.key.refers_to, _mentions(place), "Remove")


def _repeats(kind: str, mentions: Iterable[Mention], remedy: str) -> Iterator[Finding]:
    first: dict[str, str] = {}
    for path, name in mentions:
        if name is not None and first.setdefault(name, path) != path:
            message = f"the {kind} {shown(name)} already stands at {first[name]}. {remedy} one."
            yield Finding(path, "duplicate_name", message)


def _ambiguous_sides(draft: JSON) -> Iterator[Finding]:
    tasks = by_name(draft, "tasks")
    for path, task in entries(draft, "tasks"):
        for key in ("name", "family"):
            if task.get(key) == "*":
                message = '"*" stands for every task in a changeover rule. Choose another name.'
                yield Finding(f"{path}/{key}", "reserved_name", message)
        if task.get("family") in tasks:
            message = (
                f"the family {shown(task['family'])} is named like a task, so a changeover rule "
                "could mean either. Rename the family."
            )
            yield Finding(f"{path}/family", "family_named_like_task", message)
