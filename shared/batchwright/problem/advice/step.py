"""Warnings about the step: far finer than the plant needs, or at odds with a clock change."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from batchwright.problem import limits
from batchwright.problem.clock import SECONDS
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON, Time
from batchwright.problem.stated_times import Stated, common_step, stated_times
from batchwright.problem.wording import counted, span

_MINUTES = (1440, 60, 30, 15, 10, 5)  # the steps that may be advised
_MANY_PERIODS = 200
_FINER = 5  # times
_FEW = 2


def step_advice(draft: JSON, time: Time) -> Iterator[Finding]:
    stated = list(stated_times(draft))
    yield from _odd_times(draft, stated, time)
    yield from _clock_change(stated, time)


def _odd_times(draft: JSON, stated: list[Stated], time: Time) -> Iterator[Finding]:
    # A replan's step must also carry the old schedule.
    if draft["time"]["step"] or draft["replan"] or time.periods < _MANY_PERIODS:
        return
    values = {each.value for each in stated}
    durations = {each.value for each in stated if each.path.endswith("/duration")}
    change, choices = time.clock_change(time.horizon), []
    for minutes in _MINUTES:
        step = Fraction(60 * minutes, SECONDS[time.unit])
        if _FINER * time.step <= step <= time.horizon and not (change and change.shift % step):
            odd = {value for value in values if value % step}
            # Many odd durations are the plant's own pace. Many odd dates are an export's 23:59.
            few = len(odd) <= _FEW and 2 * len(odd) < len(values)
            if odd and (few or odd.isdisjoint(durations)):
                choices.append((odd, step))
    if not choices:
        return
    odd, step = min(choices, key=lambda choice: len(choice[0]))
    first, *others = (each for each in stated if each.value in odd)
    what = time.moment(first.value) if first.kind == "instant" else span(first.value, time.unit)
    company = f", with {counted(len(others), 'more odd time')}," if others else ""
    way_out = "Round the time if the plant allows it"
    if all(_is_harmless(each, step, time) for each in (first, *others)):
        way_out = f'Round the time, or set time.step to "{time.iso_duration(step)}"'
    message = (
        f"{what}{company} forces a step of {span(time.step, time.unit)} and {time.periods:,} "
        f"periods, which is slow to solve. A step of {span(step, time.unit)} fits all else and "
        f"gives {time.horizon // step:,}. {way_out}."
    )
    yield Finding(first.path, "fine_step", message)


def _is_harmless(odd: Stated, step: Fraction, time: Time) -> bool:
    """Whether rounding an odd time loses no working time.

    Where all else lies on a grid, nothing ends between a deadline and the point before it.
    """
    is_deadline = odd.kind == "instant" and odd.side == "down"
    if is_deadline and odd.loss(step) * SECONDS[time.unit] < SECONDS["hour"]:
        return True
    return odd.loss(step) <= odd.loss(time.step)


def _clock_change(stated: list[Stated], time: Time) -> Iterator[Finding]:
    change = time.clock_change(time.horizon)
    if change is None or not change.shift % time.step:
        return
    in_days = not time.step * SECONDS[time.unit] % SECONDS["day"]
    later = [each.value for each in stated if each.kind == "instant" and each.value >= change.at]
    if not in_days and not any(t % time.step and not (t + change.shift) % time.step for t in later):
        return
    message = (
        f"the clocks change on {time.instant(change.at):%Y-%m-%d}, but a step is always "
        f"{counted(time.step * SECONDS[time.unit] / SECONDS['hour'], 'hour')}. From then on the "
        f"grid's points are {span(abs(change.shift), time.unit)} "
        f"{'later' if change.shift > 0 else 'earlier'} by the clock, and a time that misses them "
        "can lose a whole step."
    )
    finer = common_step([time.step, change.shift])
    if time.horizon // finer <= limits.PERIODS:
        message += f' To follow the clock, set time.step to "{time.iso_duration(finer)}".'
    yield Finding("/time/step", "clock_change", message)
