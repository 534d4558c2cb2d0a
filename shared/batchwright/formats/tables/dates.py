"""Dates and durations as people type them, turned into ISO 8601."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from batchwright.formats.tables.sheets import CellError
from batchwright.problem.clock import SECONDS as UNIT_SECONDS
from batchwright.problem.clock import parse_instant

DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's dates
ENGLISH = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
GERMAN = {"jän": 1, "mär": 3, "mrz": 3, "mae": 3, "mai": 5, "okt": 10, "dez": 12}
OTHERS = {"ene": 1, "gen": 1, "fev": 2, "mrt": 3, "abr": 4, "avr": 4, "mag": 5, "mei": 5, "giu": 6}
OTHERS |= {"lug": 7, "ago": 8, "set": 9, "ott": 10, "out": 10, "dic": 12}
MONTHS = {name: month for month, name in enumerate(ENGLISH, 1)} | GERMAN | OTHERS
SECONDS = {"second": 1, **UNIT_SECONDS, "week": 7 * UNIT_SECONDS["day"]}
UNIT_WORDS = {
    spelling: unit
    for unit, short in (("second", "s sec"), ("minute", "min"), ("hour", "h hr"), ("day", "d"))
    for stem in (unit, *short.split())
    for spelling in (stem, f"{stem}s")
} | {
    "minuten": "minute",
    **dict.fromkeys(("std", "stunde", "stunden"), "hour"),
    **dict.fromkeys(("tag", "tage", "tagen"), "day"),
    **dict.fromkeys(("week", "weeks", "wks", "woche", "wochen"), "week"),
}
ISO_INSTANT = re.compile(r"\d{4}-\d\d-\d\d|(\d{4}-\d\d-\d\d|\d{8})T.+")
# As ERPs write them. Even as minutes, the least of these would be 38 years.
PACKED = re.compile(r"(20\d{6})(\d{4}|\d{6})?")
ISO_DURATION = re.compile(r"[-+]?P[\d.,YMWDTHS]+", re.IGNORECASE)
CLOCK = re.compile(
    r"(?:[T ]|, | at )(?P<hour>\d{1,2})(?=:| ?[ap]\.?m)(?::(?P<minute>\d\d))?"
    r"(?::(?P<second>\d\d)(?:[.,]\d+)?)?(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: Uhr)? ?(?P<offset>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
TIME_WITHOUT_COLON = re.compile(r"(\d\d|\d(?=\.))\.?(\d\d)(?:\.?(\d\d))?(?: Uhr)?")
WEEKDAY = re.compile(r"^(mo|tue|wed|thu|fr|sa|sun|di|mi|do|so)[a-z]*\.?,? ", re.IGNORECASE)
YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,2})\.?")
YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
MONTH = r"(?P<month>[a-zä]{3})[a-z]{0,6}"
WORDED = [
    re.compile(rf"{first}[-/., ]*{second}[-/., ]+(?P<year>\d{{4}}|\d\d)", re.IGNORECASE)
    for first, second in ((DAY, MONTH), (MONTH, DAY))
]


def split_clock(text: str) -> tuple[str, re.Match[str] | None]:
    text = WEEKDAY.sub("", " ".join(text[:80].split()))
    clock = CLOCK.search(text)
    return (text[: clock.start()].rstrip(", ") if clock else text), clock


def order_shown_by(value: Any) -> str | None:
    """Whether a cell proves its file to put the "day" or the "month" first."""
    match = YEAR_LAST.fullmatch(split_clock(value)[0]) if isinstance(value, str) else None
    if match is None or match[2] == "." or (int(match[1]) > 12) == (int(match[3]) > 12):
        return None
    return "day" if int(match[1]) > 12 else "month"


def read_instant(value: Any, first: str | None, stated: str | None = None) -> str | None:
    """The instant in a cell, or None if it does not look like one.

    `first` is what other cells show to come first. `stated`, such as "dmy", allows no other order.
    """
    if isinstance(value, datetime):
        # A spreadsheet's date is a float, and 06:00 may come back as 05:59:59.999.
        return (value + timedelta(seconds=0.5)).replace(microsecond=0).isoformat()
    if isinstance(value, date):
        return f"{value.isoformat()}T00:00:00"
    if packed := PACKED.fullmatch(f"{value:.15g}" if isinstance(value, float) else str(value)):
        with suppress(ValueError):
            return parse_instant(f"{packed[1]}T{packed[2] or '00'}").isoformat()
    if not isinstance(value, str):
        return None
    if ISO_INSTANT.fullmatch(value):
        with suppress(ValueError):
            parse_instant(value)
            return value
    day, clock = split_clock(value)
    try:
        found = stated_day(day, stated) or read_day(day, first)
        return on_day(found, clock) if found else None
    except CellError:
        raise
    except (ValueError, OverflowError):
        order = f", read as {stated}" if stated else ""
        raise CellError(f'there is no such date or time as "{value}"{order}.') from None


def stated_day(text: str, stated: str | None) -> date | None:
    match = YEAR_LAST.fullmatch(text)
    if match is None or stated not in ("dmy", "mdy", "ymd"):
        return None
    parts = dict(zip(stated, (match[1], match[3], match[4]), strict=True))
    return date(full_year(parts["y"]), int(parts["m"]), int(parts["d"]))


def read_day(text: str, first: str | None) -> date | None:
    if match := YEAR_FIRST.fullmatch(text):
        return date(*map(int, match.groups()))
    if match := YEAR_LAST.fullmatch(text):
        one, other, year = int(match[1]), int(match[3]), full_year(match[4])
        first = "day" if match[2] == "." or one == other else order_shown_by(text) or first
        if first is None:
            message = (
                f'"{text}" is ambiguous: {date(year, other, one):%d %B} or '
                f"{date(year, one, other):%d %B}? Write it as {year}-MM-DD."
            )
            raise CellError(message, "ambiguous")
        return date(year, other, one) if first == "day" else date(year, one, other)
    for pattern in WORDED:
        if (match := pattern.fullmatch(text)) and match["month"].lower() in MONTHS:
            month = MONTHS[match["month"].lower()]
            return date(full_year(match["year"]), month, int(match["day"]))
    return None


def lost_date(value: Any, start: datetime | None) -> date | None:
    """The date that a number stands for, if it is a count of days since 1900 near the start's."""
    if (
        start
        and isinstance(value, int | float)
        and abs(value - (start.date() - DAY_ZERO).days) < 400
    ):
        return DAY_ZERO + timedelta(days=int(value))
    return None


def full_year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def on_day(day: date, clock: re.Match[str] | None) -> str:
    """The instant at which a clock shows this on that day. 24:00 is the midnight that ends it."""
    if clock is None:
        return f"{day.isoformat()}T00:00:00"
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if (hour, minute, second, clock["half"]) == (24, 0, 0, None):
        day, hour = day + timedelta(days=1), 0
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"].lower() == "p" else 0)
    offset = clock["offset"] or ""
    if offset:
        digits = offset[1:].replace(":", "").ljust(4, "0")
        offset = "Z" if offset.isalpha() else f"{offset[0]}{digits[:2]}:{digits[2:]}"
    return datetime.combine(day, time(hour, minute, second)).isoformat() + offset


def time_of_day(value: Any) -> str | None:
    """What a cell of a time column shows, as in "16:00:00". None if it is no time of day."""
    if isinstance(value, float) and 0 < value < 1:  # a spreadsheet's time that lost its format
        value = timedelta(days=value)
    if type(value) is int and value >= 600:  # 0600 or 060000, without its first zero
        value = f"{value:0{4 if value < 10_000 else 6}d}"
    if isinstance(value, str) and (dotted := TIME_WITHOUT_COLON.fullmatch(value)):
        value = ":".join(dotted.groups("00"))
    if isinstance(value, str) and clock_seconds(value) is None:
        return value if CLOCK.fullmatch(f" {value}") else None
    seconds = clock_seconds(value)
    if seconds is None or seconds > SECONDS["day"] or re.search(r":[6-9]\d", str(value)):
        return None
    return f"{int(seconds // 3600):02d}:{int(seconds // 60 % 60):02d}:{int(seconds % 60):02d}"


def is_date(cell: Any) -> bool:
    try:
        return read_instant(cell, "day") is not None
    except CellError:
        return True


def is_bare_date(value: Any) -> bool:
    """Whether a date comes with no time of day. A spreadsheet gives such a date as midnight."""
    if isinstance(value, datetime):
        return value.time() == time.min
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    if packed := PACKED.fullmatch(text):
        return not packed[2]
    return split_clock(text)[1] is None and not re.search(r"\dT\d", text)


def clock_seconds(value: Any) -> float | None:
    """The length of a cell that shows 1:30, which a spreadsheet takes for hours and minutes."""
    if isinstance(value, datetime) and value.year <= 1900:
        value -= datetime(1899, 12, 31)  # 24:00 or more, in a cell formatted as a time of day
    if isinstance(value, timedelta):
        return round(value.total_seconds())
    if isinstance(value, time):
        return round(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
    if isinstance(value, str) and (match := re.fullmatch(r"(\d{1,5}):(\d\d)(?::(\d\d))?", value)):
        return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
    return None


def iso_duration(seconds: float) -> str:
    minutes, rest = divmod(round(abs(seconds), 3), 60)
    parts = ((minutes // 60, "H"), (minutes % 60, "M"), (rest, "S"))
    text = "".join(f"{round(count, 3):.12g}{letter}" for count, letter in parts if count)
    return f"{'-' if seconds < 0 else ''}PT{text or '0S'}"
