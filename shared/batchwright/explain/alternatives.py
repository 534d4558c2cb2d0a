"""Ways to keep a requirement as it is: more time, more feed, or more of a resource."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from batchwright.checker.audit import stretches
from batchwright.explain.barriers import with_tolerance
from batchwright.explain.case import Case
from batchwright.explain.demands import later_order
from batchwright.explain.least_changes import bisect
from batchwright.explain.obvious import obvious_conflicts
from batchwright.explain.oracle import (
    FeasibilityOracle,
    Undecided,
    Witness,
    amended,
    at_least_when_there,
    without_prices,
)
from batchwright.explain.patches import at_least, patched, remedy, retimed, setting
from batchwright.plant.build import build_plant
from batchwright.plant.model import Cleaning, Mode, Order, Plant
from batchwright.problem.errors import ProblemError
from batchwright.problem.wording import listed, number
from batchwright.result.parts import Remedy
from batchwright.result.summary import deliveries

_LONGEST = 3  # times the horizon


def later_due(case: Case, oracle: FeasibilityOracle, plant: Plant, order: Order) -> Remedy | None:
    """The soonest due date at which an order ships in full."""

    def ships_by(point: float) -> tuple[Witness, float] | None:
        late = amended(plant, "orders", order.name, latest=int(point), late_cost=1 / order.amount)
        if (witness := oracle.solve(late)) is None:
            return None
        own = next(d for d in deliveries(late, witness.schedule) if d.order.name == order.name)
        return witness, order.due + own.late_by

    found = ships_by(plant.periods) if order.latest < plant.periods else None
    if found is None:
        return None
    soonest = found[1]
    with suppress(Undecided):
        while soonest - 1 > order.latest and (found := ships_by(soonest - 1)):
            soonest = found[1]
    return later_order(case, order, int(soonest))


def more_feed(case: Case, oracle: FeasibilityOracle, plant: Plant, feed: str) -> Remedy | None:
    """More initial stock of a feed: what would be bought if it could be. It is yet to be tried."""
    cleanings = (way for unit in plant.units.values() for way in unit.cleanings)
    recipes: list[Mode | Cleaning] = [*plant.modes, *cleanings]
    if not any(flow.material == feed for recipe in recipes for flow in recipe.inputs):
        return None
    witness = oracle.solve(amended(plant, "materials", feed, purchase_price=1.0))
    if witness is None:
        return None
    stated = next(material for material in case.problem.materials if material.name == feed)
    bought = witness.verdict.totals.purchase_cost
    initial = at_least(stated.initial + bought, case.magnitude(feed))
    edit = setting(f"{case.path('materials', feed)}/initial", initial)
    return remedy(f"raise the initial stock of {feed} to {number(initial)}", edit)


def more_resource(case: Case, oracle: FeasibilityOracle, plant: Plant, name: str) -> Remedy | None:
    """The capacity that a resource needs wherever it now has less. It is yet to be tried."""
    had = np.array(plant.resources[name].capacity)

    def with_at_least(value: float) -> tuple[Witness, float] | None:
        capacity = at_least_when_there(plant.resources[name], value)
        if (witness := oracle.solve(amended(plant, "resources", name, capacity=capacity))) is None:
            return None
        load = witness.verdict.loads[name]
        return witness, at_least(float(load[load > with_tolerance(plant, had)].max(initial=0)))

    if (unlimited := with_at_least(math.inf)) is None or not unlimited[1]:
        return None
    needed, path = (
        bisect(float(had.min()), unlimited, with_at_least)[1],
        case.path("resources", name),
    )
    stated = next(resource for resource in case.problem.resources if resource.name == name)
    places = {path: stated.capacity}
    places |= {f"{path}/periods/{n}": period.capacity for n, period in enumerate(stated.periods)}
    low = [place for place, value in places.items() if value is not None and value < needed]
    always = "" if low == [path] else " wherever it is less"
    edits = (setting(f"{place}/capacity", needed) for place in low)
    return (
        remedy(f"raise the capacity of {name} to {number(needed)}{always}", *edits) if low else None
    )


def longer_horizon(case: Case, oracle: FeasibilityOracle) -> Remedy | None:
    """A horizon that is long enough for all that is required, if one is found."""

    def until(point: int) -> Remedy:
        words = f"lengthen the horizon to {case.time(point)}, which needs no other change"
        return retimed(case.problem, words, setting("/time/horizon", case.problem.time.at(point)))

    def plant_until(point: int) -> Plant | None:
        try:
            problem = patched(case.problem, [until(point)])
        except ProblemError:
            return None
        plant = build_plant(problem)
        return None if obvious_conflicts(problem, plant) else without_prices(plant)

    roomy = plant_until(_LONGEST * case.plant.periods)
    witness = oracle.solve(replace(roomy, objective="makespan")) if roomy else None
    if witness is None:
        return None
    works, purchases = witness.verdict.works, witness.schedule.purchases
    needed = max(
        [
            case.plant.periods + 1,
            *(batch.end for batch in witness.schedule.batches),
            *(point for work in works for _, point, _ in work.flows() if work.size),
            *(case.plant.materials[each.material].purchases_from for each in purchases),
        ]
    )
    plant = plant_until(needed)
    return until(needed) if plant and oracle.solve(plant) else None


def less_downtime(
    case: Case, oracle: FeasibilityOracle, plant: Plant, material: str
) -> Remedy | None:
    """Shorten the downtime of each unit that is never up for as long as one of its batches."""
    graph, time = case.supply.graph, case.problem.time
    stated = {unit.name: unit.downtime for unit in case.problem.units}
    units, edits, words = dict(plant.units), [], []
    for mode in (mode for name in graph.upstream(material) for mode in graph.makers[name]):
        unit = units[mode.unit]
        up = ~np.isin(np.arange(plant.periods), list(plant.units[mode.unit].down))
        windows = [window for window in stretches(up) if window.stop > plant.frozen_until]
        longest = max(windows, key=lambda window: window.stop - window.start, default=None)
        if longest is None or unit is not plant.units[mode.unit]:
            continue
        end = max(longest.start, plant.frozen_until) + mode.duration
        if not longest.stop < end <= plant.periods:
            continue
        units[mode.unit] = replace(unit, down=unit.down.difference(range(longest.stop, end)))
        for index, stop in enumerate(stated[mode.unit]):
            if time.down(stop.from_) < end and time.up(stop.to) > longest.stop:
                path = f"{case.path('units', mode.unit)}/downtime/{index}"
                edits.append(setting(f"{path}/from", time.at(end)))
                edits += [setting(f"{path}/to", time.at(end))] if time.up(stop.to) <= end else []
        words.append(
            f"the downtime of {mode.unit} at {case.time(longest.stop)} to {case.time(end)}"
        )
    if not edits or not oracle.solve(replace(plant, units=units)):
        return None
    return retimed(case.problem, f"put off {listed(words)}", *edits)
