"""Days of the week and times of day, as a planner types a shift."""

from __future__ import annotations

import re
from typing import Any

from batchwright.formats.tables import dates
from batchwright.formats.tables.sheets import CellError

DAY_WORDS = {
    **dict.fromkeys(("weekdays", "weekday", "workdays"), "Mon-Fri"),
    **dict.fromkeys(("weekend", "weekends", "wochenende"), "Sat-Sun"),
    **dict.fromkeys(("daily", "all", "everyday", "täglich"), "Mon-Sun"),
    **{"montag": "Mon", "dienstag": "Tue", "mittwoch": "Wed", "donnerstag": "Thu"},
    **{"freitag": "Fri", "samstag": "Sat", "sonntag": "Sun"},
    **{"di": "Tue", "mi": "Wed", "do": "Thu", "so": "Sun"},
}
RUN = re.compile(r"\.?(?: ?(?:[-–—]|\.\.+) ?| (?:to|through|thru|bis) )", re.IGNORECASE)
APART = re.compile(r"(?:[ ,;/&+]|\b(?:and|und)\b)+", re.IGNORECASE)
ALL_DAYS = re.compile(r"\b(?:every|all) days?\b", re.IGNORECASE)


def read_days(text: str) -> list[str]:
    """The days and runs of days in "Mon - Thu, Sat". The schema judges each."""
    runs = RUN.sub("-", ALL_DAYS.sub("daily", " ".join(text[:200].split())))
    return [
        "-".join(DAY_WORDS.get(end.lower().rstrip("."), end) for end in run.split("-"))
        for run in APART.split(runs)
        if run
    ]


def read_time_of_day(value: Any) -> str:
    """A time of day as "06:00", from a spreadsheet's time, 6:00, 6, 6 am, 06.00 or 0600."""
    text = f"{value:g}" if isinstance(value, float) else str(value)
    if text == "1" or (isinstance(value, str) and re.fullmatch(r"0[.,]\d+", text)):
        message = f'"{text}" may be a time that has lost its format. Write it like 01:00 or 24:00.'
        raise CellError(message, "ambiguous")
    if hour := re.fullmatch(r"(\d\d?) ?(?:h|Uhr)?", text):
        value = f"{hour[1]}:00"
    clock = dates.time_of_day(value)
    if clock and not re.fullmatch(r"[\d:]+", clock):  # with am or pm
        instant = dates.read_instant(f"2000-01-01 {clock}", None) or ""
        clock = instant[11:] if len(instant) == len("2000-01-01T06:00:00") else None
    if clock is None:
        raise CellError(f'"{text[:40]}" is not a time of day such as 06:00 or 22:30.')
    return clock.removesuffix(":00")
