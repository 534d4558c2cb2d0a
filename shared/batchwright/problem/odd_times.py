"""The warning that a few odd times make the automatic step far finer than the plant needs."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from batchwright.problem.clock import SECONDS
from batchwright.problem.errors import Finding
from batchwright.problem.grid import stated_times
from batchwright.problem.model import JSON, Time
from batchwright.problem.wording import counted, number, span

_STEPS = {1440: "P1D", 60: "PT1H", 30: "PT30M", 15: "PT15M", 10: "PT10M", 5: "PT5M"}  # by minutes
_MANY_PERIODS = 200
_FINER = 5  # times
_FEW = 2


def odd_time_warnings(draft: JSON, time: Time) -> Iterator[Finding]:
    # A replan's step must also carry the old schedule.
    if draft["time"]["step"] or draft["replan"] or time.periods < _MANY_PERIODS:
        return
    stated = list(stated_times(draft))
    values = {each.value for each in stated}
    durations = {each.value for each in stated if each.path.endswith("/duration")}
    choices = []
    for minutes, written in _STEPS.items():
        step = Fraction(60 * minutes, SECONDS[time.unit])
        if _FINER * time.step <= step <= time.horizon:
            odd = {value for value in values if value % step}
            # Many odd durations are the plant's own pace. Many odd dates are an export's 23:59.
            few = len(odd) <= _FEW and 2 * len(odd) < len(values)
            if odd and (few or odd.isdisjoint(durations)):
                choices.append((odd, step, written))
    if not choices:
        return
    odd, step, written = min(choices, key=lambda choice: len(choice[0]))
    first, *others = (each for each in stated if each.value in odd)
    if first.path.startswith(("/tasks", "/cleanings", "/changeovers")):
        what = span(first.value, time.unit)
    elif instant := time.instant(first.value):
        what = f"{instant:%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    else:
        what = f"{time.unit} {number(first.value)}"
    company = f", with {counted(len(others), 'more odd time')}," if others else ""
    message = (
        f"{what}{company} forces a step of {span(time.step, time.unit)} and {time.periods:,} "
        f"periods, which is slow to solve. A step of {span(step, time.unit)} fits all else and "
        f'gives {time.horizon // step:,}. Round the time, or set time.step to "{written}".'
    )
    yield Finding(first.path, "fine_step", message)
