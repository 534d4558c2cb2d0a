"""Grid points and copies as the people in the plant say them."""

from __future__ import annotations

from batchwright.plant.model import Pin, Plant
from batchwright.problem.clock import Clock
from batchwright.problem.wording import number, span


class Words:
    """Puts a plant's points, lengths, copies and pins into words for messages."""

    def __init__(self, plant: Plant, clock: Clock) -> None:
        self.plant = plant
        self._clock = clock

    def time(self, point: int) -> str:
        time = point * self.plant.step
        words = f"{self._clock.unit} {number(time)}"
        if instant := self._clock.instant(time):
            return f"{words} ({instant:%a} {instant.day} {instant:%b %H:%M})"
        return words

    def length(self, periods: int) -> str:
        return span(periods * self.plant.step, self._clock.unit)

    def during(self, points: slice) -> str:
        if points.stop - points.start == 1:
            return f"at {self.time(points.start)}"
        return f"from {self.time(points.start)} to {self.time(points.stop - 1)}"

    def lane(self, unit: str, copy: int) -> str:
        return f"{unit} (copy {copy})" if self.plant.units[unit].count > 1 else unit

    def pin(self, pin: Pin) -> str:
        return f"{pin.task} on {self.lane(pin.unit, pin.copy)} at {self.time(pin.start)}"
