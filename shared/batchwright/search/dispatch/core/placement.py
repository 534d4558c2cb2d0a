"""Timetabling of one transaction: its steps are placed together, or not at all.

Each step goes as early as its inputs allow, and is placed again whenever `shifting` delays it.
"""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import Stream
from batchwright.search.dispatch.core.explosion import Explosion, PlannedStep
from batchwright.search.dispatch.core.insertion import Inserter
from batchwright.search.dispatch.core.lots import Demand, Lot
from batchwright.search.dispatch.core.shifting import Shifter
from batchwright.search.dispatch.core.spoilage import forbidden_waste, write_off
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.tanks import TankAllocator
from batchwright.search.dispatch.core.timetable import Timetable

_NEVER = 1 << 40
# Steps can chase each other for ever, so the rounds of shifting are limited:
_MOST_ROUNDS = 200
_MOST_INSERTIONS = 600  # in all rounds, beyond four for each step
_OPEN_ROUNDS = 4  # more than one for each step, where nothing but downtime is in their way
_AMBITIOUS_ROUNDS = 12  # more than one for each step, where a plainer plan can be tried


class Placer:
    """Places the steps of an explosion, with the shipment that they serve."""

    shifter: Shifter
    crowded: bool  # the last transaction failed for want of storage
    allowed_waste: float  # an optional transaction fails if it leaves more to spoil
    kept: Stock | None  # what is made of it must still be fresh at the horizon
    _timetable: Timetable
    _explosion: Explosion
    _inserter: Inserter
    _tanks: TankAllocator

    def __init__(self, timetable: Timetable, explosion: Explosion, period_cost: float) -> None:
        self._timetable = timetable
        self._explosion = explosion
        self._inserter = Inserter(timetable, period_cost)
        self._tanks = TankAllocator()
        self.shifter = Shifter(explosion, self._tanks)
        self.kept = None
        self.allowed_waste = 1e300

    def place(self, lot: Lot, required: bool, demand: Demand | None, amount: float) -> bool:
        """Book the steps, and ship up to an amount to `demand`. A failure leaves no trace."""
        trail = self._timetable.trail
        explosion = self._explosion
        latest = self._timetable.overtime if required else self._timetable.horizon
        for index in range(explosion.count):
            self._open_window(lot, explosion.steps[index])
        shifter = self.shifter
        shifter.begin(lot, demand)
        self._inserter.repairing = lot.piece.demand is None
        self.crowded = False
        outset = trail.mark()
        rounds: int = (
            _AMBITIOUS_ROUNDS + explosion.count if explosion.sizer.ambitious else _MOST_ROUNDS
        )
        open_rounds: int = _OPEN_ROUNDS + 2 * explosion.count
        frontier: int = -1
        insertions: int = _MOST_INSERTIONS + 4 * explosion.count
        for done in range(rounds):
            insertions -= explosion.count - shifter.again_from
            if insertions < 0 or not self._insert_steps(lot, latest):
                break
            shifter.shipped = 0.0
            if demand is not None:
                shifter.shipped = self.ship(
                    demand, amount, latest if required else demand.worth_making_until
                )
                if shifter.shipped <= demand.stock.tolerance:
                    break
                if demand.stock.perishable and not demand.stock.disposable:
                    self._ship_rest(demand)
            if not done and shifter.tie_ropes():
                trail.rewind(explosion.steps[shifter.again_from].mark)
                continue
            if not shifter.shift_overflows():
                self.crowded = True
                break
            if shifter.again_from == explosion.count:
                write_off(lot.piece.route)
                leave = lot.choices[0].leave
                if (
                    leave and demand is not None and demand.open.value > demand.stock.tolerance
                ) or (forbidden_waste(lot.piece.route, leave) <= self.allowed_waste + 1e-7):
                    return True
                self.crowded = True
                break
            self.crowded = True
            if done == _OPEN_ROUNDS:
                frontier = self._timetable.frontier()
            if 0 <= frontier <= explosion.steps[shifter.again_from].start:
                open_rounds -= 1
                if not open_rounds:
                    break
            trail.rewind(explosion.steps[shifter.again_from].mark)
        trail.rewind(outset)
        return False

    def ship(self, demand: Demand, amount: float, latest: int) -> float:
        """Ship up to an amount, each part as soon as it is there. The result is how much."""
        stock = demand.stock
        time: int = max(demand.earliest, stock.now)
        amount = min(amount, demand.open.value)
        rest: float = amount
        while rest > stock.tolerance:
            time = stock.available_from(rest if demand.complete else 3 * stock.tolerance, time)
            if time > latest:
                break
            part = rest if demand.complete else min(rest, stock.available(time))
            self.book_shipment(demand, time, part)
            rest -= part
        return amount - rest

    def book_shipment(self, demand: Demand, time: int, amount: float) -> None:
        timetable = self._timetable
        trail = timetable.trail
        demand.stock.take(time, amount)
        demand.shipped.add(time, amount)
        demand.open.add(-amount)
        trail.cost += amount * (demand.late_cost * max(time - demand.due, 0) - demand.gain)
        if time > demand.latest:
            trail.penalty += timetable.breach + (time - demand.latest) * amount / demand.amount
        self.shifter.shipped_at = time

    def reallocate(self, stock: Stock, since: int) -> None:
        """Allocate tanks after a change that is no transaction, and so cannot be shifted."""
        if stock.compartments and self._tanks.allocate(stock, since) < _NEVER:
            self._timetable.trail.penalty += self._timetable.horizon

    def last_end(self) -> int:
        """When the last transaction's batches are over."""
        end: int = 0
        for index in range(self._explosion.count):
            end = max(end, self._explosion.steps[index].end)
        return end

    def _ship_rest(self, demand: Demand) -> None:
        """Give what would spoil to the product's other orders, if they can take it in time."""
        stock = demand.stock
        shipped_at = self.shifter.shipped_at
        for other in demand.siblings:
            amount = min(stock.free(), other.open.value)
            fits: bool = not other.complete or amount == other.open.value
            if other is not demand and amount > stock.tolerance and fits:
                self.ship(other, amount, min(other.latest, shipped_at + stock.shelf_life))
        self.shifter.shipped_at = shipped_at

    def _open_window(self, lot: Lot, step: PlannedStep) -> None:
        """Hold back a step whose output must last until the horizon."""
        step.earliest_start = step.earliest_end = 0
        for stream in step.recipe.outputs:
            if stream.stock is self.kept or _outlasts(lot, step, stream):
                fresh_from = self._timetable.horizon - stream.stock.shelf_life - stream.delay
                if stream.at < 0:
                    step.earliest_end = max(fresh_from + (step.count - 1) * step.recipe.duration, 0)
                else:
                    step.earliest_start = max(fresh_from - stream.at, 0)

    def _insert_steps(self, lot: Lot, latest: int) -> bool:
        for index in range(self.shifter.again_from, self._explosion.count):
            step = self._explosion.steps[index]
            step.mark = self._timetable.trail.mark()
            ready = self._ready(lot, step)
            if ready >= latest or not self._inserter.insert(step, ready, latest):
                return False
        return True

    def _ready(self, lot: Lot, step: PlannedStep) -> int:
        """The first start at which every input is there in time."""
        recipe = step.recipe
        ready: int = max(lot.release, self._timetable.frozen_until)
        for stream in recipe.inputs:
            stock = stream.stock
            buying: bool = stock.buyable and (not stock.makeable or lot.choices_for(stock).buy)
            if buying and ready >= stock.purchases_from:
                continue
            for batch in range(step.count):
                need = batch * stream.total(step.size)
                need += stream.fraction_so_far * step.size + stream.amount_so_far
                # The shortest duration, so that a run is fed on whichever unit it goes to.
                offset = stream.at + batch * self._shortest(step)
                there = stock.available_from(need, ready + offset)
                if buying or (there == _NEVER and stock.buyable):
                    there = min(there, stock.purchases_from)
                ready = max(there - offset, ready)
        return max(ready + step.choices.delay, step.earliest_start)

    def _shortest(self, step: PlannedStep) -> int:
        shortest: int = step.recipe.length(step.size)
        if step.count > 1 and step.any_unit:
            for recipe in step.recipe.siblings:
                shortest = min(shortest, recipe.length(step.size))
        return shortest


def _outlasts(lot: Lot, step: PlannedStep, stream: Stream) -> bool:
    """Whether it is the last of a material that may not spoil, and its order can wait for it."""
    stock = stream.stock
    demand = lot.piece.demand
    if not stock.perishable or stock.disposable or demand is None or not step.choices.outlast:
        return False
    last: bool = stock.made.value + step.count * stream.total(step.size) > stock.wanted
    fresh_from = stock.horizon - stock.shelf_life
    return last and fresh_from + 2 * lot.piece.route.lead_time <= demand.due
