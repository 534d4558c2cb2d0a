"""Pinned batches that cannot run where they stand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from batchwright.checker.audit import Series
from batchwright.explain.barriers import with_tolerance
from batchwright.explain.case import Case
from batchwright.explain.messages import conflict
from batchwright.explain.patches import remedy, retimed, setting
from batchwright.explain.supply import pin_timing
from batchwright.plant.model import Mode, Pin, Plant, Unit
from batchwright.plant.timing import Timing
from batchwright.problem.clock import plain
from batchwright.problem.wording import number
from batchwright.result.parts import Conflict, Edit, Remedy

Fault = tuple[str, str]  # a code, and words that follow the pin's name
_STARTS_TRIED = 500


def pin_conflicts(case: Case) -> Iterator[Conflict]:
    board, refused = (
        PinBoard(case, case.plant, (pin for pin in case.plant.pins if pin.end is not None)),
        [],
    )
    for path, pin in case.pins:
        if fault := board.fault(pin) or board.change_fault(pin):
            refused.append((path, pin, fault))
        if not fault or fault[0] == "pin_change":
            board.place(pin)
    for path, pin, (code, words) in refused:
        mended = next(board.variants(pin), None) if code != "pin_change" else None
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


class PinBoard:
    """The pins that are placed so far, each at its shortest."""

    def __init__(self, case: Case, plant: Plant, placed: Iterable[Pin]) -> None:
        self.case, self.plant = case, plant
        self._taken: dict[tuple[str, int], dict[int, Pin]] = defaultdict(dict)  # by period
        self._last: dict[tuple[str, int], Pin] = {}
        self._loads: dict[str, Series] = defaultdict(lambda: np.zeros(self.plant.periods))
        self._capacity = {name: np.array(r.capacity) for name, r in self.plant.resources.items()}
        for pin in sorted(placed, key=lambda pin: pin.start):
            self.place(pin)

    def place(self, pin: Pin) -> None:
        timing = pin_timing(self.plant, pin)
        self._taken[pin.unit, pin.copy].update(dict.fromkeys(self._periods(timing), pin))
        self._last[pin.unit, pin.copy] = pin
        for resource, load in self._loads_of(pin, timing).items():
            self._loads[resource] += load

    def fault(self, pin: Pin) -> Fault | None:
        """Why the pin cannot run beside those that are placed."""
        case, unit = self.case, self.plant.units[pin.unit]
        mode, timing = unit.modes[pin.task], pin_timing(self.plant, pin)
        if abs(pin.size - _nearest_size(mode, pin.size)) > self.plant.tolerance.of_size(
            pin.task, pin.size
        ):
            sizes = f"{number(mode.min_batch)} to {number(mode.max_batch)}"
            if mode.batch_multiple:
                sizes += f", in multiples of {number(mode.batch_multiple)}"
            return "pin_size", f"has size {number(pin.size)}, but the unit takes {sizes}"
        if timing.end > self.plant.periods:
            pausing = f", as it pauses for the calendar {unit.calendar}" if timing.pauses else ""
            words = f"ends at {case.time(timing.end)}, after the horizon{pausing}"
            return "pin_after_horizon", words
        for flow, point in timing.deliveries():
            if point > self.plant.periods:
                words = f"puts out {flow.material} with a delay of {case.length(flow.delay)}"
                return "pin_after_horizon", f"{words}, so that it arrives after the horizon"
        taken = self._taken[pin.unit, pin.copy]
        for period in self._periods(timing):
            if period in unit.down:
                return "pin_in_downtime", f"runs into the unit's downtime at {case.time(period)}"
            if period in taken:
                return "pins_overlap", f"overlaps {case.pin(taken[period])}"
        if (closed := _first_closed(unit, mode, pin)) is not None:
            words = (
                f"would work at {case.time(closed)}, when the calendar {unit.calendar} is closed"
            )
            return "pin_in_closed_time", words
        return self._resource_fault(pin, timing)

    def _resource_fault(self, pin: Pin, timing: Timing) -> Fault | None:
        for name, load in self._loads_of(pin, timing).items():
            capacity = self._capacity[name]
            over = (load > 0) & (self._loads[name] + load > with_tolerance(self.plant, capacity))
            if over.any():
                period, calendar = int(over.argmax()), self.plant.resources[name].calendar
                words = f"needs {number(load[period])} of {name}, more than is free then"
                if calendar and not capacity[period]:
                    words += f", as it keeps to the calendar {calendar}"
                return "pin_resource", words
        return None

    def change_fault(self, pin: Pin) -> Fault | None:
        """Why the change to a pin cannot be made, if it starts after all that are placed."""
        unit, last = self.plant.units[pin.unit], self._last.get((pin.unit, pin.copy))
        before, free_from, _ = unit.outset(pin.copy)
        if last:
            before, free_from = last.task, pin_timing(self.plant, last).end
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

    def variants(self, pin: Pin) -> Iterator[Pin]:
        """The same pin with a size that fits, or at other starts, nearest first."""
        mode = self.plant.units[pin.unit].modes[pin.task]
        resized = pin._replace(size=_nearest_size(mode, pin.size))
        if abs(resized.size - pin.size) > self.plant.tolerance.of_size(pin.task, pin.size):
            tried = [resized]
        else:
            first, last = self.case.now or 0, self.plant.periods - mode.duration
            near = min(pin.start, last)
            starts = range(max(near - _STARTS_TRIED, first), min(near + _STARTS_TRIED, last) + 1)
            ranked = sorted(starts, key=lambda start: (abs(start - pin.start), -start))
            tried = [pin._replace(start=s) for s in ranked if s != pin.start and pin.start >= 0]
        return (other for other in tried if not self.fault(other))

    def _periods(self, timing: Timing) -> range:
        """The periods that it holds. Running batches all hold -1, so two on one copy overlap."""
        return range(max(timing.start, -1), min(timing.end, self.plant.periods))

    def _loads_of(self, pin: Pin, timing: Timing) -> dict[str, Series]:
        loads: dict[str, Series] = defaultdict(lambda: np.zeros(self.plant.periods))
        for use, periods in timing.loads():
            load = use.amount + use.per_size * pin.size
            loads[use.resource][max(periods.start, 0) : max(periods.stop, 0)] += load
        return loads


def _nearest_size(mode: Mode, size: float) -> float:
    if mode.batch_multiple:
        size = round(round(size / mode.batch_multiple) * mode.batch_multiple, 12)
    return min(max(size, mode.min_batch), mode.max_batch)


def _first_closed(unit: Unit, mode: Mode, pin: Pin) -> int | None:
    """The first closed period in which the pin would start or, if it may not, work."""
    attended = mode.periods_for(pin.size) if mode.when_closed == "never" else 1
    periods = range(max(pin.start, 0), pin.start + attended)
    return next((period for period in periods if period in unit.closed), None)
