"""The aggregate relaxation of the rest of the horizon: batches in fractions, and no changeovers.

Batches that a coarse grid cannot tell apart share one variable: see `representatives`. Every true
schedule is still a solution, so the relaxation of the whole horizon gives a bound.
"""

from __future__ import annotations

from batchwright.formulations.activities import CleaningStart, label_of
from batchwright.formulations.batches import new_batch, with_size
from batchwright.formulations.cleanings import can_pay
from batchwright.formulations.flow.representatives import batch_timings, distinct_timings
from batchwright.formulations.loads import unit_loads, work_time
from batchwright.formulations.model import Model
from batchwright.formulations.scope import Slot, UnitCopy, pinned_slots
from batchwright.plant.model import Cleaning, Mode, Unit
from batchwright.solvers.algebra import Expression, Sum, total

_DIPPING = 0.2  # of a missed requirement, for one unit's reserve over the whole horizon


def add_aggregate_relaxation(model: Model, first: int) -> None:
    plant = model.plant
    for unit in plant.units.values():
        pool = UnitCopy(unit, tuple(range(1, unit.count + 1)))
        opens = max(first, plant.frozen_until)
        batches = total([_add_batches(model, pool, mode, opens) for mode in unit.modes.values()])
        _add_paying_cleanings(model, pool, first)
        _add_periodic_cleanings(model, pool, first, batches)
    for pin in plant.pins:
        if max(pin.start, 0) >= first:
            copy = UnitCopy(plant.units[pin.unit], (pin.copy,))
            for slot in pinned_slots(plant, pin):
                model.aggregated.append(new_batch(model, copy, slot._replace(relaxed=True), "w"))
    _share_out_units(model, first)


def _add_batches(model: Model, pool: UnitCopy, mode: Mode, first: int) -> Expression:
    """The batches of one mode, and their number."""
    # In fractions, a small batch is as good as a share of a full one.
    always_full = _only_size_counts(mode) and not model.scope.counted
    count = Sum()
    for timing in batch_timings(model.plant, model.scope, pool.unit, mode, first):
        slot = Slot(mode, timing, size=timing.max_batch if always_full else None)
        w = model.continuous(name=("w", pool, slot))
        model.aggregated.append(with_size(model, pool, slot, w))
        count += w
    return count


def _only_size_counts(mode: Mode) -> bool:
    per_batch = any(flow.amount for flow in (*mode.inputs, *mode.outputs))
    return not (per_batch or mode.uses or mode.fixed_cost < 0)


def _add_cleanings(model: Model, pool: UnitCopy, cleaning: Cleaning, first: int) -> Expression:
    """The runs of one cleaning, and their number."""
    count = Sum()
    for timing in distinct_timings(model.scope.grid, pool.unit, cleaning, max(first, 0)):
        runs = model.continuous(name=("clean", pool, label_of(cleaning), timing.start))
        model.aggregated.append(CleaningStart(pool, cleaning, timing, runs))
        count += runs
    return count


def _add_paying_cleanings(model: Model, pool: UnitCopy, first: int) -> None:
    """The cleanings for changes that a schedule can gain by. Each needs a batch to follow it."""
    plant, unit = model.plant, pool.unit
    periodic = unit.clean_every and unit.clean_every.cleaning
    ways = [way for way in unit.cleanings if way != periodic and can_pay(plant, way)]
    if count := total([_add_cleanings(model, pool, way, first) for way in ways]):
        # A variable can stand for many small batches, so only the unit's time limits their number.
        most = unit.count * (plant.periods // min(mode.duration for mode in unit.modes.values()))
        model.add(count <= most, name=("cleanings_before_batches", pool))


def _add_periodic_cleanings(model: Model, pool: UnitCopy, first: int, batches: Expression) -> None:
    """Each copy has a first round of batches, and every further round takes a cleaning."""
    unit, rule = pool.unit, pool.unit.clean_every
    if not rule or not (can_pay(model.plant, rule.cleaning) or not _serves_changes(unit)):
        return
    count = _add_cleanings(model, pool, rule.cleaning, first)
    since = 0 if first else sum(unit.outset(number).since for number in pool.numbers)
    model.add(batches + since <= rule.batches * (count + unit.count), name=("clean_every", pool))
    model.add(count <= unit.count * (model.plant.periods + 1), name=("one_at_a_point", pool))


def _serves_changes(unit: Unit) -> bool:
    """Whether changes list the periodic cleaning. Then the setups of a bound pay for it."""
    rule = unit.clean_every
    return rule is not None and any(rule.cleaning in c.cleanings for c in unit.changes.values())


def _share_out_units(model: Model, first: int) -> None:
    """In each interval, a unit's work fits in the time that its copies have."""
    points = model.scope.grid.points
    for (unit, interval), load in unit_loads(model, first).items():
        start = points[interval]
        available = unit.count * work_time(unit, start, points[interval + 1])
        if reserve := model.scope.reserve * available:
            dipped = model.continuous(0, reserve, name=("dipped", unit.name, start))
            model.shortfall += _DIPPING / model.plant.periods * dipped
            load -= dipped
        model.add(load <= available - reserve, name=("unit_time", unit.name, start))
