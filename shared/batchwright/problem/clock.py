"""Times and durations as exact numbers of the problem's time unit."""

from __future__ import annotations

import re
from bisect import bisect_left
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

import isodate

from batchwright.problem.hints import as_iso_duration, looks_like_date
from batchwright.problem.wording import number, shown

SECONDS = {"minute": 60, "hour": 3600, "day": 86400}
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MICROSECOND = timedelta(microseconds=1)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d{8}T")
# Python takes the fraction of an hour or a minute for one of a second, and a date's offset for a
# time of day.
_MISREAD = re.compile(r"(\d{4}-\d\d-\d\d|\d{8})([-+]|.\d\d(:?\d\d)?[.,])")


def exact(value: float) -> Fraction:
    """The number that was meant: 0.1 is a tenth, and 0.3333333333 hours are 20 minutes."""
    if isinstance(value, int):
        return Fraction(value)
    ticks = round(value * 86400)
    if ticks and abs(value * 86400 - ticks) < 1e-4:
        return Fraction(ticks, 86400)
    return Fraction(repr(float(value)))


def plain(value: Fraction | float) -> float:
    """A number as JSON should show it: whole where it is whole."""
    return int(value) if value == int(value) else float(value)


def is_instant(text: str) -> bool:
    return bool(_DATE.match(text))


def parse_instant(text: str) -> datetime:
    readable = is_instant(text) and not _MISREAD.match(text)
    try:
        moment = datetime.fromisoformat(text) if readable else None
    except ValueError:
        moment = None
    if moment is None:
        raise ValueError(
            f'{shown(text)} is not an ISO 8601 instant. Write it like "2026-03-02T06:00:00+01:00".'
        )
    if not 1900 <= moment.year <= 9000:
        raise ValueError(
            f"{shown(text)} is outside the years 1900 to 9000. Give the real date, or leave it out."
        )
    return moment


def localise(moment: datetime, zone: tzinfo) -> datetime:
    """A clock time in its zone, unless a daylight-saving change skips or repeats it.

    Midnight stands for the beginning of its day, which in some zones is at 01:00 once a year.
    """
    if moment.tzinfo:
        return moment
    first, second = moment.replace(tzinfo=zone), moment.replace(tzinfo=zone, fold=1)
    if first.utcoffset() == second.utcoffset():
        return first
    if moment.time() == datetime.min.time():
        return first.astimezone(UTC).astimezone(zone)
    text = moment.isoformat()
    if first.astimezone(UTC) > second.astimezone(UTC):
        raise ValueError(f"the clocks of {zone} skip {text}. Give a time before or after the gap.")
    raise ValueError(
        f"the clocks of {zone} show {text} twice. "
        f'Write "{first.isoformat()}" or "{second.isoformat()}".'
    )


class ClockChange(NamedTuple):
    """A change to or from daylight saving time."""

    at: Fraction  # within an hour after it
    shift: Fraction  # positive where the clocks go forward


@dataclass(frozen=True)
class Clock:
    """The problem's unit of time, and the instant and zone of its time 0, if it has them."""

    unit: str = "hour"
    start: datetime | None = None  # always with an offset
    zone: str | None = None

    @property
    def tzinfo(self) -> tzinfo:
        """For clock times and for display: the zone, or else the offset of `start`."""
        if self.zone:
            return ZoneInfo(self.zone)
        offset = self.start.utcoffset() if self.start else None
        return timezone(offset) if offset else UTC

    def instant(self, time: Fraction | float) -> datetime | None:
        """What the plant's clock shows at a time. None without `start`, or beyond any calendar."""
        if self.start is None:
            return None
        try:
            elapsed = timedelta(seconds=round(float(time) * SECONDS[self.unit], 3))
            return (self.start.astimezone(UTC) + elapsed).astimezone(self.tzinfo)
        except OverflowError:
            return None

    def moment(self, time: Fraction) -> str:
        """A time in words: on the plant's clock if it has one, or else such as "hour 6"."""
        if instant := self.instant(time):
            return f"{instant:%Y-%m-%d %H:%M:%S}".removesuffix(":00")
        return f"{self.unit} {number(time)}"

    def clock_change(self, until: Fraction) -> ClockChange | None:
        """The first clock change between time 0 and `until`, looking no more than a year ahead."""
        if not (self.start and self.zone):
            return None
        hour = Fraction(SECONDS["hour"], SECONDS[self.unit])

        def shift(hours: int) -> Fraction:
            return self._offset(min(hours * hour, until)) - self._offset(Fraction(0))

        week = 7 * 24
        for end in range(week, min(int(until / hour), 53 * week) + week + 1, week):
            if shift(end):
                hours = bisect_left(range(end), True, end - week, key=lambda h: bool(shift(h)))
                return ClockChange(min(hours * hour, until), shift(hours))
        return None

    def iso_duration(self, length: Fraction) -> str:
        text: str = isodate.duration_isoformat(
            timedelta(seconds=float(length * SECONDS[self.unit]))
        )
        return text

    def years(self, time: Fraction) -> Fraction:
        return time * SECONDS[self.unit] / (365 * SECONDS["day"])

    def read_instant(self, text: str) -> Fraction:
        moment = parse_instant(text)
        if self.start is None:
            raise ValueError(
                f"{shown(text)} is a date, but the problem does not say when time 0 is. "
                f"Set time.start, or give a number of {self.unit}s."
            )
        # Python subtracts within one zone by the wall clock, so go through UTC.
        moment = localise(moment, self.tzinfo).astimezone(UTC)
        return self._in_units(moment - self.start.astimezone(UTC))

    def first_showing(self, clock_time: datetime) -> Fraction:
        """When the plant's clock first shows a time, or jumps over it."""
        assert self.start is not None
        zone = self.tzinfo
        moment, other = (clock_time.replace(tzinfo=zone, fold=n).astimezone(UTC) for n in (0, 1))
        if other < moment:
            jump = bisect_left(
                range(int((moment - other).total_seconds())),
                clock_time,
                key=lambda n: (other + timedelta(seconds=n)).astimezone(zone).replace(tzinfo=None),
            )
            moment = other + timedelta(seconds=jump)
        return self._in_units(moment - self.start.astimezone(UTC))

    def read_duration(self, text: str, *, or_instant: bool = False) -> Fraction:
        try:
            length = isodate.parse_duration(text) if re.search(r"\d", text) else None
        except (ValueError, ArithmeticError):
            length = None
        if length is None:
            raise ValueError(f"{shown(text)} is not a time. {self._way_out(text, or_instant)}")
        if not isinstance(length, timedelta):
            raise ValueError(
                f"{shown(text)} counts months or years, which vary in length. "
                'Give days or hours; minutes come after a T, as in "PT20M".'
            )
        return self._in_units(length)

    def _way_out(self, text: str, or_instant: bool) -> str:
        if meant := as_iso_duration(text, or_instant=or_instant):
            return f'Write "{meant}", or a plain number of {self.unit}s.'
        instant = f"{self.start:%Y-%m-%dT%H:%M}" if self.start else "2027-03-01T06:00"
        if or_instant and looks_like_date(text):
            needs = "" if self.start else ", with time.start set"
            return f'Write a date like "{instant}"{needs}.'
        example = instant if or_instant and self.start else "PT20M"
        return f'Give a number of {self.unit}s, without quotes, or ISO 8601 such as "{example}".'

    def _offset(self, time: Fraction) -> Fraction:
        instant = self.instant(time)
        return self._in_units((instant and instant.utcoffset()) or timedelta())

    def _in_units(self, length: timedelta) -> Fraction:
        return Fraction(length // _MICROSECOND, SECONDS[self.unit] * 1_000_000)
