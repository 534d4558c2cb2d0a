"""The time grid: its clock, its step, and what falls between its points."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from batchwright.problem import limits
from batchwright.problem.calendars import calendar_errors, closed_steps, lay_calendars
from batchwright.problem.clock import SECONDS, Clock, localise, parse_instant
from batchwright.problem.draft import by_name, entries, size_time
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON, Time
from batchwright.problem.old_schedule import OldSchedule, actual_times
from batchwright.problem.stated_times import Stated, common_step, mend_decimals, stated_times
from batchwright.problem.step import Steps, automatic_step
from batchwright.problem.wording import number, shown, span, suggestion


def read_clock(time: Any) -> tuple[Clock | None, list[Finding]]:
    """The clock of a document's `time`, or None if it is at fault. The schema reports types."""
    if not isinstance(time, dict):
        return None, []
    unit, start, zone = time.get("unit") or "hour", time.get("start"), time.get("zone")
    if not all(isinstance(value, str | None) for value in (unit, start, zone)):
        return None, []
    errors = list(_zone_errors(zone))
    clock = Clock(unit, None, None if errors else zone)
    if start is not None:
        try:
            clock = replace(clock, start=localise(parse_instant(start.strip()), clock.tzinfo))
        except ValueError as error:
            errors.append(Finding("/time/start", "invalid_time", str(error)))
    return (clock if unit in SECONDS and not errors else None), errors


def _zone_errors(zone: str | None) -> Iterator[Finding]:
    try:
        if zone is not None:
            ZoneInfo(zone)
    except (KeyError, ValueError, OSError, TypeError, ImportError, RecursionError):
        way_out = suggestion(str(zone), sorted(available_timezones()))
        yield Finding("/time/zone", "unknown_zone", f"{shown(zone)} is no IANA zone. {way_out}")


def lay_grid(draft: JSON, clock: Clock | None, *, literal: bool = False) -> Time | None:
    """The grid. Unless `literal`, decimals in the draft become the times that they stand for."""
    time = draft.get("time", {})
    if clock is None or "horizon" not in time or "step" not in time:
        return None
    lay_calendars(draft, clock)
    written = common_step(stated.value for stated in stated_times(draft))
    if time["step"]:
        is_exact = not written % time["step"]
    else:
        is_exact = Steps(time["horizon"], clock.unit).allows(written)
    if not (is_exact or literal):
        mend_decimals(draft, clock.unit)
    step = time["step"]
    if not step:
        old = OldSchedule(draft, clock.unit) if draft.get("replan") else None
        step = automatic_step(draft, Steps(time["horizon"], clock.unit), old)
    return Time(
        clock.unit,
        clock.start,
        clock.zone,
        horizon=time["horizon"],
        step=step,
        is_exact=is_exact and not written % step,
    )


def grid_errors(draft: JSON, time: Time | None) -> Iterator[Finding]:
    if time is not None:
        yield from _size_errors(draft, time)
        yield from calendar_errors(draft, time)
        yield from _pin_errors(draft, time)


def _size_errors(draft: JSON, time: Time) -> Iterator[Finding]:
    series = len(draft.get("materials", ())) + len(draft.get("resources", ()))
    series += sum(len(tank.get("materials", ())) for _, tank in entries(draft, "tanks"))
    most = min(limits.PERIODS, limits.STOCK_POINTS // max(series, 1))
    if time.periods < 1:
        message = f"the horizon is shorter than one step of {span(time.step, time.unit)}."
        yield Finding("/time/step", "invalid_value", f"{message} Give a shorter step.")
    elif time.periods > most:
        count = f"{time.periods:,}" if time.periods < limits.NUMBER else "too many"
        message = (
            f"this step gives {count} periods, past the limit of {most:,} for this plant. "
            "Lengthen the step, or shorten the horizon."
        )
        yield Finding("/time/step", "limit", message)
    modes = (mode for _, task in entries(draft, "tasks") for mode in task.get("runs_on", ()))
    by_size = (size_time(mode, "max_batch") for mode in modes if mode.get("duration_per_size"))
    if sum(min(time.up(length), limits.PERIODS) for length in by_size) > limits.WORKING_TIMES:
        message = (
            f"on this step, the durations by size give over {limits.WORKING_TIMES:,} different "
            "working times, which is the limit. Is each duration_per_size for one unit of size?"
        )
        yield Finding("/time/step", "limit", message)
    if time.years(time.horizon) > limits.YEARS:
        message = f"the horizon is past the limit of {limits.YEARS} years. Is time.unit right?"
        yield Finding("/time/horizon", "limit", message)


def _pin_errors(draft: JSON, time: Time) -> Iterator[Finding]:
    tasks, units, calendars = (by_name(draft, key) for key in ("tasks", "units", "calendars"))
    for path, pin in entries(draft, "pinned"):
        start = pin.get("start", Fraction(0))
        calendar = calendars.get(units.get(pin.get("unit", ""), {}).get("calendar", ""))
        if time.years(abs(start)) > limits.YEARS:
            message = f"this start is more than {limits.YEARS} years away. Is time.unit right?"
            yield Finding(f"{path}/start", "limit", message)
        elif start % time.step:
            yield Finding(f"{path}/start", "off_grid", off_grid(start, time))
        elif (
            start < 0
            and pin.get("end") is None
            and _is_over(pin, tasks.get(pin.get("task", ""), {}), calendar, time)
        ):
            message = (
                "this batch is over before time 0. Remove it: put its output in initial, and "
                "its task in the unit's last_task."
            )
            yield Finding(f"{path}/start", "pin_is_over", message)


def _is_over(pin: JSON, task: JSON, calendar: JSON | None, time: Time) -> bool:
    """Whether a running batch must have left before time 0, however long it works and waits."""
    start = time.down(pin["start"])
    for mode in task.get("runs_on", ()):
        if mode.get("unit") != pin.get("unit") or not {"duration", "max_wait"} <= mode.keys():
            continue
        last = -time.down(mode["max_wait"]) - 1
        worked = last - start
        if calendar and mode.get("when_closed") == "pause" and time.periods <= limits.PERIODS:
            closed = closed_steps(calendar["openings"], time, max(start, -limits.PERIODS))
            worked -= sum(period < last for period in closed)
        if worked >= time.up(mode["duration"] + size_time(mode, "max_batch")):
            return True
    return False


def off_grid(value: Fraction, time: Time) -> str:
    before, after = time.down(value) * time.step, time.up(value) * time.step
    return (
        f"{_between(value, time)} is not on the grid, whose step is {span(time.step, time.unit)}. "
        f"Move it to {number(before)} or {number(after)}, or choose a step that divides it."
    )


def _between(value: Fraction, time: Time) -> str:
    """A time off the grid, with digits enough to tell it from the point beside it."""
    nearest = round(value / time.step) * time.step
    return number(value) if number(value) != number(nearest) else repr(float(value))


def grid_warnings(draft: JSON, time: Time) -> Iterator[Finding]:
    latest = {}  # the last point that an order's `earliest` can round to
    for path, order in entries(draft, "orders"):
        due = time.horizon if order["due"] is None else min(order["due"], time.horizon)
        latest[f"{path}/earliest"] = time.down(due)
    stated = list(stated_times(draft))
    if draft["replan"]:
        stated.append(Stated("/replan/now", draft["replan"]["now"], "up", "instant"))
        stated += [Stated(path, at, "up", "instant") for path, at in actual_times(draft["replan"])]
    told = set()  # a shift misses the grid day after day
    for path, value, side, kind in stated:
        # An order that is due after the horizon is optional, wherever it falls.
        if not value % time.step or (path.endswith("/due") and value > time.horizon):
            continue
        if path in told:
            continue
        told.add(path)
        point = time.up(value) if side == "up" else time.down(value)
        rounded = min(point, latest.get(path, point)) * time.step
        what, outcome = _between(value, time), f"It counts as {number(rounded)}"
        if kind == "instant" and time.start:
            what, outcome = time.moment(value), f"It counts as {time.moment(rounded)}"
        if side == "either":
            outcome = "The step it falls in takes the lower capacity and the higher price"
        message = (
            f"{what} falls between the points of a grid of {span(time.step, time.unit)}. {outcome}."
        )
        yield Finding(path, "rounded", message)
    yield from _full_batches(draft, time)


def _full_batches(draft: JSON, time: Time) -> Iterator[Finding]:
    for task_path, task in entries(draft, "tasks"):
        for path, mode in entries(task, "runs_on", task_path):
            full = mode["duration"] + size_time(mode, "max_batch")
            if mode["duration_per_size"] and full % time.step:
                message = (
                    f"a full batch takes {_between(full, time)}, which falls between the points of "
                    f"a grid of {span(time.step, time.unit)}. "
                    f"It counts as {number(time.up(full) * time.step)}."
                )
                yield Finding(f"{path}/duration_per_size", "rounded", message)
