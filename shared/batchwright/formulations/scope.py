"""What a model decides: the whole problem, or one part of it with the rest fixed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from batchwright.formulations.time_grid import TimeGrid
from batchwright.plant.model import Mode, Outset, Pin, Plant, Unit
from batchwright.plant.timing import Timing, timings
from batchwright.schedule import Schedule
from batchwright.solvers.program import Name


class Slot(NamedTuple):
    """A batch that may run. Each length of working or waiting is a slot of its own."""

    mode: Mode
    timing: Timing
    forced: bool = False  # one of the forced slots with this start must run
    size: float | None = None  # where it is not the model's to choose
    relaxed: bool = False  # may run in part

    @property
    def subscripts(self) -> Name:
        """The task and the start, and the end if the start leaves that open."""
        mode, timing = self.mode, self.timing
        if mode.max_wait or mode.lengths:
            return mode.task, timing.start, timing.end
        return mode.task, timing.start


@dataclass(frozen=True, eq=False)
class UnitCopy:
    """One copy of a unit, with its slots. The RTN pools several that nothing tells apart."""

    unit: Unit
    numbers: tuple[int, ...]
    slots: list[Slot] = field(default_factory=list)
    # Its state before the first slot. The last task is None also where a running batch sets it.
    outset: Outset = field(default_factory=lambda: Outset(None))
    # In a part of a schedule: the point by which periodic cleanings end, and how many fixed
    # batches follow the slots before the next such cleaning.
    cleans_until: int | None = None
    batches_to_follow: int = 0

    @property
    def subscripts(self) -> Name:
        return (self.unit.name, self.numbers[0]) if self.unit.count > 1 else (self.unit.name,)


@dataclass(frozen=True, eq=False)
class Scope:
    """The batches that a model may run, the points that it sees, and what it takes as given."""

    copies: list[UnitCopy]
    grid: TimeGrid
    # Tanks are decided from `first` to `last`, and follow `reference` outside.
    first: int
    last: int
    reference: Schedule = field(default_factory=Schedule)  # the schedule that `fixed` is part of
    # Batches and cleanings that are constants. Shipments, purchases and disposals never are.
    fixed: Schedule = field(default_factory=Schedule)
    # From here on, batches are those of the aggregate relaxation: see `flow.aggregate`.
    aggregate_from: int | None = None
    reserve: float = 0.0  # the share of its unit time that is used only at a penalty
    counted: bool = False  # it tells batches from amounts, so that they can be counted
    # A part of a search: it prefers one of equal schedules, and its optimum bounds nothing.
    guided: bool = False
    # Required orders and final stock may fall short, at a penalty.
    elastic: bool = False
    elastic_stocks: frozenset[str] = frozenset()  # and so may the balances of these materials
    # `reference` is a valid schedule, whose yes-or-no choices stand outside `first` to `last`.
    local: bool = False

    def is_aggregated(self, point: int) -> bool:
        """Whether a point lies in the aggregate relaxation, where nothing need be integer."""
        return self.aggregate_from is not None and point >= self.aggregate_from

    def follows_reference(self, point: int) -> bool:
        return self.local and not self.first <= point <= self.last


def full_scope(plant: Plant, pools: Callable[[Unit], bool] = lambda _: False) -> Scope:
    """The whole problem. `pools` says on which units like copies are taken together."""
    copies = []
    for unit in plant.units.values():
        for numbers in _groups(plant, unit, pools(unit)):
            pins = [p for p in plant.pins if p.unit == unit.name and p.copy == numbers[0]]
            outset = unit.outset(numbers[0])
            free = [
                Slot(mode, timing)
                for mode in unit.modes.values()
                for start in range(max(plant.frozen_until, outset.free_from), plant.periods)
                for timing in timings(unit, mode, start, plant.periods)
            ]
            pinned = [slot for pin in pins for slot in pinned_slots(plant, pin)]
            if any(pin.start < 0 for pin in pins):
                outset = outset._replace(last_task=None)
            copies.append(UnitCopy(unit, numbers, pinned + clear_of(pinned, free), outset))
    return Scope(copies, TimeGrid(plant.periods), 0, plant.periods)


def pinned_slots(plant: Plant, pin: Pin) -> list[Slot]:
    """The ways in which a pinned batch can run. With none, the problem is infeasible."""
    unit = plant.units[pin.unit]
    mode = unit.modes[pin.task]
    begun = plant.past is not None and pin.start < plant.past.now
    noise = plant.tolerance.of_size(pin.task, pin.size)
    if not (begun or _is_allowed_size(mode, pin.size, noise)):
        return []
    if 0 <= pin.start < unit.outset(pin.copy).free_from:
        return []
    return [
        Slot(mode, timing, True, pin.size)
        for timing in timings(unit, mode, pin.start, plant.periods)
        # A running batch that is done before time 0 can only be one that is still waiting.
        if timing.end >= 0
        and pin.end in (None, timing.end)
        and min(pin.size, mode.max_batch) <= timing.max_batch + noise
    ]


def clear_of(forced: list[Slot], slots: list[Slot]) -> list[Slot]:
    """Those of `slots` that leave room for the forced ones."""
    ends: dict[int, int] = {}
    for timing in (slot.timing for slot in forced):
        ends[timing.start] = min(timing.end, ends.get(timing.start, timing.end))
    taken = {period for start, end in ends.items() for period in range(start, end)}
    if not taken:
        return slots
    return [slot for slot in slots if taken.isdisjoint(range(slot.timing.start, slot.timing.end))]


def _is_allowed_size(mode: Mode, size: float, noise: float) -> bool:
    multiple = mode.batch_multiple
    if multiple and abs(size - multiple * round(size / multiple)) > noise:
        return False
    return mode.min_batch - noise <= size <= mode.max_batch + noise


def _groups(plant: Plant, unit: Unit, pooled: bool) -> Iterable[tuple[int, ...]]:
    named = {pin.copy for pin in plant.pins if pin.unit == unit.name}
    if plant.past:
        named |= {run.copy for run in plant.past.schedule.cleanings if run.unit == unit.name}
    groups: defaultdict[Outset | int, list[int]] = defaultdict(list)
    for number in range(1, unit.count + 1):
        groups[unit.outset(number) if pooled and number not in named else number].append(number)
    return map(tuple, groups.values())
