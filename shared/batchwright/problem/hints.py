"""What to write in place of a text that was meant as a number or a time."""

from __future__ import annotations

import re

_ISO = {"min": "PT{}M", "h": "PT{}H", "d": "P{}D", "s": "PT{}S", "w": "P{}W"}
_WORDED = re.compile(
    r"(\d+(?:\.\d+)?) ?(?:(min)(?:ute)?s?|(h)(?:(?:ou)?rs?)?|(d)(?:ays?)?|(s)(?:ec(?:ond)?s?)?"
    r"|(w)(?:eeks?)?)\.?"
)
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)")
_DATE = re.compile(r"\d+[-./]\d+[-./]|\d+/\d|\b(jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov|dec)")
_SEPARATED = re.compile(r"[-+]?\d[\d.]*([,' ’][\d.]+)+")
_PERCENT = re.compile(r"(\d+(?:\.\d+)?) ?%")
NO_SEPARATORS = "Write a number with no separators and a point for decimals, as in 12000 or 1.5."


def number_hint(text: str) -> str:
    text = text[:60].strip()
    if _SEPARATED.fullmatch(text):
        return NO_SEPARATORS
    if share := _PERCENT.fullmatch(text):
        return f"Write it as {float(share[1]) / 100:.12g}."
    return "Write it without quotes or a unit."


def as_iso_duration(text: str, *, or_instant: bool) -> str | None:
    """The ISO 8601 duration that a text seems to mean, or None.

    PT90M for 90 min. Where an instant will do, 6:00 is more likely a time of day.
    """
    if worded := _WORDED.fullmatch(text.lower()):
        return _ISO[next(filter(None, worded.groups()[1:]))].format(worded[1])
    clock = None if or_instant else _CLOCK.fullmatch(text)
    return f"PT{int(clock[1])}H{int(clock[2])}M" if clock else None


def looks_like_date(text: str) -> bool:
    return bool(_DATE.search(text.lower()) or _CLOCK.search(text))
