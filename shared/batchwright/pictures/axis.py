"""A stretch of time across the page, and its ticks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, timedelta

from batchwright.pictures.canvas import FAINT, RULE, Canvas
from batchwright.problem.clock import SECONDS
from batchwright.problem.model import Time
from batchwright.result.wording import figure

CLOCK_STEPS = [60 * m for m in (1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080)]
ROUND_STEPS = {"hour": (1, 2, 4, 6, 12, 24, 48, 168), "minute": (1, 2, 5, 10, 15, 30, 60, 120, 240)}


@dataclass(frozen=True)
class Axis:
    """A stretch of time, from `first` to `last`, and where it lies across the picture."""

    time: Time
    first: float
    last: float
    left: float
    width: float

    @property
    def right(self) -> float:
        return self.left + self.width

    def x(self, time: float) -> float:
        """Where a time lies across the picture. Times outside the stretch go to its edge."""
        share = (time - self.first) / (self.last - self.first)
        return self.left + self.width * min(max(share, 0), 1)

    def shows(self, start: float, end: float) -> bool:
        if start == end:
            return self.first <= start <= self.last
        return start < self.last and end > self.first

    def height(self) -> float:
        return 28 if self.time.start else 16

    def draw(self, canvas: Canvas, top: float, bottom: float) -> None:
        """Draw the labels above `top`, and grid lines down to `bottom`."""
        unit = (self.time.zone or "") if self.time.start else f"{self.time.unit}s"
        canvas.text(self.left - 22, top - 5, unit, 10, text_anchor="end", fill=FAINT)
        for time, label, day in self.clock_ticks() if self.time.start else self.plain_ticks():
            x = self.x(time)
            canvas.line(x, top - 2, x, bottom, RULE)
            canvas.text(x, top - 5, label, 10, text_anchor="middle", fill=FAINT)
            canvas.text(x, top - 17, day, 10, text_anchor="middle", font_weight="bold")

    def plain_ticks(self) -> Iterator[tuple[float, str, str]]:
        least = max((self.last - self.first) * 45 / self.width, float(self.time.step))
        decimal = [m * 10.0 ** math.floor(math.log10(least)) for m in (1, 2, 2.5, 5, 10)]
        familiar = ROUND_STEPS.get(self.time.unit, ()) if least >= 1 else ()
        step = next(step for step in (*familiar, *decimal) if step >= least * (1 - 1e-9))
        for index in range(math.ceil(self.first / step), math.floor(self.last / step + 1e-9) + 1):
            yield index * step, figure(index * step), ""

    def clock_ticks(self) -> Iterator[tuple[float, str, str]]:
        """Ticks on round times of the plant's clock, which a daylight-saving change moves."""
        seconds = SECONDS[self.time.unit]
        least = (self.last - self.first) * seconds * 70 / self.width
        step = next((s for s in CLOCK_STEPS if s >= least), math.ceil(least / 604800) * 604800)
        begin = self.time.instant(self.first)
        assert begin is not None
        moment, shown, before = begin.replace(hour=0, minute=0, second=0, microsecond=0), "", -1.0
        while True:
            elapsed = (moment.astimezone(UTC) - begin.astimezone(UTC)).total_seconds()
            time = self.first + elapsed / seconds
            if time > self.last + 1e-9:
                return
            if time >= self.first and time > before:
                clock = moment.astimezone(UTC).astimezone(moment.tzinfo)
                day = f"{clock:%a} {clock.day} {clock:%b}"
                hour = f"{clock:%H:%M}" if step < 86400 else ""
                yield time, hour or day, day if hour and day != shown else ""
                shown, before = day, time
            moment += timedelta(seconds=step)


def when(time: Time, value: float) -> str:
    """A time on the plant's clock, with its offset in the hour that the clock shows twice."""
    moment = time.instant(value)
    if moment is None:
        return figure(value)
    is_repeated = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
    offset = f" (UTC{moment.isoformat()[-6:]})" if is_repeated else ""
    return f"{moment:%a} {moment.day} {moment:%b %H:%M}{offset}"
