"""Writes a rolled plant and its planted schedule as the documents that users write."""

import math
from collections import defaultdict
from itertools import groupby, permutations
from typing import Any

from benchmarks.planted.model import JSON, Batch, Flow, Plant, Rule, Schedule, Task, Unit, Use
from benchmarks.planted.shape import rounded

POINTS = {"horizon", "from", "to", "start", "end", "due", "earliest", "at", "frozen_until"}
LENGTHS = {"duration", "max_wait"}
RATES = {"holding_cost", "late_cost"}


def on_the_clock(value: Any, now: int, step: float, key: str = "") -> Any:
    """A document in periods, rewritten in the plant's time unit with `now` as time 0."""
    if isinstance(value, dict):
        # A flow's `at` counts from its batch's start.
        return {
            name: on_the_clock(inner, 0 if name in ("inputs", "outputs") else now, step, name)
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


def write_equipment(plant: Plant, schedule: Schedule) -> JSON:
    """The units, tasks, resources, cleanings and changeovers."""
    sizes = defaultdict(list)
    for batch in schedule.batches:
        sizes[batch.task].append(batch.size)
    return {
        "units": [_unit(unit, schedule) for unit in plant.units],
        "tasks": [_task(plant, task, sizes[task]) for task in plant.tasks],
        "resources": [_resource(plant, name, schedule) for name in plant.resources],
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
    return [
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
    closed = [period in unit.closed for period in range(schedule.now, schedule.horizon)]
    return {"name": unit.name} | _stated(
        count=unit.count if unit.count > 1 else None,
        last_task=unit.last_task and unit.last_task.name,
        downtime=[span for down, span in _stretches(closed, schedule.now) if down],
    )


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


def _resource(plant: Plant, name: str, schedule: Schedule) -> JSON:
    capacities, prices = (row[schedule.now : schedule.horizon] for row in plant.resources[name])
    terms = [
        _stated(capacity=math.isfinite(most) and most, price=rounded(price / plant.shape.grid.step))
        for most, price in zip(capacities, prices, strict=True)
    ]
    periods = [span | own for own, span in _stretches(terms, schedule.now) if own != terms[0]]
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
