"""Names that are unknown, or given twice."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from batchwright.problem.draft import by_name, entries, flows, recipes
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON
from batchwright.problem.wording import shown, unknown_name

_KINDS = ("material", "unit", "task", "resource", "cleaning", "order", "tank")
_SIDE = "task or family"

Mention = tuple[str, str | None]  # a path, and the name that stands there


def name_errors(draft: JSON) -> Iterator[Finding]:
    yield from _given_twice(draft)
    yield from _ambiguous_sides(draft)
    known = _known_names(draft)
    for kind, (path, name) in _references(draft):
        if name is not None and kind in known and name not in known[kind]:
            yield Finding(path, "unknown_name", unknown_name(kind, name, known[kind]))


def _known_names(draft: JSON) -> dict[str, Collection[str]]:
    """By kind. A list that could not be read at all is no evidence against any name."""
    known: dict[str, Collection[str]] = {
        kind: by_name(draft, f"{kind}s") for kind in _KINDS if f"{kind}s" in draft
    }
    if "task" in known:
        families = [task["family"] for task in draft["tasks"] if task.get("family")]
        known[_SIDE] = dict.fromkeys([*known["task"], *families, "*"])
    return known


def _listed(entry: JSON, key: str, path: str) -> Iterator[Mention]:
    for index, name in enumerate(entry.get(key) or ()):
        yield f"{path}/{key}/{index}", name


def _column(rows: Iterable[tuple[str, JSON]], key: str) -> Iterator[Mention]:
    return ((f"{path}/{key.rstrip('_')}", row.get(key)) for path, row in rows)


def _name_lists(draft: JSON) -> Iterator[tuple[str, Iterator[Mention]]]:
    """The lists in which a name may stand only once."""
    for path, task in entries(draft, "tasks"):
        yield "unit", _column(entries(task, "runs_on", path), "unit")
    for path, rule in entries(draft, "changeovers"):
        yield "unit", _listed(rule, "units", path)
        yield "cleaning", _listed(rule, "cleanings", path)
    for path, tank in entries(draft, "tanks"):
        yield "material", _listed(tank, "materials", path)
        yield "unit", _listed(tank, "fed_by", path)
        yield "unit", _listed(tank, "feeds", path)


def _columns(draft: JSON) -> Iterator[tuple[str, Iterator[Mention]]]:
    yield "task", _column(entries(draft, "units"), "last_task")
    for path, recipe in recipes(draft):
        yield "material", _column(flows(recipe, path), "material")
        yield "resource", _column(entries(recipe, "uses", path), "resource")
    yield from _name_lists(draft)
    yield _SIDE, _column(entries(draft, "changeovers"), "from_")
    yield _SIDE, _column(entries(draft, "changeovers"), "to")
    yield "material", _column(entries(draft, "orders"), "material")
    yield "material", _column(entries(draft, "receipts"), "material")
    holdings = (
        (f"{path}/holds", tank.get("holds") or {}) for path, tank in entries(draft, "tanks")
    )
    yield "material", _column(holdings, "material")
    yield "unit", _column(entries(draft, "pinned"), "unit")
    yield "task", _column(entries(draft, "pinned"), "task")


def _references(draft: JSON) -> Iterator[tuple[str, Mention]]:
    return ((kind, mention) for kind, column in _columns(draft) for mention in column)


def _given_twice(draft: JSON) -> Iterator[Finding]:
    for kind in _KINDS:
        yield from _repeats(kind, _column(entries(draft, f"{kind}s"), "name"), "Rename or remove")
    for kind, mentions in _name_lists(draft):
        yield from _repeats(kind, mentions, "Remove")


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
