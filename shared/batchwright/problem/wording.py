"""Names, numbers and suggestions as messages spell them."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import SupportsFloat
from unicodedata import normalize

_LISTED = 8
_COMPARED = 200
_SMALLER = {"day": ("hour", 24), "hour": ("minute", 60), "minute": ("second", 60)}


def number(value: SupportsFloat) -> str:
    if 1e-13 < abs(float(value)) < 1e-3:  # a dose may be a microgram, counted in kg
        return f"{float(value):.4g}"
    return f"{round(float(value), 6) + 0.0:.12g}"


def span(value: SupportsFloat, time_unit: str) -> str:
    """A length of time, such as "2 hours", and "2 minutes" for a thirtieth of one."""
    length, unit = float(value), time_unit
    if abs(length) < 1 or round(length, 2) != round(length, 6):
        while length and unit in _SMALLER:
            unit, parts = _SMALLER[unit]
            length *= parts
            if round(length) and abs(length - round(length)) < 1e-6:
                return counted(round(length), unit)
    return counted(value, time_unit)


def counted(value: SupportsFloat, one: str, many: str | None = None) -> str:
    text = number(value)
    return f"{text} {one if text == '1' else many or one + 's'}"


def shown(value: object) -> str:
    """A user's value, quoted and cut short."""
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and abs(value) > 10**60:
        return "a number of over 60 digits"
    text = json.dumps(value, ensure_ascii=False, default=repr)
    text = text.encode(errors="backslashreplace").decode()
    return text if len(text) <= 80 else text[:77] + "..."


def listed(words: Iterable[str], last: str = "and") -> str:
    *others, final = list(words) or ["none"]
    if len(others) >= _LISTED:
        others, final = others[: _LISTED - 1], f"{len(others) - _LISTED + 2} more"
    return f"{', '.join(others)} {last} {final}" if others else final


def suggestion(word: str, known: Collection[str], otherwise: str = "") -> str:
    """The nearest known name as a question, or else what there is to choose from."""
    word = word[:60].casefold()
    folded = {name[:60].casefold(): name for name in known}
    candidates = list(folded)
    if len(candidates) > _COMPARED:
        letters = set(word)
        candidates.sort(key=lambda name: len(letters.symmetric_difference(name)))
    near = get_close_matches(word, candidates[:_COMPARED], n=1)
    if near:
        return f"Did you mean {shown(folded[near[0]])}?"
    if not known:
        return otherwise
    return f"Choose from {listed(map(shown, known), 'or')}. {otherwise}".strip()


def unknown_name(kind: str, name: str, known: Collection[str]) -> str:
    way_out = suggestion(name, known) or f"The problem has no {kind}; add it first."
    if normalize("NFKC", name) in (normalize("NFKC", other) for other in known):
        way_out += " They look alike, but a space or letter is encoded otherwise. Copy the name."
    return f"no {kind} is named {shown(name)}. {way_out}"


def too_many(count: int, most: int) -> str:
    return (
        f"{count:,} entries are past the limit of {most:,}. Leave some out, or split the problem."
    )


def sentence(words: str) -> str:
    """The words with a capital and a full stop. They must not begin with a user's name."""
    return f"{words[:1].upper()}{words[1:]}."


def percent(share: float) -> str:
    return f"{round(100 * share)} %"
