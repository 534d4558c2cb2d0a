"""A neighbourhood of a schedule, and the scope of the sub-MIP that searches it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from batchwright.formulations.clock import Clock
from batchwright.formulations.scope import Lane, Scope, Slot, clear_of, is_up, pinned_slots
from batchwright.plant.model import Pin, Plant, Unit
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.sequences import Copy, Step, copies_of, schedule_of, sequences_of


@dataclass
class Neighbourhood:
    """The starts that are free: a batch may be added at each, and one that is there may go.

    Any other batch that touches `first` to `last` stays in place, and may change its size.
    """

    first: int
    last: int
    # By copy, then by task.
    starts: defaultdict[Copy, defaultdict[str, set[int]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(set))
    )
    relaxed_from: int | None = None
    waits: int = 1  # times the usual, that a new batch may wait

    def open(self, copy: Copy, task: str, first: int, last: int) -> None:
        """Free the starts of a task on a unit copy from `first` up to, but not at, `last`."""
        if starts := range(max(first, self.first), min(last, self.last)):
            self.starts[copy][task].update(starts)

    def within(self, first: int, last: int) -> Neighbourhood:
        """The part of it in a shorter span."""
        part = Neighbourhood(first, last, relaxed_from=self.relaxed_from, waits=self.waits)
        for copy, by_task in self.starts.items():
            for task, starts in by_task.items():
                if inside := {start for start in starts if first <= start < last}:
                    part.starts[copy][task] = inside
        return part

    def longest_wait(self, plant: Plant) -> int:
        """The periods that a new batch may wait in its unit, if its task allows as many."""
        return self.waits * scale.usual_wait(plant)

    @property
    def size(self) -> int:
        return sum(len(starts) for tasks in self.starts.values() for starts in tasks.values())


def time_window(
    plant: Plant, first: int, last: int, copies: Iterable[Copy] | None = None
) -> Neighbourhood:
    """Every start in a span of time, on the given unit copies or on all."""
    neighbourhood = Neighbourhood(max(first, 0), min(last, plant.periods))
    for copy in copies_of(plant) if copies is None else copies:
        for task in plant.units[copy[0]].modes:
            neighbourhood.open(copy, task, first, last)
    return neighbourhood


def scope_of(
    plant: Plant, schedule: Schedule, neighbourhood: Neighbourhood, *, elastic: bool = False
) -> Scope:
    """What the sub-MIP decides and what it takes as fixed. `elastic` allows shortfalls."""
    pins: defaultdict[Copy, dict[int, Pin]] = defaultdict(dict)
    for pin in plant.pins:
        pins[pin.unit, pin.copy][pin.start] = pin
    lanes, fixed = [], []
    for copy, steps in sequences_of(plant, schedule).items():
        unit = plant.units[copy[0]]
        free = list(_free_slots(plant, unit, neighbourhood, copy, steps))
        reach = max([neighbourhood.last, *(slot.end for slot in free)])
        begin, end = _modelled(unit, steps, neighbourhood.first, reach)
        forced = _forced_slots(
            plant, unit, steps[begin:end], neighbourhood, copy, pins[copy], reach
        )
        forced += _unmet_pins(plant, steps, neighbourhood, pins[copy])
        fixed += steps[:begin] + steps[end:]
        earlier = steps[begin - 1].batch if begin else None
        opens = max(earlier.end, 0) if earlier else 0
        last_task = earlier.task if earlier else unit.last_task
        if slots := forced + clear_of(forced, free):
            running = any(slot.start < 0 for slot in forced)
            lanes.append(Lane(unit, (copy[1],), slots, None if running else last_task, opens))
    ends = [
        slot.end
        for lane in lanes
        for slot in lane.slots
        if slot.start < neighbourhood.last or slot.relaxed
    ]
    last = min(max([neighbourhood.last, *ends]), plant.periods)
    clock = Clock(plant.periods)
    return Scope(
        lanes,
        clock,
        neighbourhood.first,
        last,
        schedule,
        schedule_of(fixed),
        guided=True,
        elastic=elastic,
    )


def _free_slots(
    plant: Plant, unit: Unit, neighbourhood: Neighbourhood, copy: Copy, steps: list[Step]
) -> Iterator[Slot]:
    """A batch at each free start, for each usual wait and for the wait that it has now."""
    present = {(step.batch.task, step.batch.start): step.batch.end for step in steps}
    relaxed_from = neighbourhood.relaxed_from
    for task, starts in neighbourhood.starts.get(copy, {}).items():
        mode = unit.modes[task]
        wait = min(mode.max_wait, neighbourhood.longest_wait(plant)) if mode.max_wait else 0
        for start in sorted(start for start in starts if start >= plant.frozen_until):
            done, relaxed = (
                start + mode.duration,
                relaxed_from is not None and start >= relaxed_from,
            )
            for end in sorted({*range(done, done + wait + 1), present.get((task, start), done)}):
                if end > plant.periods or not is_up(unit, start, end):
                    break
                yield Slot(mode, start, end, relaxed=relaxed)


def _modelled(unit: Unit, steps: list[Step], first: int, last: int) -> tuple[int, int]:
    """The steps that touch the span, the next (its changeover may alter), and their runs."""
    begin = bisect_right(steps, first, key=lambda step: step.batch.end)
    end = bisect_left(steps, last, key=lambda step: step.batch.start)
    if begin and steps[begin - 1].run.stop > begin:
        begin = steps[begin - 1].run.start
    if unit.changes and end < len(steps):
        task = steps[end].batch.task
        runs = [
            c.quality.batches for (_, to), c in unit.changes.items() if to == task and c.quality
        ]
        most = min(end + max(runs, default=1), len(steps))
        while end < most and steps[end].batch.task == task:
            end += 1
        # In a draft, a run that was cut short reaches into the next one.
        while end < min(steps[end - 1].run.stop, len(steps)):
            end += 1
    return begin, max(begin, end)


def _forced_slots(
    plant: Plant,
    unit: Unit,
    steps: list[Step],
    neighbourhood: Neighbourhood,
    copy: Copy,
    pins: dict[int, Pin],
    reach: int,
) -> list[Slot]:
    opened: Mapping[str, set[int]] = neighbourhood.starts.get(copy, {})
    slots = []
    for batch in (step.batch for step in steps):
        pin = pins.get(batch.start)
        pin = pin if pin and pin.task == batch.task else None
        if pin and batch.end < reach:
            slots += [slot for slot in pinned_slots(plant, pin) if slot.end <= reach]
        elif pin or batch.start not in opened.get(batch.task, ()):
            mode = unit.modes[batch.task]
            slots.append(Slot(mode, batch.start, batch.end, True, pin.size if pin else None))
    return slots


def _unmet_pins(
    plant: Plant, steps: list[Step], neighbourhood: Neighbourhood, pins: dict[int, Pin]
) -> list[Slot]:
    """The slots of pins in the neighbourhood that a draft does not have yet."""
    due = [
        pin
        for start, pin in pins.items()
        if neighbourhood.first <= max(start, 0) < neighbourhood.last
    ]
    begun = {(step.batch.task, step.batch.start) for step in steps} if due else set()
    return [
        slot
        for pin in due
        if (pin.task, pin.start) not in begun
        for slot in pinned_slots(plant, pin)
    ]
