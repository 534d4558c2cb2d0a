"""What the old schedule of a replan asks of the grid."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache

from batchwright.problem.draft import entries
from batchwright.problem.model import JSON
from batchwright.problem.rows import TABLES, TIME_KEYS
from batchwright.problem.stated_times import common_step, meant, stated_times


class OldSchedule:
    """The times of a replan's old schedule, and the lengths of what has begun."""

    def __init__(self, draft: JSON, unit: str) -> None:
        self.now: Fraction = draft["replan"].get("now", Fraction(0))
        self.times: set[Fraction] = set()
        self.past_times: set[Fraction] = set()
        self._batches: set[tuple[Fraction, Fraction, Fraction]] = set()  # length, duration, wait
        self._cleanings: set[Fraction] = set()
        self._cleaning_durations = {
            entry.get("duration") or Fraction(0)
            for table in ("cleanings", "changeovers")
            for _, entry in entries(draft, table)
        }
        modes = {
            (task.get("name"), mode.get("unit")): (mode["duration"], mode["max_wait"])
            for _, task in entries(draft, "tasks")
            for _, mode in entries(task, "runs_on")
            if {"duration", "max_wait"} <= mode.keys()
        }
        own_step = common_step(stated.value for stated in stated_times(draft))

        @cache
        def read(time: Fraction) -> Fraction:
            """A time that went through a spreadsheet may have lost digits."""
            return meant(time, unit) if time % own_step else time

        for table in TABLES:
            for _, row in entries(draft["replan"].get("schedule", {}), table):
                times = {key: read(row[key]) for key in TIME_KEYS if row.get(key) is not None}
                self.times.update(times.values())
                if min(times.values(), default=self.now) >= self.now:
                    continue
                self.past_times.update(times.values())
                if {"start", "end"} <= times.keys():
                    length = times["end"] - times["start"]
                    if table == "cleanings":
                        self._cleanings.add(length)
                    elif mode := modes.get((row.get("task"), row.get("unit"))):
                        self._batches.add((length, *mode))
        self._past_step = common_step(self.past_times)

    def rounds_batches(self, step: Fraction) -> bool:
        return any(duration % step for _, duration, _ in self._batches)

    def fits(self, step: Fraction) -> bool:
        """Whether the past lies on this grid, and all that has begun lasts as long on it."""

        def rounded_up(duration: Fraction) -> Fraction:
            return math.ceil(duration / step) * step

        return (
            not self._past_step % step
            and all(0 <= length - rounded_up(own) <= wait for length, own, wait in self._batches)
            and (
                not self._cleanings
                or self._cleanings <= {*map(rounded_up, self._cleaning_durations)}
            )
        )
