"""The aggregate relaxation of the rest of the horizon: batches in fractions, and no changeovers.

Batches that lie wholly between two checkpoints look alike to a coarse clock and share one column.
Those that span a checkpoint keep their own, so every true schedule is still a solution.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from batchwright.formulations.model import BatchStart, CleaningStart, Model
from batchwright.formulations.rules.batches import add_batch, add_size, can_pay, cleanings_of
from batchwright.formulations.scope import Lane, Slot, is_up, pinned_slots
from batchwright.plant.model import Mode, Unit
from batchwright.solvers.program import Terms

_DIPPING = 0.2  # of a missed requirement, for one unit's reserve over the whole horizon


def add_aggregate_relaxation(model: Model, first: int) -> None:
    plant, program = model.plant, model.program
    for unit in plant.units.values():
        lane = Lane(unit, tuple(range(1, unit.count + 1)), [], None)
        for mode in unit.modes.values():
            _aggregate_batches(model, lane, mode, max(first, plant.frozen_until))
        for cleaning in cleanings_of(unit):
            if can_pay(plant, cleaning):
                for start, end in _spans(model, unit, max(first, 0), cleaning.duration):
                    run = CleaningStart(lane, cleaning, start, end, program.continuous())
                    model.aggregated.append(run)
    for pin in plant.pins:
        if max(pin.start, 0) >= first:
            lane = Lane(plant.units[pin.unit], (pin.copy,), [], None)
            slots = [slot._replace(relaxed=True) for slot in pinned_slots(plant, pin)]
            model.aggregated += [add_batch(program, lane, slot) for slot in slots]
    _share_out_units(model, first)
    _clean_only_before_batches(model)


def _aggregate_batches(model: Model, lane: Lane, mode: Mode, first: int) -> None:
    program = model.program
    # In fractions, a small batch is as good as a share of a full one.
    full = mode.max_batch if _only_size_counts(mode) and not model.scope.counted else None
    spans = _spans(model, lane.unit, first, mode.duration)
    for start, end in (*spans, *_waiting_spans(model, lane.unit, first, mode)):
        runs = program.continuous()
        size = add_size(program, Slot(mode, start, end, size=full), runs)
        model.aggregated.append(BatchStart(lane, mode, start, end, runs, size))


def _waiting_spans(model: Model, unit: Unit, first: int, mode: Mode) -> Iterator[tuple[int, int]]:
    """Waiting shows only where it carries the end past a checkpoint, unless it earns something."""
    plant, clock = model.plant, model.scope.clock
    if not mode.max_wait or model.scope.guided:
        return
    if any(min(plant.resources[use.resource].price) < 0 for use in mode.uses):
        for wait in range(1, min(mode.max_wait, plant.periods) + 1):
            yield from _spans(model, unit, first, mode.duration + wait)
        return
    for opens, closes in clock.intervals:
        for start in (opens, *range(max(opens + 1, closes - mode.duration), closes)):
            done = start + mode.duration
            latest = min(done + mode.max_wait, plant.periods)
            passed = clock.points[
                bisect_left(clock.points, done) : bisect_left(clock.points, latest)
            ]
            yield from (
                (start, p + 1) for p in passed if start >= first and is_up(unit, start, p + 1)
            )


def _only_size_counts(mode: Mode) -> bool:
    per_batch = any(flow.amount for flow in (*mode.inputs, *mode.outputs))
    return not (per_batch or mode.uses or mode.fixed_cost < 0)


def _spans(model: Model, unit: Unit, first: int, length: int) -> Iterator[tuple[int, int]]:
    """A start for each way that something of this length can lie against the checkpoints."""
    periods = model.plant.periods
    for opens, closes in model.scope.clock.intervals:
        if closes <= first:
            continue
        latest = min(closes - 1, periods - length)
        inside = range(max(opens + 1, first), min(closes - length, latest) + 1)
        middle = inside[len(inside) // 2 :]
        for start in (*middle[:1], *inside) if unit.down else middle[:1]:
            if is_up(unit, start, start + length):
                yield start, start + length
                break
        across = range(max(opens + 1, closes - length + 1), latest + 1)
        for start in (opens, *across):
            if first <= start <= latest and is_up(unit, start, start + length):
                yield start, start + length


def _clean_only_before_batches(model: Model) -> None:
    """Nothing else bounds a cleaning that pays and takes no time."""
    counts: defaultdict[Unit, Terms] = defaultdict(list)
    for run in model.aggregated:
        if isinstance(run, CleaningStart):
            counts[run.lane.unit].append((run.runs, 1.0))
    for unit, cleanings in counts.items():
        # A column can stand for many small batches, so only the unit's time limits their number.
        shortest = min(mode.duration for mode in unit.modes.values())
        model.program.at_most(cleanings, unit.count * (model.plant.periods // shortest))


def up_time(unit: Unit, start: int, end: int) -> int:
    """The periods from `start` to `end` in which a unit is not down."""
    return end - start - len(unit.down.intersection(range(start, end)))


def unit_loads(model: Model, first: int) -> dict[tuple[Unit, int], Terms]:
    """The busy periods of each unit in each interval, of the work that ends after `first`."""
    clock = model.scope.clock
    busy: defaultdict[tuple[Unit, int], Terms] = defaultdict(list)
    for activity in model.activities:
        if activity.end > first:
            for interval, periods in clock.overlaps(activity.start, activity.end):
                busy[activity.lane.unit, interval].append((activity.runs, float(periods)))
    return busy


def _share_out_units(model: Model, first: int) -> None:
    intervals = model.scope.clock.intervals
    for (unit, interval), load in unit_loads(model, first).items():
        up = up_time(unit, *intervals[interval])
        reserve = model.scope.reserve * up * unit.count
        if reserve:
            load.append((dipped := model.program.continuous(0, reserve), -1.0))
            model.shortfalls.append((dipped, _DIPPING / model.plant.periods))
        model.program.at_most(load, up * unit.count - reserve)
