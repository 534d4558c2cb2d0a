"""How long a batch works, pauses and waits, counted period by period without `plant.timing`."""

from __future__ import annotations

from collections.abc import Sequence

from batchwright.checker.audit import Audit, Work
from batchwright.plant.model import Mode, Plant
from batchwright.problem import limits
from batchwright.problem.wording import number
from batchwright.schedule import Batch


def batch_work(plant: Plant, batch: Batch, path: str = "") -> Work:
    """A batch with its recipe. It works as long as it can, up to the time of a full batch."""
    unit, copy, task, start, end, size = batch[:6]
    mode = plant.units[unit].modes[task]
    periods = _working_periods(plant, mode, start, end)
    finish = periods[-1] + 1 if periods else start
    paused: tuple[int, ...] = ()
    if finish - start > len(periods):
        paused = tuple(sorted(set(range(max(start, periods[0]), finish)).difference(periods)))
        paused = (*range(start, periods[0]), *paused)
    return Work(path, unit, copy, mode, start, end, size, paused, max(end - finish, 0))


def _working_periods(plant: Plant, mode: Mode, start: int, end: int) -> Sequence[int]:
    closed = plant.units[mode.unit].closed
    is_far = not -limits.PERIODS <= start <= plant.periods  # a fault that is told elsewhere
    if not closed or mode.when_closed == "run" or is_far:
        return range(start, min(end, start + mode.longest))
    periods: list[int] = []
    for period in range(start, min(end, plant.periods + limits.PERIODS)):
        if len(periods) == mode.longest:
            break
        if period not in closed or (period < 0 and mode.when_closed == "never"):
            periods.append(period)
        elif mode.when_closed == "never":
            break
    return periods


def check_working_time(audit: Audit, batch: Work, mode: Mode, size: float) -> None:
    """The batch starts in open time, works long enough for `size`, and does not wait too long."""
    unit = audit.plant.units[batch.unit]
    closed = f"the calendar {unit.calendar} is closed" if unit.calendar else "the unit is closed"
    if batch.start >= 0 and batch.start in unit.closed:
        audit.flag(f"{batch.path}/start", "closed", f"{audit.name(batch)} starts while {closed}.")
        return
    allowed = audit.tolerance.of_size(mode.task, size)
    needed = next((n for n, most in mode.lengths if size <= most + allowed), mode.longest)
    length = batch.end - batch.start
    worked = length - len(batch.paused) - batch.waited
    stopped = batch.end - batch.waited
    cut_short = mode.when_closed == "never" and batch.waited and stopped in unit.closed
    if cut_short and (worked < needed or (worked < mode.longest and batch.waited > mode.max_wait)):
        message = (
            f"{audit.name(batch)} is not done at {audit.time(stopped)}, when {closed}. "
            "It may neither pause nor run on."
        )
        audit.flag(batch.path, "closed", message)
    elif worked < needed or batch.waited > mode.max_wait:
        lasts, takes = audit.length(length), audit.length(needed)
        if mode.when_closed == "pause" and not unit.closed.isdisjoint(_within(audit, batch)):
            shut = len(unit.closed.intersection(_within(audit, batch)))
            lasts += f", of which {audit.length(length - shut)} in open time"
        if mode.lengths:
            takes += f" at a size of {number(size)}, and {audit.length(mode.longest)} at most"
        waits = f" and may wait {audit.length(mode.max_wait)}" if mode.max_wait else ""
        message = f"{audit.name(batch)} lasts {lasts}, but the task takes {takes}{waits}."
        audit.flag(f"{batch.path}/end", "wrong_duration", message)


def _within(audit: Audit, batch: Work) -> range:
    return range(max(batch.start, -limits.PERIODS), min(batch.end, audit.plant.periods))
