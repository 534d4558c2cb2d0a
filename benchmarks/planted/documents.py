"""Writes a rolled plant and its planted schedule as the documents that users write."""

import math
from collections import defaultdict
from datetime import datetime, timedelta
from itertools import groupby, permutations
from typing import Any

from batchwright.problem.clock import DAYS
from benchmarks.planted.calendars import day_shift
from benchmarks.planted.model import JSON, Batch, Flow, Mode, Plant, Rule, Schedule, Task, Unit, Use
from benchmarks.planted.shape import rounded

POINTS = {"horizon", "from", "to", "start", "end", "due", "earliest", "at", "frozen_until"}
LENGTHS = {"duration", "max_wait", "duration_per_size", "delay", "shelf_life", "lead_time"}
RATES = {"holding_cost", "late_cost", "safety_cost"}
MONDAY = datetime(2027, 1, 4)  # period 0
SHIFTS, DAYTIME = "Two shifts", "Daytime"


def on_the_clock(value: Any, now: int, step: float, key: str = "") -> Any:
    """A document in periods, rewritten in the plant's time unit with `now` as time 0."""
    if isinstance(value, dict):
        # A flow's or a use's `at` counts from its batch's start.
        return {
            name: on_the_clock(
                inner, 0 if name in ("inputs", "outputs", "uses") else now, step, name
            )
            for name, inner in value.items()
        }
    if isinstance(value, list):
        return [on_the_clock(inner, now, step, key) for inner in value]
    if isinstance(value, str):
        return value
    if key in POINTS:
        return (value - now) * step
    if key in LENGTHS:
        return value * step
    return rounded(value / step) if key in RATES else value


def write_clock(plant: Plant, now: int) -> JSON:
    """The `start` and `zone` that calendars need."""
    start = MONDAY + timedelta(days=1) * now / plant.shape.grid.per_day
    return {"start": start.isoformat(), "zone": "UTC"} if plant.shape.has("calendars") else {}


def write_equipment(plant: Plant, schedule: Schedule) -> JSON:
    """The units, tasks, resources, calendars, cleanings and changeovers."""
    sizes = defaultdict(list)
    for batch in schedule.batches:
        sizes[batch.task].append(batch.size)
    resources = [_resource(plant, name, schedule) for name in plant.resources]
    return {
        "units": [_unit(unit, schedule) for unit in plant.units],
        "tasks": [_task(plant, task, sizes[task]) for task in plant.tasks],
        "resources": resources,
        "calendars": _calendars(plant, resources),
        "cleanings": [
            {"name": name, "duration": duration, "cost": cost}
            | _stated(inputs=_parts(inputs), uses=_parts(uses))
            for name, duration, cost, inputs, uses in plant.cleanings()
            if name
        ],
        "changeovers": _changeovers(plant, schedule),
    }


def write_batch(batch: Batch) -> JSON:
    place = {"unit": batch.mode.unit.name, "copy": batch.copy, "task": batch.task.name}
    return place | {"start": batch.start, "end": batch.end, "size": batch.size}


def write_cleanings(batches: list[Batch]) -> list[JSON]:
    periodic = [
        {"unit": batch.mode.unit.name, "copy": batch.copy, "cleaning": rule.cleaning.name}
        | {"start": batch.cleaned_at, "end": batch.cleaned_at + rule.cleaning.duration}
        for batch in batches
        if (rule := batch.mode.unit.periodic) and batch.cleaned_at is not None
    ]
    return periodic + [
        {
            "unit": batch.mode.unit.name,
            "copy": batch.copy,
            "from": change.before.name,
            "to": batch.task.name,
            "cleaning": change.cleaning.name,
            "start": change.start,
            "end": change.start + change.cleaning.duration,
        }
        for batch in batches
        if (change := batch.changeover)
    ]


def as_pin(batch: JSON) -> JSON:
    return {key: value for key, value in batch.items() if key != "end"}


def _stated(**entries: Any) -> JSON:
    return {key: value for key, value in entries.items() if value}


def _parts(parts: list[Flow] | list[Use] | tuple[Flow, ...] | tuple[Use, ...]) -> list[JSON]:
    return [_stated(**part._asdict()) for part in parts]


def _stretches(values: list[Any], first: int) -> list[tuple[Any, JSON]]:
    """Each run of equal values, with its `from` and `to`."""
    found = []
    for value, run in groupby(values):
        last = first + len(list(run))
        found.append((value, {"from": first, "to": last}))
        first = last
    return found


def _unit(unit: Unit, schedule: Schedule) -> JSON:
    stops = [period in unit.down for period in range(schedule.now, schedule.horizon)]
    return {"name": unit.name} | _stated(
        count=unit.count if unit.count > 1 else None,
        last_task=unit.last_task and unit.last_task.name,
        downtime=[span for down, span in _stretches(stops, schedule.now) if down],
        calendar=unit.shut and SHIFTS,
        clean_every=unit.periodic
        and unit.periodic._asdict() | {"cleaning": unit.periodic.cleaning.name},
    )


def _calendars(plant: Plant, resources: list[JSON]) -> list[JSON]:
    if not plant.shape.has("calendars"):
        return []
    shift = day_shift(plant.shape)
    calendars = [{"name": SHIFTS, "open": [{"days": list(DAYS[: plant.working_days]), **shift}]}]
    if any("periods" in resource for resource in resources):
        calendars.append({"name": DAYTIME, "open": [shift]})
    return calendars


def _task(plant: Plant, task: Task, sizes: list[float]) -> JSON:
    """Where no leftover may stay, the planted sizes are exact, and the limits give way to them."""
    shape, modes = plant.shape, []
    smallest = min(sizes, default=math.inf)
    exact = plant.storage.get(task.outputs[0].material) not in (None, "finite")
    for mode in task.modes:
        least, most = mode.min_batch, mode.max_batch
        if exact and shape.has("fixed batches") and sizes and max(sizes) == smallest <= most:
            least = most = smallest
        elif exact and (smallest < least or shape.has("fixed batches")):
            least = rounded(0.9 * min(smallest, most / 2), 2)
        # A duration between points is rounded up, and an `at` must lie within it.
        odd = shape.has("odd durations") and all(flow.at is None for flow in task.outputs)
        modes.append(
            {"unit": mode.unit.name, "duration": mode.duration - 0.25 * odd}
            | {"min_batch": least, "max_batch": most}
            | _rules_of(mode)
            | _stated(
                fixed_cost=mode.fixed_cost, variable_cost=mode.variable_cost, max_wait=mode.max_wait
            )
        )
    return _stated(
        name=task.name,
        family=task.family,
        inputs=_parts(task.inputs),
        outputs=_parts(task.outputs),
        uses=_parts(task.uses),
        runs_on=modes,
    )


def _rules_of(mode: Mode) -> JSON:
    keys = _stated(batch_multiple=mode.multiple, duration_per_size=mode.per_size)
    if mode.per_size:
        keys["duration"] = mode.fixed_time
    if mode.when_closed != "never":
        keys["when_closed"] = mode.when_closed
    return keys


def _resource(plant: Plant, name: str, schedule: Schedule) -> JSON:
    by_calendar, day = plant.shape.has("calendars"), plant.shape.grid.per_day
    within = slice(day) if by_calendar else slice(schedule.now, schedule.horizon)
    capacities, prices = (row[within] for row in plant.resources[name])
    terms = [
        _stated(capacity=math.isfinite(most) and most, price=rounded(price / plant.shape.grid.step))
        for most, price in zip(capacities, prices, strict=True)
    ]
    periods = [span | own for own, span in _stretches(terms, schedule.now) if own != terms[0]]
    if by_calendar and periods:
        periods = [{"calendar": DAYTIME, **terms[day // 2]}]
    return {"name": name, **terms[0], **_stated(periods=periods)}


def _changeovers(plant: Plant, schedule: Schedule) -> list[JSON]:
    units: dict[tuple[str, str, Rule | None], list[str]] = defaultdict(list)
    for unit in plant.units:
        families = [t.family for t in plant.tasks for mode in t.modes if mode.unit is unit]
        possible = set(permutations(families, 2))
        rules: dict[tuple[str, str], Rule | None] = dict(unit.rules)
        if unit.avoids and (unit, *unit.avoids) not in schedule.changes:
            rules[unit.avoids] = None
        for pair, rule in rules.items():
            if pair in possible or (possible and pair == ("*", "*")):
                units[*pair, rule].append(unit.name)
    return [
        {"from": before, "to": after, "units": names, **_ways_across(rule)}
        for (before, after, rule), names in units.items()
    ]


def _ways_across(rule: Rule | None) -> JSON:
    if rule is None:
        return {"forbidden": True}
    ways = _stated(cleanings=[cleaning.name for cleaning in rule.cleanings if cleaning.name])
    for cleaning in rule.cleanings:
        if not cleaning.name:
            ways |= {"duration": cleaning.duration, "cost": cleaning.cost}
    if quality := rule.quality:
        dilution = {"residue": rounded(0.002 * quality.volume), "limit": 0.002}
        ways["quality"] = {"batches": quality.batches, "hold": quality.hold}
        ways["quality"] |= dilution if quality.volume else {}
    return ways
