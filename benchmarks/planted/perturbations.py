"""One small change to a planted problem, which its planted schedule still obeys."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from random import Random

import batchwright
from batchwright.plant.build import build_plant
from benchmarks.planted.documents import as_pin
from benchmarks.planted.generator import Planted, checked_objective, planted


def _add_pin(case: Planted, random: Random) -> None:
    pins = case.problem.setdefault("pinned", [])
    pins.append(random.choice([p for p in map(as_pin, case.schedule["batches"]) if p not in pins]))


def _add_stop(case: Planted, random: Random) -> None:
    """In a gap between a unit's batches where there is one, or else after the last."""
    step, horizon = case.problem["time"]["step"], case.problem["time"]["horizon"]
    units = build_plant(batchwright.load(case.problem)).units
    gaps = []
    for unit in case.problem["units"]:
        works = case.schedule["batches"] + case.schedule["cleanings"]
        spans = [(work["start"], work["end"]) for work in works if work["unit"] == unit["name"]]
        last = max((end for _, end in spans), default=0)
        spans += [(stop["from"], stop["to"]) for stop in unit.get("downtime", [])]
        taken = {t for start, end in spans for t in range(round(start / step), round(end / step))}
        taken |= units[unit["name"]].closed
        for busy, run in groupby(range(round(horizon / step)), taken.__contains__):
            periods = list(run)[:8]
            if not busy:
                stop = {"from": periods[0] * step, "to": (periods[-1] + 1) * step}
                gaps.append((stop["from"] < last, unit, stop))
    if gaps:
        _, unit, stop = random.choice([gap for gap in gaps if gap[0]] or gaps)
    else:  # every open period is in use, so the stop falls in closed time
        unit = next(unit for unit in case.problem["units"] if "downtime" in unit)
        stop = dict(unit["downtime"][-1])
    unit.setdefault("downtime", []).append(stop)


def _add_order(case: Planted, random: Random) -> None:
    order = case.spare_order
    case.problem.setdefault("orders", []).append(order)
    shipment = {"order": order["name"], "at": order["due"], "amount": order["amount"]}
    case.schedule["shipments"].append(shipment)


_CHANGES: dict[str, Callable[[Planted, Random], None]] = {
    "pin": _add_pin,
    "stop": _add_stop,
    "order": _add_order,
}
PERTURBATIONS = tuple(_CHANGES)


def perturbed(seed: int, kind: str) -> Planted:
    """The plant of a seed with one more "pin", "stop" or firm "order"."""
    case = planted(seed)
    _CHANGES[kind](case, Random(f"{seed}/{kind}"))
    return replace(
        case,
        objective=checked_objective(case.problem, case.schedule),
        description=f"{case.description}, one more {kind}",
    )
