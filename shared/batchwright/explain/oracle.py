"""The feasibility oracle: short solves, called probes, of a changed plant."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

from batchwright.checker import Verdict, replay
from batchwright.plant.model import Change, Plant, Resource, Unit
from batchwright.problem.errors import ProblemError
from batchwright.problem.options import Options
from batchwright.schedule import Schedule
from batchwright.solvers.found import licence_free
from batchwright.solving import solve_plant

_SHORTEST = 0.2  # seconds; less is not worth starting
_PATIENCE = 10.0  # seconds without a better schedule
_REMEMBERED = 16  # schedules; replaying one is far quicker than a solve


class Undecided(Exception):
    """A probe ended with neither a schedule nor a proof."""


class Witness(NamedTuple):
    """A checked schedule that shows a plant to be feasible."""

    schedule: Schedule
    verdict: Verdict
    best: bool  # proven so


class FeasibilityOracle:
    """Says whether plants have a schedule. All its answers share one allowance of time."""

    def __init__(self, options: Options, deadline: float, stop: threading.Event | None) -> None:
        # All frameworks agree, so probes take whichever is quickest.
        quickest = replace(options, framework="auto", search="auto", lazy=None, gap=0.0)
        self._options = replace(quickest, solver=licence_free(options.solver))
        self._deadline, self._stop = deadline, stop
        self._found: deque[Schedule] = deque(maxlen=_REMEMBERED)

    @property
    def seconds_left(self) -> float:
        stopped = self._stop is not None and self._stop.is_set()
        return 0.0 if stopped else self._deadline - time.monotonic()

    def within(self, seconds: float) -> FeasibilityOracle:
        """The same oracle, with at most so many seconds from now."""
        sooner = copy(self)  # it shares the schedules found
        sooner._deadline = min(self._deadline, time.monotonic() + seconds)
        return sooner

    def solve(self, plant: Plant) -> Witness | None:
        """A schedule, or None if there is proof of none. Raises `Undecided` if time runs out.

        A probe leaves time for those after it.
        """
        left = self.seconds_left
        if left < _SHORTEST:
            raise Undecided
        any_will_do = not _has_an_aim(plant)
        if any_will_do and (witness := self._in_hand(plant)):
            return witness
        options = replace(
            self._options,
            time_limit=max(left / 2, min(left, 2.0)),
            stall_limit=1e-3 if any_will_do else _PATIENCE,
        )
        try:
            outcome = solve_plant(plant, options, self._stop)
        except ProblemError:  # an amount was cut to a sliver that no solver tells from nothing
            raise Undecided from None
        if outcome.schedule is not None:
            self._found.appendleft(outcome.schedule)
            verdict = replay(plant, outcome.schedule, tolerance=plant.widest_tolerance)
            return Witness(outcome.schedule, verdict, outcome.status == "optimal")
        if outcome.status != "infeasible":
            raise Undecided
        return None

    def _in_hand(self, plant: Plant) -> Witness | None:
        for schedule in self._found:
            if (verdict := replay(plant, schedule)).valid:
                return Witness(schedule, verdict, True)
        return None


def _has_an_aim(plant: Plant) -> bool:
    """Whether some schedules of a probe are better than others, as where it prices a feed."""
    costs = (order.short_cost or order.late_cost for order in plant.orders.values())
    prices = (material.purchase_price for material in plant.materials.values())
    return plant.objective != "cost" or any(costs) or any(prices)


def without_prices(plant: Plant) -> Plant:
    """The same rules with nothing to gain or lose, so that the first schedule is the best."""
    materials = {
        name: replace(
            m,
            price=0.0,
            holding_cost=0.0,
            safety_cost=0.0,
            purchase_price=m.purchase_price and 0.0,
            waste_cost=m.waste_cost and 0.0,
        )
        for name, m in plant.materials.items()
    }
    return replace(
        plant,
        objective="cost",
        materials=materials,
        units={name: _unit_without_prices(unit) for name, unit in plant.units.items()},
        resources=each(plant.resources, price=(0.0,) * plant.periods),
        orders=each(plant.orders, price=0.0, late_cost=0.0, short_cost=0.0),
        past=plant.past and replace(plant.past, move_cost=0.0),
    )


def _unit_without_prices(unit: Unit) -> Unit:
    free = {
        change: Change(tuple(way._replace(cost=0.0) for way in change.cleanings), change.quality)
        for change in set(unit.changes.values())
    }
    every = unit.clean_every
    return replace(
        unit,
        clean_every=every and every._replace(cleaning=every.cleaning._replace(cost=0.0)),
        modes=each(unit.modes, fixed_cost=0.0, variable_cost=0.0),
        changes={pair: free[change] for pair, change in unit.changes.items()},
    )


def at_least_when_there(resource: Resource, least: float) -> tuple[float, ...]:
    """A resource's capacity raised to `least`, except where a calendar may have made it 0."""
    return tuple(
        0.0 if resource.calendar and not had else max(had, least) for had in resource.capacity
    )


def each(entries: Mapping[str, Any], **changes: Any) -> dict[str, Any]:
    return {name: replace(entry, **changes) for name, entry in entries.items()}


def amended(plant: Plant, table: str, name: str, **changes: Any) -> Plant:
    """The plant with one of its materials, units, resources or orders changed."""
    entries = getattr(plant, table)
    tables: dict[str, Any] = {table: {**entries, name: replace(entries[name], **changes)}}
    return replace(plant, **tables)
