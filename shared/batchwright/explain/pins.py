"""Pinned batches that cannot run where they stand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from batchwright.checker.audit import NOISE, Series, slack
from batchwright.explain.case import Case, conflict
from batchwright.explain.patches import remedy, retimed, setting
from batchwright.plant.model import Pin, Plant
from batchwright.problem.clock import plain
from batchwright.problem.wording import number
from batchwright.result.parts import Conflict, Edit, Remedy

Fault = tuple[str, str]  # a code, and words that follow the pin's name
_STARTS_TRIED = 500


def pin_conflicts(case: Case) -> Iterator[Conflict]:
    board, refused = Board(case, (pin for pin in case.plant.pins if pin.end is not None)), []
    for path, pin in case.pins:
        if fault := board.fault(pin) or board.change_fault(pin):
            refused.append((path, pin, fault))
        if not fault or fault[0] == "pin_change":
            board.place(pin)
    for path, pin, (code, words) in refused:
        mended = next(board.mends(pin), None) if code != "pin_change" else None
        if mended:
            board.place(mended)
        change = repinning(case, path, pin, mended) if mended else unpinning(case, path)
        yield conflict(path, code, f"The pinned {case.pin(pin)} {words}.", change)


def unpinning(case: Case, path: str) -> Remedy:
    return retimed(case.problem, "remove the pin", Edit("remove", path))


def repinning(case: Case, path: str, old: Pin, new: Pin) -> Remedy:
    if new.size != old.size:
        edit = setting(f"{path}/size", plain(new.size))
        return remedy(f"pin it with size {number(new.size)}", edit)
    edit = setting(f"{path}/start", case.problem.time.at(new.start))
    return retimed(case.problem, f"pin it at {case.time(new.start)}", edit)


def end_of(plant: Plant, pin: Pin) -> int:
    duration = plant.units[pin.unit].modes[pin.task].duration
    return max(pin.start + duration, 0) if pin.end is None else pin.end


class Board:
    """The pins that are placed so far, each at its shortest."""

    def __init__(self, case: Case, placed: Iterable[Pin]) -> None:
        self.case, self.plant = case, case.plant
        self._taken: dict[tuple[str, int], dict[int, Pin]] = defaultdict(dict)  # by period
        self._last: dict[tuple[str, int], Pin] = {}
        self._loads: dict[str, Series] = defaultdict(lambda: np.zeros(self.plant.periods))
        self._capacity = {name: np.array(r.capacity) for name, r in self.plant.resources.items()}
        for pin in sorted(placed, key=lambda pin: pin.start):
            self.place(pin)

    def place(self, pin: Pin) -> None:
        periods = self._periods(pin)
        self._taken[pin.unit, pin.copy].update(dict.fromkeys(periods, pin))
        self._last[pin.unit, pin.copy] = pin
        for resource, load in self._uses(pin):
            self._loads[resource][max(pin.start, 0) : end_of(self.plant, pin)] += load

    def fault(self, pin: Pin) -> Fault | None:
        case, unit, end = self.case, self.plant.units[pin.unit], end_of(self.plant, pin)
        least, most = unit.modes[pin.task].min_batch, unit.modes[pin.task].max_batch
        if not least - slack(least) <= pin.size <= most + slack(most):
            sizes = f"{number(least)} to {number(most)}"
            return "pin_size", f"has size {number(pin.size)}, but the unit takes {sizes}"
        if end > self.plant.periods:
            return "pin_after_horizon", f"ends at {case.time(end)}, after the horizon"
        taken = self._taken[pin.unit, pin.copy]
        for period in self._periods(pin):
            if period in unit.down:
                return "pin_in_downtime", f"runs into the unit's downtime at {case.time(period)}"
            if period in taken:
                return "pins_overlap", f"overlaps {case.pin(taken[period])}"
        periods = slice(max(pin.start, 0), end)
        for resource, load in self._uses(pin):
            capacity = self._capacity[resource][periods]
            if (self._loads[resource][periods] + load > capacity + NOISE * (1 + capacity)).any():
                return "pin_resource", f"needs {number(load)} of {resource}, more than is free then"
        return None

    def change_fault(self, pin: Pin) -> Fault | None:
        """For a pin that starts after all that are placed."""
        unit, last = self.plant.units[pin.unit], self._last.get((pin.unit, pin.copy))
        before, free_from = (last.task, end_of(self.plant, last)) if last else (unit.last_task, 0)
        change = unit.changes.get((before, pin.task)) if before and pin.start >= 0 else None
        if change is None or change.quality:
            return None
        shortest = min(mode.duration for mode in unit.modes.values())
        if max(free_from, self.plant.frozen_until) + shortest <= pin.start:
            return None  # another task may go between them
        if not change.cleanings:
            return "pin_change", f"follows {before}, and that change is forbidden"
        needed = min(way.duration for way in change.cleanings)
        if free_from + needed > pin.start:
            cleaning = f"its cleaning of {self.case.length(needed)}"
            return "pin_change", f"follows {before} with no room for {cleaning}"
        return None

    def mends(self, pin: Pin) -> Iterator[Pin]:
        """The same pin with a size that fits, or at other starts, nearest first."""
        mode = self.plant.units[pin.unit].modes[pin.task]
        resized = pin._replace(size=min(max(pin.size, mode.min_batch), mode.max_batch))
        if resized != pin:
            tried = [resized]
        else:
            first, last = self.case.now or 0, self.plant.periods - mode.duration
            near = min(pin.start, last)
            starts = range(max(near - _STARTS_TRIED, first), min(near + _STARTS_TRIED, last) + 1)
            ranked = sorted(starts, key=lambda start: (abs(start - pin.start), -start))
            tried = [pin._replace(start=s) for s in ranked if s != pin.start and pin.start >= 0]
        return (other for other in tried if not self.fault(other))

    def _periods(self, pin: Pin) -> range:
        """Running batches all hold period -1, so that two on one copy overlap."""
        return range(max(pin.start, -1), min(end_of(self.plant, pin), self.plant.periods))

    def _uses(self, pin: Pin) -> Iterator[tuple[str, float]]:
        for resource, amount, per_size, *_ in self.plant.units[pin.unit].modes[pin.task].uses:
            yield resource, amount + per_size * pin.size
