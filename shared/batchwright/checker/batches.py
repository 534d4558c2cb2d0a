"""Each batch on its own, the pins, and one thing at a time on every unit."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from batchwright.checker.audit import Audit, Work
from batchwright.checker.working_time import batch_work, check_working_time
from batchwright.plant.model import Mode
from batchwright.problem.wording import number, shown, unknown_name
from batchwright.schedule import Batch


def known_lane(audit: Audit, path: str, name: str, copy: int) -> bool:
    unit = audit.plant.units.get(name)
    if unit is None:
        audit.flag(f"{path}/unit", "unknown_name", unknown_name("unit", name, audit.plant.units))
    elif not 1 <= copy <= unit.count:
        message = f"{name} has no copy {copy}; its count is {unit.count}."
        audit.flag(f"{path}/copy", "unknown_copy", message)
    return unit is not None and 1 <= copy <= unit.count


def check_batches(audit: Audit, batches: Sequence[Batch]) -> list[Work]:
    """The batches that the plant has a recipe for, in order of their starts."""
    known = []
    for index, batch in enumerate(batches):
        path, (unit, copy, task) = f"/batches/{index}", batch[:3]
        if not known_lane(audit, path, unit, copy):
            continue
        if mode := audit.plant.units[unit].modes.get(task):
            known.append(batch_work(audit.plant, batch, path))
            _check_batch(audit, known[-1], mode)
        else:
            audit.flag(f"{path}/task", "not_on_this_unit", f"{unit} cannot run {shown(task)}.")
    known.sort(key=lambda batch: batch.start)
    _check_pins(audit, known)
    return known


def _check_batch(audit: Audit, batch: Work, mode: Mode) -> None:
    # A unit that is derated in a replan still made what it made.
    begun = audit.plant.past is not None and batch.start < audit.plant.past.now
    check_working_time(audit, batch, mode, 0.0 if begun else batch.size)
    if not 0 <= batch.end <= audit.plant.periods:
        message = (
            f"{audit.name(batch)} ends at {audit.time(batch.end)}, "
            f"outside the horizon, which runs to {audit.time(audit.plant.periods)}."
        )
        audit.flag(f"{batch.path}/end", "outside_horizon", message)
    if not begun:
        _check_size(audit, batch, mode)


def _check_size(audit: Audit, batch: Work, mode: Mode) -> None:
    least, most, multiple = mode.min_batch, mode.max_batch, mode.batch_multiple
    below, above = (audit.tolerance.of_size(mode.task, limit) for limit in (least, most))
    if not least - below <= batch.size <= most + above:
        message = (
            f"{audit.name(batch)} has size {number(batch.size)}, "
            f"but it must lie between {number(least)} and {number(most)}."
        )
        audit.flag(f"{batch.path}/size", "batch_size", message)
    elif multiple and abs(math.remainder(batch.size, multiple)) > above:
        message = (
            f"{audit.name(batch)} has size {number(batch.size)}, "
            f"which is no multiple of {number(multiple)}."
        )
        audit.flag(f"{batch.path}/size", "batch_multiple", message)


def _check_pins(audit: Audit, batches: Sequence[Work]) -> None:
    plant = audit.plant
    pinned: set[str] = set()
    starting = defaultdict(list)
    if plant.pins:
        for batch in batches:
            starting[batch.unit, batch.copy, batch.recipe, batch.start].append(batch)
    for pin in plant.pins:
        found = starting[pin.unit, pin.copy, plant.units[pin.unit].modes[pin.task], pin.start]
        what = audit.pin(pin)
        begun = plant.past is not None and pin.start < plant.past.now
        what, code = (
            (f"{what} has begun", "past_changed") if begun else (f"{what} is pinned", "pin")
        )
        if not found:
            audit.flag("/batches", code, f"{what}, but the schedule does not have it.")
            continue
        batch = found.pop()
        pinned.add(batch.path)
        if abs(batch.size - pin.size) > audit.tolerance.of_size(pin.task, pin.size):
            message = f"{what} with size {number(pin.size)}, not {number(batch.size)}."
            audit.flag(f"{batch.path}/size", code, message)
        if pin.end is not None and batch.end != pin.end:
            audit.flag(f"{batch.path}/end", code, f"{what}, and ends at {audit.time(pin.end)}.")
    for batch in batches:
        if batch.start < plant.frozen_until and batch.path not in pinned:
            message = (
                f"{audit.name(batch)} is not pinned, and only pinned batches start "
                f"before {audit.time(plant.frozen_until)}."
            )
            audit.flag(f"{batch.path}/start", "frozen", message)


def check_occupancy(audit: Audit, works: Iterable[Work]) -> None:
    latest: dict[tuple[str, int], Work] = {}
    for work in sorted(works, key=lambda work: (work.start, work.end)):
        before = latest.get((work.unit, work.copy))
        if before and work.start < before.end:
            message = (
                f"{audit.name(work)} overlaps {audit.name(before)}, "
                f"which runs until {audit.time(before.end)}."
            )
            audit.flag(work.path, "overlap", message)
        if before is None or work.end > before.end:
            latest[work.unit, work.copy] = work
        unit = audit.plant.units[work.unit]
        down = unit.down
        periods = range(max(work.start, 0), min(work.end, audit.plant.periods))
        if down and not down.isdisjoint(periods):
            first = min(down.intersection(periods))
            message = f"{audit.name(work)} runs into the unit's downtime at {audit.time(first)}."
            audit.flag(work.path, "downtime", message)
        if (
            unit.closed
            and not isinstance(work.recipe, Mode)
            and (shut := unit.closed.intersection(periods))
        ):
            message = (
                f"{audit.name(work)} runs into closed time at {audit.time(min(shut))}. "
                f"Cleanings lie wholly within the calendar {unit.calendar}."
            )
            audit.flag(work.path, "closed", message)
        if unit.outsets and work.start < (free_from := unit.outset(work.copy).free_from) > 0:
            message = (
                f"{audit.name(work)} starts before the unit is free, at {audit.time(free_from)}."
            )
            audit.flag(work.path, "overlap", message)
        _check_arrivals(audit, work)


def _check_arrivals(audit: Audit, work: Work) -> None:
    last = audit.plant.periods
    if work.end <= last and any(flow.delay for flow in work.recipe.outputs):
        for flow in work.recipe.outputs:
            point = (work.end if flow.at is None else work.after(flow.at)) + flow.delay
            if point > last:
                message = (
                    f"after its delay, the {flow.material} of {audit.name(work)} arrives at "
                    f"{audit.time(point)}, past the horizon, which runs to {audit.time(last)}."
                )
                audit.flag(work.path, "outside_horizon", message)
