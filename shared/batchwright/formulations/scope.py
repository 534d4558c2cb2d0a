"""What a model decides: the whole problem, or one part of it with the rest fixed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from batchwright.formulations.clock import Clock
from batchwright.plant.model import Mode, Pin, Plant, Unit
from batchwright.schedule import Schedule


class Slot(NamedTuple):
    """A batch that may run. Each length of waiting is a slot of its own."""

    mode: Mode
    start: int
    end: int
    forced: bool = False  # one of the forced slots with this start must run
    size: float | None = None  # where it is not the model's to choose
    relaxed: bool = False  # may run in part


@dataclass(frozen=True, eq=False)
class Lane:
    """One copy of a unit or, in the RTN, several that nothing tells apart."""

    unit: Unit
    copies: tuple[int, ...]
    slots: list[Slot]
    last_task: str | None  # None also where a running batch sets it
    opens: int = 0  # when the lane is first free


@dataclass(frozen=True, eq=False)
class Scope:
    lanes: list[Lane]
    clock: Clock
    # Tanks are decided from `first` to `last`, and follow `reference` outside.
    first: int
    last: int
    reference: Schedule = field(default_factory=Schedule)  # the schedule that `fixed` is part of
    # Batches and cleanings that are constants. Shipments and purchases never are.
    fixed: Schedule = field(default_factory=Schedule)
    # From here on, batches are those of the aggregate relaxation: see `flow.aggregate`.
    aggregate_from: int | None = None
    reserve: float = 0.0  # the share of its unit time that is used only at a penalty
    counted: bool = False  # it tells batches from amounts, so that they can be counted
    # A part of a search: it prefers one of equal schedules, and its optimum bounds nothing.
    guided: bool = False
    # Required orders and final stock may fall short, at a penalty.
    elastic: bool = False


def whole(plant: Plant, *, pooled: bool = False) -> Scope:
    lanes = []
    for unit in plant.units.values():
        for copies in _groups(plant, unit, pooled):
            pins = pins_on(plant, unit, copies[0])
            slots = [slot for pin in pins for slot in pinned_slots(plant, pin)]
            slots += clear_of(slots, free_slots(plant, unit, unit.modes.values(), 0, plant.periods))
            running = any(pin.start < 0 for pin in pins)
            lanes.append(Lane(unit, copies, slots, None if running else unit.last_task))
    return Scope(lanes, Clock(plant.periods), 0, plant.periods)


def pins_on(plant: Plant, unit: Unit, copy: int) -> list[Pin]:
    return [pin for pin in plant.pins if pin.unit == unit.name and pin.copy == copy]


def is_up(unit: Unit, start: int, end: int) -> bool:
    return not unit.down or unit.down.isdisjoint(range(start, end))


def free_slots(
    plant: Plant, unit: Unit, modes: Iterable[Mode], first: int, last: int
) -> Iterator[Slot]:
    """The batches that could start from `first` up to, but not at, `last`."""
    for mode in modes:
        for start in range(max(first, plant.frozen_until), last):
            for end in _ends(plant, unit, mode, start):
                yield Slot(mode, start, end)


def pinned_slots(plant: Plant, pin: Pin) -> list[Slot]:
    unit = plant.units[pin.unit]
    mode = unit.modes[pin.task]
    ends = [end for end in _ends(plant, unit, mode, pin.start) if pin.end in (None, end)]
    # A running batch that is done before time 0 can only be one that is still waiting.
    ends = [end for end in ends if end >= 0] if _fits(plant, mode, pin) else []
    return [Slot(mode, pin.start, end, True, pin.size) for end in ends]


def clear_of(forced: list[Slot], slots: Iterable[Slot]) -> list[Slot]:
    """Those of `slots` that leave room for the forced ones."""
    ends: dict[int, int] = {}
    for slot in forced:
        ends[slot.start] = min(slot.end, ends.get(slot.start, slot.end))
    taken = {period for start, end in ends.items() for period in range(start, end)}
    if not taken:
        return list(slots)
    return [slot for slot in slots if taken.isdisjoint(range(slot.start, slot.end))]


def _fits(plant: Plant, mode: Mode, pin: Pin) -> bool:
    begun = plant.past is not None and pin.start < plant.past.now
    noise = plant.tolerance.of_size(pin.task, pin.size)
    return begun or mode.min_batch - noise <= pin.size <= mode.max_batch + noise


def _ends(plant: Plant, unit: Unit, mode: Mode, start: int) -> Iterator[int]:
    done = start + mode.duration
    for end in range(done, min(done + mode.max_wait, plant.periods) + 1):
        if not is_up(unit, start, end):
            return
        yield end


def _groups(plant: Plant, unit: Unit, pooled: bool) -> list[tuple[int, ...]]:
    copies = range(1, unit.count + 1)
    named = {pin.copy for pin in plant.pins if pin.unit == unit.name}
    if plant.past:
        named |= {run.copy for run in plant.past.schedule.cleanings if run.unit == unit.name}
    alike = tuple(copy for copy in copies if pooled and copy not in named)
    return [(copy,) for copy in copies if copy not in alike] + ([alike] if alike else [])
