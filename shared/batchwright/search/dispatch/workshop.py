"""The plant in the inner loop's terms, with its objective turned into costs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from batchwright.plant.model import Change, Cleaning, Flow, Material, Mode, Plant, Tank, Unit, Use
from batchwright.search.dispatch.core.equipment import (
    Claim,
    Machine,
    Period,
    Pool,
    Recipe,
    Setup,
    Stream,
    Transition,
)
from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.stocks import Compartment, Nozzle, Pipe, Stock
from batchwright.search.dispatch.core.timetable import Timetable
from batchwright.search.dispatch.core.trail import Cell, Trail
from batchwright.search.dispatch.records import filled
from batchwright.search.params import DISPATCH

_NEVER = 1 << 40


class Workshop:
    """An empty timetable for a plant, and its parts by name."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.trail = plant, Trail()
        self.money = float(plant.objective in ("profit", "cost"))  # the weight of running costs
        self.now = plant.past.now if plant.past else 0
        self.overtime = 2 * plant.periods + 2
        self.cleanings = {
            way for u in plant.units.values() for c in u.changes.values() for way in c.cleanings
        }
        self._products = plant.products if plant.objective == "production" else frozenset()
        self._nozzles: dict[tuple[str, str, bool], Nozzle] = {}
        self.stocks = self._stocks()
        for tank in plant.tanks.values():
            self._add_tank(tank)
        self._pools = {name: self._pool(name) for name in plant.resources}
        self.setups = {way: self._setup(way) for way in self.cleanings}
        self._transitions: dict[Change, Transition] = {}
        self._calendars: dict[frozenset[int], tuple[list[int], list[int]]] = {}
        self.tasks: dict[str, list[Recipe]] = defaultdict(list)
        self.machines: dict[tuple[str, int], Machine] = {}
        self.recipes: dict[tuple[str, str], Recipe] = {}
        for unit in plant.units.values():
            self._add_unit(unit)
        for index, recipes in enumerate(self.tasks.values()):
            for recipe in recipes:
                recipe.task_index = index
                recipe.siblings = [recipe, *(other for other in recipes if other is not recipe)]
        self.timetable = filled(
            Timetable(),
            trail=self.trail,
            machines=list(self.machines.values()),
            stocks=list(self.stocks.values()),
            horizon=plant.periods,
            overtime=self.overtime,
            now=self.now,
            frozen_until=plant.frozen_until,
            move_cost=plant.past.move_cost if plant.past else 0.0,
            breach=1 + DISPATCH.breach * plant.periods,
        )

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
        arriving = made | {flow.material for way in self.cleanings for flow in way.outputs}
        ordered = {order.material for order in plant.orders.values()}
        held = {
            flow.material
            for unit in plant.units.values()
            for (_, task), change in unit.changes.items()
            if change.quality and change.quality.hold
            for flow in unit.modes[task].outputs
        }
        stocks = {}
        for index, (name, material) in enumerate(plant.materials.items()):
            stock = stocks[name] = self._stock(material, batch[name], held=name in held)
            stock.index, stock.makeable = index, name in made
            kept = material.initial or material.receipts or material.minimum or material.final_min
            stock.tracked = bool(
                not stock.buyable or kept or plant.past or name in arriving or name in ordered
            )
        return stocks

    def _stock(self, material: Material, batch: float, *, held: bool) -> Stock:
        plant = self.plant
        least = plant.magnitudes.materials[material.name]
        largest = max(batch, material.initial, *material.receipts.values())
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
            price=material.price if plant.objective == "profit" else 0.0,
            holding_cost=material.holding_cost * self.money,
            buyable=material.purchase_price is not None,
            purchase_price=(material.purchase_price or 0.0) * self.money,
            limited=material.capacity < math.inf or plant.tank_room[material.name] > 0,
            unsettled=False,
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
        stock.usable = self.profile(stock) if held else stock.stored
        stock.outside = self.profile(stock) if plant.tank_room[material.name] else stock.stored
        # The opening stock lies just before time 0, where it is not paid for.
        stock.move(-1, material.initial, -1)
        self.trail.cost -= stock.holding_cost * material.initial
        for time, amount in material.receipts.items():
            stock.move(time, amount, time)
        return stock

    def _add_tank(self, tank: Tank) -> None:
        occupancy = Profile(
            self.trail, min(self.stocks[m].tolerance for m in tank.materials) / 1000
        )
        for name in tank.materials if tank.capacity else ():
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

    def _claims(self, uses: Sequence[Use]) -> list[Claim]:
        """One for each resource, however often it is listed."""
        return [
            filled(
                Claim(),
                pool=self._pools[name],
                amount=sum(use.amount for use in uses if use.resource == name),
                per_size=sum(use.per_size for use in uses if use.resource == name),
            )
            for name in dict.fromkeys(use.resource for use in uses)
        ]

    def _streams(self, flows: Sequence[Flow], unit: str | None, *, output: bool) -> list[Stream]:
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
                credit=float(output and flow.material in self._products),
                nozzle=self._nozzles.get((flow.material, unit or "", output)),
                fraction_so_far=sum(other.fraction for other in so_far),
                amount_so_far=sum(other.amount for other in so_far),
                total_fraction=sum(other.fraction for other in every),
                total_amount=sum(other.amount for other in every),
            )
            streams.append(stream)
        return streams

    def _setup(self, cleaning: Cleaning) -> Setup:
        return filled(
            Setup(),
            name=cleaning.name,
            duration=cleaning.duration,
            cost=self.plant.cleaning_price(cleaning),
            inputs=self._streams(cleaning.inputs, None, output=False),
            outputs=self._streams(cleaning.outputs, None, output=True),
            claims=self._claims(cleaning.uses),
        )

    def _transition(self, change: Change) -> Transition:
        if change not in self._transitions:
            quality = change.quality
            setups = [self.setups[way] for way in change.cleanings]
            self._transitions[change] = filled(
                Transition(),
                setups=sorted(setups, key=lambda setup: (setup.cost, setup.duration)),
                run_batches=quality.batches if quality else 0,
                run_volume=quality.volume * (1 - 1e-9) if quality else 0.0,
                hold=bool(quality and quality.hold),
            )
        return self._transitions[change]

    def _add_unit(self, unit: Unit) -> None:
        tasks = dict.fromkeys([*unit.modes, *filter(None, [unit.last_task])])
        kinds = {task: kind for kind, task in enumerate(tasks)}
        opens, closes = self._calendar(unit.down)
        machines = []
        for copy in range(1, unit.count + 1):
            self.machines[unit.name, copy] = filled(
                Machine(),
                trail=self.trail,
                unit=unit.name,
                copy=copy,
                first_kind=kinds[unit.last_task] if unit.last_task else -1,
                opens=opens,
                closes=closes,
                operations=[],
                has_fixed=False,
            )
            machines.append(self.machines[unit.name, copy])
        recipes = {task: self._recipe(mode) for task, mode in unit.modes.items()}
        for task, recipe in recipes.items():
            filled(recipe, kind=kinds[task], machines=machines, transitions=[None] * len(kinds))
            self.tasks[task].append(recipe)
            self.recipes[unit.name, task] = recipe
        for (before, task), change in unit.changes.items():
            recipe, transition = recipes[task], self._transition(change)
            recipe.transitions[kinds[before]] = transition
            # A task that needs a cleaning after itself cannot run back to back.
            longest = recipe.duration if (task, task) in unit.changes else self.plant.periods
            if 0 < transition.run_batches * recipe.duration <= longest:
                recipe.needs_run = recipe.needs_run or not transition.setups
                if not recipe.usual_run or recipe.usual_run.run_batches < transition.run_batches:
                    recipe.usual_run = transition
            elif transition.run_batches:
                recipe.transitions[kinds[before]] = self._transition(change._replace(quality=None))

    def _recipe(self, mode: Mode) -> Recipe:
        return filled(
            Recipe(),
            task=mode.task,
            duration=mode.duration,
            max_wait=mode.max_wait,
            min_batch=mode.min_batch,
            max_batch=mode.max_batch,
            floor=mode.min_batch,
            fixed_cost=mode.fixed_cost * self.money + (self.plant.objective == "batches"),
            variable_cost=mode.variable_cost * self.money,
            timed=any(flow.at is not None for flow in mode.outputs),
            usual_run=None,
            needs_run=False,
            inputs=self._streams(mode.inputs, mode.unit, output=False),
            outputs=self._streams(mode.outputs, mode.unit, output=True),
            claims=self._claims(mode.uses),
            old_starts=self.profile() if self.plant.past and self.plant.past.move_cost else None,
        )

    def _calendar(self, down: frozenset[int]) -> tuple[list[int], list[int]]:
        if down not in self._calendars:
            opens, closes = list(range(self.overtime + 1)), [_NEVER] * (self.overtime + 1)
            for time in range(self.plant.periods - 1, -1, -1):
                opens[time] = opens[time + 1] if time in down else time
                closes[time] = time if time in down else closes[time + 1]
            self._calendars[down] = opens, closes
        return self._calendars[down]
