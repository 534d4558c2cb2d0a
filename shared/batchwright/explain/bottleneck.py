"""The unit or resource with the least to spare."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from batchwright.checker import Verdict
from batchwright.plant.model import Mode, Plant
from batchwright.problem.wording import percent
from batchwright.result.parts import Bottleneck

_TIGHT = 0.8


def find_bottleneck(plant: Plant, verdict: Verdict) -> Bottleneck | None:
    # Under makespan, the time after the last batch is not spare.
    last = max((work.end for work in verdict.works), default=0)
    periods = last if plant.objective == "makespan" else plant.periods
    shares = [*_units(plant, verdict, periods), *_resources(plant, verdict, periods)]
    share, kind, name, evidence = max(shares, key=lambda entry: entry[0], default=(0, "", "", ""))
    if not share:
        return None
    verdict_on_it = (
        "is the likely bottleneck" if share >= _TIGHT else "is busiest, with room to spare"
    )
    return Bottleneck(kind, name, round(share, 6), f"{name} {verdict_on_it}: {evidence}.")


def _units(plant: Plant, verdict: Verdict, periods: int) -> Iterator[tuple[float, str, str, str]]:
    busy, cleaning = Counter[str](), Counter[str]()
    for work in verdict.works:
        length = work.end - max(work.start, 0)
        busy[work.unit] += length
        cleaning[work.unit] += 0 if isinstance(work.recipe, Mode) else length
    for name, unit in plant.units.items():
        if up := unit.count * (periods - sum(period < periods for period in unit.down)):
            evidence = f"it is in use {percent(busy[name] / up)} of its time"
            evidence += f", {percent(cleaning[name] / up)} for cleaning" if cleaning[name] else ""
            yield busy[name] / up, "unit", name, evidence


def _resources(
    plant: Plant, verdict: Verdict, periods: int
) -> Iterator[tuple[float, str, str, str]]:
    for name, resource in plant.resources.items():
        capacity = np.array(resource.capacity[:periods])
        if np.isfinite(capacity).all() and capacity.sum():
            share = min(float(verdict.loads[name][:periods].sum() / capacity.sum()), 1.0)
            yield share, "resource", name, f"{percent(share)} of its capacity is in use"
