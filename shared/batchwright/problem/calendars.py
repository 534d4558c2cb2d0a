"""Calendars: from shifts and holidays on the plant's clock to the times at which each is open."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import groupby
from operator import itemgetter

from batchwright.problem import limits
from batchwright.problem.clock import DAYS, SECONDS, Clock
from batchwright.problem.draft import by_name, entries, given
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON, Interval, Opening, Problem, ResourcePeriod, Time

_MARGIN = 2  # days on either side: a shift may begin the day before, and a horizon may be mended

Edge = tuple[Fraction, int, int, str]  # a time, its change in shifts and in closures, and its path


def lay_calendars(draft: JSON, clock: Clock) -> None:
    """Give each calendar of the draft its `openings`, from the earliest running batch on."""
    days = _days(draft, clock)
    if _shift_count(draft, days) > limits.SHIFTS:
        days = []
    for path, calendar in entries(draft, "calendars"):
        calendar["openings"] = tuple(_openings(_edges(calendar, path, days, clock)))


def calendar_errors(draft: JSON, clock: Clock) -> Iterator[Finding]:
    if draft.get("calendars") and not given(draft["time"], "start"):
        message = (
            "a calendar follows the plant's clock, but the problem does not say when time 0 is. "
            'Set time.start, such as "2027-03-01T06:00", and time.zone.'
        )
        yield Finding("/time/start", "missing", message)
    if (count := _shift_count(draft, _days(draft, clock))) > limits.SHIFTS:
        message = (
            f"the calendars have {count:,} shifts within the horizon, past the limit of "
            f"{limits.SHIFTS:,}. Join shifts that follow one another, or shorten the horizon."
        )
        yield Finding("/calendars", "limit", message)
    openings = {name: len(each["openings"]) for name, each in by_name(draft, "calendars").items()}
    followers = (
        follower
        for _, resource in entries(draft, "resources")
        for follower in (resource, *resource.get("periods", ()))
    )
    count = sum(openings.get(follower.get("calendar", ""), 0) for follower in followers)
    if count > limits.RESOURCE_SHIFTS:
        message = (
            f"the resources follow {count:,} shifts in all, past the limit of "
            f"{limits.RESOURCE_SHIFTS:,}. Name fewer calendars in them, or shorten the horizon."
        )
        yield Finding("/resources", "limit", message)


def openings_of(problem: Problem, calendar: str) -> tuple[Opening, ...]:
    """When the calendar of this name is open."""
    return next(each.openings for each in problem.calendars if each.name == calendar)


def intervals_of(problem: Problem, period: ResourcePeriod) -> tuple[Interval, ...]:
    """When a resource's period holds."""
    if period.from_ is None or period.to is None:
        return openings_of(problem, period.calendar or "")
    return (Interval(period.from_, period.to),)


def closed_steps(openings: Iterable[Opening], grid: Time, first: int = 0) -> frozenset[int]:
    """The periods from `first` on that are closed, wholly or in part."""
    closed = set(range(first, grid.periods))
    for opening in openings:
        steps = range(max(grid.up(opening.from_), first), min(grid.down(opening.to), grid.periods))
        closed.difference_update(steps)
    return frozenset(closed)


def _days(draft: JSON, clock: Clock) -> list[date]:
    if not draft.get("calendars"):
        return []
    earliest = min([Fraction(0), *(pin.get("start", 0) for _, pin in entries(draft, "pinned"))])
    horizon, day = draft["time"]["horizon"], Fraction(SECONDS["day"], SECONDS[clock.unit])
    if clock.years(max(horizon, -earliest)) > limits.YEARS:
        return []  # refused elsewhere
    first = clock.instant(earliest - _MARGIN * day)
    count = int((horizon - earliest) / day) + 2 * _MARGIN + 1
    return [first.date() + timedelta(days=n) for n in range(count)] if first else []


def _shift_count(draft: JSON, days: list[date]) -> int:
    shifts = sum(len(calendar.get("open") or ()) for _, calendar in entries(draft, "calendars"))
    return shifts * len(days)


def _edges(calendar: JSON, path: str, days: list[date], clock: Clock) -> Iterator[Edge]:
    def at(day: date, after_midnight: timedelta = timedelta()) -> Fraction:
        return clock.first_showing(datetime.combine(day, time()) + after_midnight)

    if days and not calendar.get("open"):
        yield from ((at(days[0]), 1, 0, path), (at(days[-1], timedelta(days=1)), -1, 0, path))
    for where, shift in entries(calendar, "open", path):
        if not {"days", "from_", "to"} <= shift.keys():
            continue
        begins, ends = _after_midnight(shift["from_"]), _after_midnight(shift["to"])
        if ends <= begins:
            ends += timedelta(days=1)
        weekdays = {name for names in shift["days"] for name in names or ()} or set(DAYS)
        for day in days:
            if DAYS[day.weekday()] in weekdays:
                yield at(day, begins), 1, 0, f"{where}/from"
                yield at(day, ends), -1, 0, f"{where}/to"
    for where, closure in entries(calendar, "closed", path):
        if {"from_", "to"} <= closure.keys() and closure["from_"] < closure["to"]:
            yield from ((closure["from_"], 0, 1, where), (closure["to"], 0, -1, where))


def _after_midnight(time_of_day: str) -> timedelta:
    hours, minutes, *seconds = map(int, time_of_day.split(":"))
    return timedelta(hours=hours, minutes=minutes, seconds=sum(seconds))


def _openings(edges: Iterable[Edge]) -> Iterator[Opening]:
    """A sweep over the edges. It is open while some shift is on and no closure is."""
    shifts = closures = 0
    opened: tuple[Fraction, str] | None = None
    for moment, group in groupby(sorted(edges, key=itemgetter(0)), key=itemgetter(0)):
        together = list(group)
        shifts += sum(edge[1] for edge in together)
        closures += sum(edge[2] for edge in together)
        is_open = shifts > 0 and not closures
        if is_open and opened is None:
            opened = moment, together[0][3]
        elif opened and not is_open:
            yield Opening(opened[0], moment, opened[1], together[0][3])
            opened = None
