"""What a lead stage's batches are worth, given when they end."""

from __future__ import annotations

from typing import NamedTuple

from batchwright.plant.model import Plant
from batchwright.search.campaigns.demand import Demand, demands_on, lots_on_hand, surplus_of
from batchwright.search.campaigns.routes import Route

_REMEMBERED = 20_000
_Lots = list[tuple[int, float, float]]


class Supply(NamedTuple):
    """Batches at a steady pace."""

    first: int  # when the first ends
    every: int
    batches: int
    least: float
    most: float


class Market:
    def __init__(self, plant: Plant, route: Route) -> None:
        demands = demands_on(plant, route)
        self._surplus = surplus_of(plant, route)
        chosen = [demand.margin for demand in demands if not demand.required]
        self.best_margin = max([0.0, self._surplus.margin, *chosen])  # of what is not required
        penalty = _penalty(plant, route, demands)
        self._demands = [
            d._replace(
                margin=max(d.margin, 0) + penalty + (d.holding_cost + d.late_cost) * plant.periods
            )
            if d.required
            else d
            for d in demands
        ]
        self._total = sum(demand.amount for demand in demands)
        self._stock: _Lots = [*lots_on_hand(plant, route)]
        self._known: dict[tuple[Supply, ...], float] = {}

    def worth(self, supplies: tuple[Supply, ...]) -> float:
        if (known := self._known.get(supplies)) is None:
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            known = self._known[supplies] = self._reckon(supplies)
        return known

    def _reckon(self, supplies: tuple[Supply, ...]) -> float:
        lots = self._stock + [
            (first + every * index, least, most)
            for first, every, batches, least, most in supplies
            for index in range(batches)
        ]
        if not lots:
            return 0.0
        lots.sort()
        worth = self._ship(lots, self._demands)
        missing = self._total - sum([lot[2] for lot in lots])
        if missing > 0 and len(self._demands) > 1:
            worth = max(worth, self._ship(lots, self._without_worst(missing, lots[0][0])))
        return worth

    def _without_worst(self, missing: float, first: int) -> list[Demand]:
        kept = []
        for demand in sorted(
            self._demands, key=lambda d: d.margin - d.late_cost * max(first - d.due, 0)
        ):
            if demand.amount > missing:
                kept.append(demand._replace(amount=demand.amount - missing) if missing else demand)
            missing = max(missing - demand.amount, 0)
        return sorted(kept)

    def _ship(self, lots: _Lots, demands: list[Demand]) -> float:
        """First made, first shipped."""
        surplus = self._surplus
        waiting = iter([*demands, surplus])
        due = earliest = latest = 0
        worth = wanted = margin = late_cost = holding = 0.0
        for ready, least, left in lots:
            optional = left - least
            while left > 1e-9:
                rate = margin - (late_cost * (ready - due) if ready > due else 0.0)
                if ready < earliest:
                    rate -= holding * (earliest - ready)
                if wanted > 1e-9 and ready <= latest and rate > 0:
                    taken = wanted if wanted < left else left
                    worth, wanted, left = worth + taken * rate, wanted - taken, left - taken
                elif demand := next(waiting, None):
                    due, earliest, latest, wanted, margin, late_cost, holding, _ = demand
                else:  # a batch cannot shrink below its least size
                    rate = surplus.margin - surplus.holding_cost * (surplus.due - ready)
                    worth, wanted = worth + min(rate, 0) * max(left - optional, 0), 0.0
                    break
        return worth


def _penalty(plant: Plant, route: Route, demands: list[Demand]) -> float:
    """For a unit that is required and missing: even part of a batch is worth some changeovers."""
    units = [plant.units[mode.unit] for mode in route.modes]
    ways = [way for unit in units for change in unit.changes.values() for way in change.cleanings]
    if plant.objective == "makespan":
        longest = max(mode.duration for mode in route.modes)
        dearest = plant.step * (longest + max((way.duration for way in ways), default=0))
    else:
        dearest = max([1.0, *map(plant.cleaning_price, ways)]) + max(
            m.fixed_cost for m in route.modes
        )
    part = min(
        mode.max_batch / (1 if mode.min_batch == mode.max_batch else 8) for mode in route.modes
    )
    return 6 * dearest / min([part, *(max(demand.amount, part / 8) for demand in demands)])
