"""What the old schedule of a replan asks of the grid."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from batchwright.problem.draft import entries, size_time
from batchwright.problem.model import JSON
from batchwright.problem.rows import TABLES, TIME_KEYS
from batchwright.problem.stated_times import common_step, meant, stated_times

_SHORTER = Fraction(999_999, 1_000_000)  # a size may be a little over, within the tolerance


def actual_times(replan: JSON) -> Iterator[tuple[str, Fraction]]:
    """Each reported start and end, with its path."""
    for path, row in entries(replan.get("actuals") or {}, "batches", "/replan/actuals"):
        yield from ((f"{path}/{key}", row[key]) for key in ("start", "end") if row.get(key))


class OldSchedule:
    """The times of a replan's old schedule, and the lengths of what has begun."""

    def __init__(self, draft: JSON, unit: str) -> None:
        self.now: Fraction = draft["replan"].get("now", Fraction(0))
        self.times: set[Fraction] = set()
        self.past_times: set[Fraction] = set()
        self.actual_times = {time for _, time in actual_times(draft["replan"])}
        # Of each batch: its length, its least and longest working time, and its max_wait.
        self._batches: set[tuple[Fraction, Fraction, Fraction, Fraction]] = set()
        self._cleanings: set[Fraction] = set()
        self._cleaning_durations = {
            entry.get("duration") or Fraction(0)
            for table in ("cleanings", "changeovers")
            for _, entry in entries(draft, table)
        }
        modes = {
            (task.get("name"), mode.get("unit")): mode
            for _, task in entries(draft, "tasks")
            for _, mode in entries(task, "runs_on")
            if {"duration", "max_wait"} <= mode.keys() and mode.get("when_closed") != "pause"
        }
        actuals = entries(draft["replan"].get("actuals") or {}, "batches")
        reported = {row.get("id") for _, row in actuals}
        reported |= {pin.get("id") for _, pin in entries(draft, "pinned") if pin.get("end")}
        reported.discard(None)
        own_step = common_step(stated.value for stated in stated_times(draft))

        @cache
        def read(time: Fraction) -> Fraction:
            """A time that went through a spreadsheet may have lost digits."""
            return meant(time, unit) if time % own_step else time

        for table in TABLES:
            for _, row in entries(draft.get("outset") or {}, table):
                self.times.update(read(row[key]) for key in TIME_KEYS if row.get(key))
            for _, row in entries(draft["replan"].get("schedule", {}), table):
                times = {key: read(row[key]) for key in TIME_KEYS if row.get(key) is not None}
                self.times.update(times.values())
                if min(times.values(), default=self.now) >= self.now:
                    continue
                self.past_times.update(times.values())
                if {"start", "end"} <= times.keys() and row.get("id") not in reported:
                    length = times["end"] - times["start"]
                    if table == "cleanings":
                        self._cleanings.add(length)
                    elif mode := modes.get((row.get("task"), row.get("unit"))):
                        sized = mode | {"size": row.get("size")}
                        least, most = (
                            mode["duration"] + size_time(sized, key)
                            for key in ("size", "max_batch")
                        )
                        self._batches.add((length, least * _SHORTER, most, mode["max_wait"]))
        self._past_step = common_step(self.past_times)

    def rounds_batches(self, step: Fraction) -> bool:
        return any(duration % step for _, _, duration, _ in self._batches)

    def fits(self, step: Fraction) -> bool:
        """Whether the past lies on this grid, and all that has begun lasts as long on it."""

        def rounded_up(duration: Fraction) -> Fraction:
            return math.ceil(duration / step) * step

        return (
            not self._past_step % step
            and all(
                least <= length <= rounded_up(most) + wait
                for length, least, most, wait in self._batches
            )
            and (
                not self._cleanings
                or self._cleanings <= {*map(rounded_up, self._cleaning_durations)}
            )
        )
