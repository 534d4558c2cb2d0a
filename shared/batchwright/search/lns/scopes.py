"""The scope of the sub-MIP that searches a neighbourhood: its slots, and what stays fixed."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from batchwright.formulations.cleanings import can_pay
from batchwright.formulations.scope import Scope, Slot, UnitCopy, clear_of, pinned_slots
from batchwright.formulations.sequences import Copy, Step, is_periodic, schedule_of, sequences_of
from batchwright.formulations.time_grid import TimeGrid
from batchwright.plant.model import Mode, Outset, Pin, Plant, Unit
from batchwright.plant.timing import Timing, timing_of, timings
from batchwright.schedule import Batch, CleaningRun, Schedule
from batchwright.search.lns.neighbourhood import Neighbourhood
from batchwright.search.params import LNS
from batchwright.solvers.garbage import collector_paused


@collector_paused()
def scope_of(
    plant: Plant, schedule: Schedule, neighbourhood: Neighbourhood, *, elastic: bool = False
) -> Scope:
    """What the sub-MIP decides and what it takes as fixed. `elastic` allows shortfalls."""
    pins: defaultdict[Copy, dict[int, Pin]] = defaultdict(dict)
    for pin in plant.pins:
        pins[pin.unit, pin.copy][pin.start] = pin
    copies, fixed, fixed_cleanings = [], [], []
    for copy, steps in sequences_of(plant, schedule).items():
        unit = plant.units[copy[0]]
        free = list(_free_slots(plant, unit, neighbourhood, copy, steps))
        reach = max([neighbourhood.last, *(slot.timing.end for slot in free)])
        begin, end = _modelled(unit, steps, neighbourhood.first, reach)
        forced = _forced_slots(
            plant, unit, steps[begin:end], neighbourhood, copy, pins[copy], reach
        )
        forced += _unmet_pins(plant, steps, neighbourhood, pins[copy])
        fixed += steps[:begin] + steps[end:]
        trailing = _trailing_cleanings(plant, schedule, copy, steps)
        if slots := forced + clear_of(forced, free):
            outset = _state_after(unit.outset(copy[1]), steps[:begin], unit)
            if any(slot.timing.start < 0 for slot in forced):
                outset = outset._replace(last_task=None)
            modelled = UnitCopy(unit, (copy[1],), slots, outset)
            copies.append(_with_cleaning_span(plant, modelled, steps[end:], trailing))
        if not slots or steps[end:]:
            fixed_cleanings += trailing
    ends = [
        slot.timing.end
        for modelled in copies
        for slot in modelled.slots
        if slot.timing.start < neighbourhood.last or slot.relaxed
    ]
    return Scope(
        copies,
        TimeGrid(plant.periods),
        neighbourhood.first,
        min(max([neighbourhood.last, *ends]), plant.periods),
        schedule,
        schedule_of(fixed, fixed_cleanings),
        guided=True,
        elastic=elastic,
    )


def _state_after(outset: Outset, steps: list[Step], unit: Unit) -> Outset:
    """The state in which a copy's first fixed steps leave it."""
    if not steps:
        return outset
    since = outset.since
    if unit.clean_every:
        for step in steps:
            since = 1 if step.periodic else since + 1
    return Outset(steps[-1].batch.task, max(steps[-1].batch.end, outset.free_from), since)


def _trailing_cleanings(
    plant: Plant, schedule: Schedule, copy: Copy, steps: list[Step]
) -> list[CleaningRun]:
    """The periodic cleanings after a copy's last batch, with any of a past that a draft lacks."""
    unit = plant.units[copy[0]]
    if not unit.clean_every:
        return []
    runs = list(schedule.cleanings)
    if plant.past:
        runs += [run for run in plant.past.schedule.cleanings if run.start < plant.past.now]
    last = steps[-1].batch.start if steps else -1
    found = {r.start: r for r in runs if r[:2] == copy and r.start > last and is_periodic(unit, r)}
    return list(found.values())


def _with_cleaning_span(
    plant: Plant, copy: UnitCopy, later: list[Step], trailing: list[CleaningRun]
) -> UnitCopy:
    """The copy, with how far its periodic cleanings are decided and what must fit after that."""
    if not (rule := copy.unit.clean_every):
        return copy
    until = max(slot.timing.start for slot in copy.slots)
    if not later:
        until = max([until, *(run.end for run in trailing)])
        if can_pay(plant, rule.cleaning):
            until = max(until, *(slot.timing.end for slot in copy.slots))
    to_follow = next((index for index, step in enumerate(later) if step.periodic), len(later))
    return replace(copy, cleans_until=until, batches_to_follow=to_follow)


def _free_slots(
    plant: Plant, unit: Unit, neighbourhood: Neighbourhood, copy: Copy, steps: list[Step]
) -> Iterator[Slot]:
    """A batch at each free start, for the usual lengths and waits and for those that it has now."""
    opened: Mapping[str, set[int]] = neighbourhood.starts.get(copy, {})
    present: defaultdict[str, list[Batch]] = defaultdict(list)
    for step in steps:
        present[step.batch.task].append(step.batch)
    first = max(plant.frozen_until, unit.outset(copy[1]).free_from)
    relaxed_from = neighbourhood.relaxed_from
    for task, starts in opened.items():
        mode, ends = unit.modes[task], {batch.start: batch.end for batch in present[task]}
        wait = min(mode.max_wait, neighbourhood.longest_wait(plant)) if mode.max_wait else 0
        usual = replace(mode, max_wait=wait) if wait < mode.max_wait else mode
        for start in sorted(start for start in starts if start >= first):
            ways = list(timings(unit, usual, start, plant.periods))
            if len(mode.lengths) > LNS.lengths_per_start and ways:
                ways = _likely_lengths(mode, ways, present[task])
            if start in ends and all(way.end != ends[start] for way in ways):
                allowed = timings(unit, mode, start, plant.periods)
                ways += islice((way for way in allowed if way.end == ends[start]), 1)
            relaxed = relaxed_from is not None and start >= relaxed_from
            for way in ways:
                yield Slot(mode, way, False, None, relaxed)


def _likely_lengths(mode: Mode, ways: list[Timing], present: list[Batch]) -> list[Timing]:
    """The longest work that fits, and those next to what the nearest batch of the task needs."""
    works = [way for way in ways if way.finish == way.end]
    if present:
        nearest = min(present, key=lambda batch: abs(batch.start - ways[0].start))
        index = mode.periods_for(nearest.size) - mode.duration
        chosen = works[max(index - 1, 0) : index + LNS.lengths_per_start - 2]
    else:
        chosen = works[:: -(-len(works) // (LNS.lengths_per_start - 1))]
    finishes = {work.finish for work in (*chosen, works[-1])}
    return [way for way in ways if way.finish in finishes]


def _modelled(unit: Unit, steps: list[Step], first: int, last: int) -> tuple[int, int]:
    """The steps that touch the span, the next (its cleanings may alter), and their runs."""
    begin = bisect_right(steps, first, key=lambda step: step.batch.end)
    end = bisect_left(steps, last, key=lambda step: step.batch.start)
    if begin and steps[begin - 1].run.stop > begin:
        begin = steps[begin - 1].run.start
    if (unit.changes or unit.clean_every) and end < len(steps):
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
            slots += [slot for slot in pinned_slots(plant, pin) if slot.timing.end <= reach]
        elif pin or batch.start not in opened.get(batch.task, ()):
            mode = unit.modes[batch.task]
            timing = timing_of(unit, mode, batch.start, batch.end)
            slots.append(Slot(mode, timing, True, pin.size if pin else None))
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
