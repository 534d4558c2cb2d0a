"""The unit or resource with the least to spare."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from batchwright.checker import Verdict
from batchwright.explain.barriers import needs, with_tolerance
from batchwright.plant.model import Mode, Plant
from batchwright.problem.wording import percent
from batchwright.result.parts import Bottleneck

_TIGHT = 0.8


class _Load(NamedTuple):
    taken: float  # the share that no further batch could have
    used: float
    kind: str
    name: str
    evidence: str


def find_bottleneck(plant: Plant, verdict: Verdict) -> Bottleneck | None:
    # Under makespan, the time after the last batch is not spare.
    last = max((work.end for work in verdict.works), default=0)
    periods = last if plant.weights.makespan else plant.periods
    loads = [*_units(plant, verdict, periods), *_resources(plant, verdict, periods)]
    top = max(loads, key=lambda load: load.taken, default=None)
    if top is None or not top.used:
        return None
    role = "is the likely bottleneck" if top.taken >= _TIGHT else "is busiest, with room to spare"
    return Bottleneck(top.kind, top.name, round(top.used, 6), f"{top.name} {role}: {top.evidence}.")


def _units(plant: Plant, verdict: Verdict, periods: int) -> Iterator[_Load]:
    busy, cleaning = Counter[str](), Counter[str]()
    for work in verdict.works:
        held = range(max(work.start, 0), work.end)
        length = len(held) - len(plant.units[work.unit].closed.intersection(held))
        busy[work.unit] += length
        cleaning[work.unit] += 0 if isinstance(work.recipe, Mode) else length
    for name, unit in plant.units.items():
        if up := unit.count * (periods - sum(0 <= p < periods for p in unit.down | unit.closed)):
            time = "open time" if unit.closed else "time"
            evidence = f"it is in use {percent(busy[name] / up)} of its {time}"
            evidence += f", {percent(cleaning[name] / up)} for cleaning" if cleaning[name] else ""
            yield _Load(busy[name] / up, busy[name] / up, "unit", name, evidence)


def _resources(plant: Plant, verdict: Verdict, periods: int) -> Iterator[_Load]:
    least_needs = [(need.resource, need.of(m.min_batch)) for m in plant.modes for need in needs(m)]
    for name, resource in plant.resources.items():
        capacity, load = np.array(resource.capacity[:periods]), verdict.loads[name][:periods]
        if not np.isfinite(capacity).all() or not load.any() or not capacity.sum():
            continue
        least = min((need for of, need in least_needs if of == name and need), default=0)
        full = (load > 0) & (load + least > with_tolerance(plant, capacity))
        used, taken = (
            min(float(each.sum() / capacity.sum()), 1.0)
            for each in (load, np.where(full, capacity, load))
        )
        evidence = f"{percent(used)} of its capacity is in use"
        if used < _TIGHT <= taken:
            evidence += ", and the rest is mostly too little for another batch"
        yield _Load(taken, used, "resource", name, evidence)
