"""The plant's materials, tanks and resources, in the inner loop's terms."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

from batchwright.plant.model import Flow, Material, Plant, Tank, Use
from batchwright.search.dispatch.core.equipment import Stream
from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.resources import Claim, Period, Pool
from batchwright.search.dispatch.core.stocks import Compartment, Nozzle, Pipe, Stock
from batchwright.search.dispatch.core.trail import Cell, Trail
from batchwright.search.dispatch.records import filled

_NEVER = 1 << 40


class Supplies:
    """The stocks and pools of a plant, and the streams and claims by which recipes use them."""

    def __init__(self, plant: Plant, trail: Trail, overtime: int) -> None:
        self.plant, self.trail, self.overtime = plant, trail, overtime
        self.now = plant.past.now if plant.past else 0
        self.money = plant.weights.running_cost
        self._products = plant.products
        self._nozzles: dict[tuple[str, str, bool], Nozzle] = {}
        self.stocks = self._stocks()
        for tank in plant.tanks.values():
            self._add_tank(tank)
        self._add_work_under_way()
        self._pools = {name: self._pool(name) for name in plant.resources}

    def profile(self, stock: Stock | None = None) -> Profile:
        return Profile(self.trail, stock.tolerance / 1000 if stock else 1e-9)

    def _stocks(self) -> dict[str, Stock]:
        plant = self.plant
        batch: dict[str, float] = defaultdict(float)
        for mode in plant.modes:
            for flow in (*mode.inputs, *mode.outputs):
                moved = flow.fraction * mode.max_batch + flow.amount
                batch[flow.material] = min(batch[flow.material] or moved, moved)
        made = {flow.material for mode in plant.modes for flow in mode.outputs}
        cleanings = {way for unit in plant.units.values() for way in unit.cleanings}
        arriving = made | {flow.material for way in cleanings for flow in way.outputs}
        ordered = {order.material for order in plant.orders.values()}
        held = {
            flow.material
            for unit in plant.units.values()
            for (_, task), change in unit.changes.items()
            if change.quality and change.quality.hold
            for flow in unit.modes[task].outputs
        }
        held |= {flow.material for flow in plant.under_way if flow.release > flow.at}
        stocks = {}
        for index, (name, material) in enumerate(plant.materials.items()):
            stock = stocks[name] = self._stock(material, batch[name], held=name in held)
            stock.index, stock.makeable = index, name in made
            kept = material.initial or material.receipts or material.minimum or material.final_min
            terms = material.purchases_from or material.min_purchase or material.safety_stock
            used = name in arriving or name in ordered
            stock.tracked = bool(not stock.buyable or kept or terms or plant.past or used)
        return stocks

    def _stock(self, material: Material, batch: float, *, held: bool) -> Stock:
        plant = self.plant
        least = plant.magnitudes.materials[material.name]
        largest = max(batch, material.initial, *map(abs, material.receipts.values()))
        first_purchase = max(material.purchases_from, self.now)
        stock = filled(
            Stock(),
            name=material.name,
            minimum=material.minimum,
            capacity=material.capacity,
            room=material.capacity + plant.tank_room[material.name],
            buffer=material.capacity,
            final_min=material.final_min,
            final_max=material.final_max,
            tolerance=max(1e-8 * least, 1e-13 * largest),
            magnitude=batch or least,
            price=material.price * plant.weights.revenue,
            holding_cost=material.holding_cost * self.money,
            buyable=material.purchase_price is not None and first_purchase <= plant.periods,
            purchases_from=first_purchase,
            min_purchase=material.min_purchase,
            perishable=material.shelf_life is not None,
            shelf_life=material.shelf_life or 0,
            disposable=material.waste_cost is not None,
            waste_cost=(material.waste_cost or 0.0) * self.money,
            safety_stock=material.safety_stock,
            safety_cost=material.safety_cost * self.money,
            purchase_price=(material.purchase_price or 0.0) * self.money,
            limited=material.capacity < math.inf or plant.tank_room[material.name] > 0,
            making_cost=0.0,
            unsettled=False,
            staple=False,
            wanted=0.0,
            horizon=plant.periods,
            now=self.now,
            trail=self.trail,
            made=Cell(self.trail, 0.0),
            reserved=Cell(self.trail, 0.0),
            planned=0.0,
            compartments=[],
            nozzles=[],
        )
        stock.stored, stock.bought = self.profile(stock), self.profile(stock)
        stock.stale, stock.spoiled, stock.dumped = (self.profile(stock) for _ in range(3))
        stock.usable = self.profile(stock) if held else stock.stored
        stock.outside = self.profile(stock) if plant.tank_room[material.name] else stock.stored
        # The opening stock lies just before time 0, where it is not paid for.
        stock.move(-1, material.initial, -1)
        self.trail.cost -= stock.holding_cost * material.initial
        if stock.perishable:
            stock.stale.add(0, material.initial - material.fresh_initial(0))
            for last, amount in material.expiring:
                if 0 < last < plant.periods:
                    stock.stale.add(last, amount)
        for time, amount in material.receipts.items():
            if amount > 0:
                stock.put(time, amount, time)
            else:
                stock.take(time, -amount)
        return stock

    def _add_work_under_way(self) -> None:
        """Its amounts are among the receipts. Here they pass their pipes, and are held."""
        for unit, material, time, amount, release in self.plant.under_way:
            stock = self.stocks[material]
            if nozzle := self._nozzles.get((material, unit, amount > 0)):
                nozzle.flow.add(time, abs(amount))
            if amount > 0 and release > time:
                stock.usable.add(time, -amount)
                stock.usable.add(release, amount)

    def _add_tank(self, tank: Tank) -> None:
        occupancy = Profile(
            self.trail, min(self.stocks[m].tolerance for m in tank.materials) / 1000
        )
        if not tank.capacity:
            return
        for name in tank.materials:
            stock = self.stocks[name]
            compartment = filled(
                Compartment(),
                tank=tank.name,
                capacity=tank.capacity,
                content=self.profile(stock),
                occupancy=occupancy,
                inlets=[self._pipe(stock, unit, output=True) for unit in tank.fed_by or ()],
                outlets=[self._pipe(stock, unit, output=False) for unit in tank.feeds or ()],
                free_inlet=tank.fed_by is None,
                free_outlet=tank.feeds is None,
            )
            stock.compartments.append(compartment)
            stock.buffer = max(stock.buffer, stock.capacity + tank.capacity)
            stock.transfer(compartment, -1, tank.holds.get(name, 0.0))

    def _pipe(self, stock: Stock, unit: str, *, output: bool) -> Pipe:
        key = (stock.name, unit, output)
        if key not in self._nozzles:
            self._nozzles[key] = filled(Nozzle(), unit=unit, flow=self.profile(stock))
            stock.nozzles.append(self._nozzles[key])
        return filled(Pipe(), nozzle=self._nozzles[key], carried=self.profile(stock))

    def _pool(self, name: str) -> Pool:
        resource = self.plant.resources[name]
        extra = self.overtime + 1 - self.plant.periods
        capacities = [*resource.capacity, *[max(resource.capacity, default=0.0)] * extra]
        prices = accumulate([*resource.price, *[0.0] * extra], initial=0.0)
        periods = [
            filled(Period(), free=capacity * (1 + 1e-9) + 1e-12, price_before=price * self.money)
            for capacity, price in zip(capacities, prices, strict=False)
        ]
        return filled(Pool(), trail=self.trail, periods=periods, limited=min(capacities) < math.inf)

    def claims(self, uses: Sequence[Use]) -> list[Claim]:
        """Uses of one resource that overlap are added up."""
        claims = []
        for name in dict.fromkeys(use.resource for use in uses):
            spans = [
                (use, use.at, _NEVER if use.duration is None else use.at + use.duration)
                for use in uses
                if use.resource == name
            ]
            points = sorted({point for _, *ends in spans for point in ends})
            for first, last in pairwise(points):
                if active := [use for use, begin, end in spans if begin <= first < end]:
                    claim = filled(
                        Claim(),
                        pool=self._pools[name],
                        amount=sum(use.amount for use in active),
                        per_size=sum(use.per_size for use in active),
                        at=first,
                        duration=-1 if last == _NEVER else last - first,
                    )
                    claims.append(claim)
        return claims

    def streams(self, flows: Sequence[Flow], unit: str | None, *, output: bool) -> list[Stream]:
        moving = [flow for flow in flows if flow.fraction or flow.amount]
        moving.sort(key=lambda flow: _NEVER if flow.at is None else flow.at)
        streams = []
        for index, flow in enumerate(moving):
            every = [other for other in moving if other.material == flow.material]
            so_far = [other for other in moving[: index + 1] if other.material == flow.material]
            stream = filled(
                Stream(),
                stock=self.stocks[flow.material],
                fraction=flow.fraction,
                amount=flow.amount,
                at=-1 if flow.at is None else flow.at,
                delay=flow.delay,
                credit=self.plant.weights.production * (output and flow.material in self._products),
                nozzle=self._nozzles.get((flow.material, unit or "", output)),
                fraction_so_far=sum(other.fraction for other in so_far),
                amount_so_far=sum(other.amount for other in so_far),
                total_fraction=sum(other.fraction for other in every),
                total_amount=sum(other.amount for other in every),
            )
            streams.append(stream)
        return streams
