"""What the labels and the cells of a changeover matrix mean."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from batchwright.formats.source import JSON
from batchwright.formats.tables.cells import NOTHING, Habits, read_cell, read_text
from batchwright.formats.tables.sheets import CellError

FORBIDDEN = ("x", "forbidden", "never", "not allowed")
QUALITY = re.compile(r"(?:q|quality) ?(\d{1,6})", re.IGNORECASE)
COST = re.compile(r"cost:? ?(.+)", re.IGNORECASE)


class Vocabulary:
    def __init__(
        self, tasks: Collection[str], families: Collection[str], cleanings: Collection[str]
    ) -> None:
        self.tasks, self.cleanings = tasks, cleanings
        self.labels = {"*", *tasks, *families}
        self.alike: dict[str, list[str]] = {}
        for label in self.labels:
            self.alike.setdefault(loosely(label), []).append(label)

    def label(self, value: Any) -> str | None:
        """The task or family that a heading names. As in any heading, case does not count."""
        try:
            text = read_text(value)
        except CellError:
            return None
        alike = self.alike.get(loosely(text), [])
        return text if text in self.labels else alike[0] if len(alike) == 1 else None


def loosely(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())


def is_filler(value: Any, task: bool) -> bool:
    """What people put on the diagonal for "nothing to say"."""
    return str(value).lower() == "x" or (task and str(value) in ("0", "0.0"))


def ways_across(value: Any, costs: bool, remark: str, words: Vocabulary, habits: Habits) -> JSON:
    parts = re.split(r";|\n| or ", value) if isinstance(value, str) else [value]
    ways: JSON = {}
    for part in [value] if value in words.cleanings else parts:
        text = part.strip() if isinstance(part, str) else None
        if text in words.cleanings:
            ways.setdefault("cleanings", []).append(text)
        elif text is None or (text and text.lower() not in NOTHING):
            key, way = one_way(text or part, costs, remark, habits)
            if key in ways:
                raise CellError(f'this cell gives "{key}" twice.')
            ways[key] = way
    return ways


def one_way(part: Any, costs: bool, remark: str, habits: Habits) -> tuple[str, Any]:
    if isinstance(part, str):
        if part.lower() in FORBIDDEN:
            return "forbidden", True
        if match := QUALITY.fullmatch(part):
            return "quality", {"batches": int(match[1])}
        if match := COST.fullmatch(part):
            return "cost", read_cell(match[1], "number", habits)
        if not re.search(r"\d", part):
            raise CellError(
                f'"{part[:40]}" is not a way across. Write a number, "cost 200", the name of a '
                'cleaning, "Q3" for a quality run of 3 batches, or "x" for forbidden.'
            )
    if costs:
        return "cost", read_cell(part, "number", habits)
    return "duration", read_cell(part, "duration", habits, remark)
