"""Warnings of calendars that close nothing or everything, and of work that fits no shift."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from batchwright.problem.errors import Finding
from batchwright.problem.matching import match_rules
from batchwright.problem.model import Calendar, Problem, Time
from batchwright.problem.wording import span


def calendar_advice(problem: Problem) -> Iterator[Finding]:
    if not problem.calendars:
        return
    longest = {each.name: _longest_opening(each, problem.time) for each in problem.calendars}
    yield from _idle_calendars(problem, longest)
    yield from _last_days(problem)
    yield from _long_work(problem, longest)


def _longest_opening(calendar: Calendar, time: Time) -> Fraction:
    """The calendar's longest opening, on the grid and within the horizon."""
    lengths = (
        min(time.down(each.to), time.periods) - max(time.up(each.from_), 0)
        for each in calendar.openings
    )
    return max([0, *lengths]) * time.step


def _idle_calendars(problem: Problem, longest: dict[str, Fraction]) -> Iterator[Finding]:
    used = {unit.calendar for unit in problem.units}
    for resource in problem.resources:
        used |= {resource.calendar, *(period.calendar for period in resource.periods)}
    for index, calendar in enumerate(problem.calendars):
        path, name = f"/calendars/{index}", calendar.name
        if name not in used:
            message = f"{name} closes nothing. Name it as the calendar of a unit or a resource."
            yield Finding(path, "idle_calendar", message)
        elif not longest[name]:
            message = f"{name} is not open for one whole step within the horizon."
            yield Finding(path, "never_open", message)


def _last_days(problem: Problem) -> Iterator[Finding]:
    """Warn of a closure whose `to` is a bare date, which is not included.

    People write "24 to 26 December" for three days.
    """
    time = problem.time
    for index, calendar in enumerate(problem.calendars):
        for row, written in enumerate(problem.document["calendars"][index].get("closed") or ()):
            end = written.get("to") if isinstance(written, dict) else None
            is_date = isinstance(end, str) and len(end.strip()) == len("2027-12-26") and "-" in end
            if is_date and 0 <= calendar.closed[row].to < time.horizon:
                message = (
                    f"this ends as {end} begins, so it does not close that day. To close it too, "
                    f'give the next date. If it is as meant, write "{end}T00:00".'
                )
                yield Finding(f"/calendars/{index}/closed/{row}/to", "last_day_open", message)


def _long_work(problem: Problem, longest: dict[str, Fraction]) -> Iterator[Finding]:
    time = problem.time
    calendars = {unit.name: unit.calendar for unit in problem.units if unit.calendar}

    def too_long(duration: Fraction, unit: str) -> str | None:
        calendar = calendars.get(unit)
        if calendar is None or not 0 < longest[calendar] < duration <= time.horizon:
            return None
        return (
            f"can never run on {unit}: it takes {span(duration, time.unit)}, and {calendar} is "
            f"open for at most {span(longest[calendar], time.unit)} at a stretch."
        )

    for task_index, task in enumerate(problem.tasks):
        for index, mode in enumerate(task.runs_on):
            fault = too_long(mode.working_time(mode.min_batch or 0), mode.unit)
            if fault and mode.when_closed == "never":
                message = f'{task.name} {fault} Set when_closed to "pause" or "run".'
                yield Finding(f"/tasks/{task_index}/runs_on/{index}", "longer_than_shift", message)
    durations = {cleaning.name: cleaning.duration for cleaning in problem.cleanings}
    for index, unit in enumerate(problem.units):
        name = unit.clean_every.cleaning if unit.clean_every else None
        if name and (fault := too_long(durations[name], unit.name)):
            yield Finding(f"/units/{index}/clean_every", "longer_than_shift", f"{name} {fault}")
    holding = match_rules(problem).holding if calendars else {}
    for name in calendars:
        for index in sorted(set(holding[name].values())):
            rule = problem.changeovers[index]
            ways = {each: durations[each] for each in rule.cleanings}
            for way, duration in {"this cleaning": rule.duration, **ways}.items():
                if duration and (fault := too_long(duration, name)):
                    yield Finding(f"/changeovers/{index}", "longer_than_shift", f"{way} {fault}")
