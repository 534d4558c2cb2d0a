"""Timetabling of one transaction: its steps are placed together, or not at all.

Each step goes as early as its inputs allow. One whose output then has no room is shifted to the
next point at which it may have, and the steps from it on are placed again. That one rule gives
zero wait, waiting in the unit, finite storage, tanks and shelf life.
"""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import Stream
from batchwright.search.dispatch.core.explosion import Explosion, PlannedStep
from batchwright.search.dispatch.core.insertion import Inserter
from batchwright.search.dispatch.core.lots import Demand, Lot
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

    shipped: float  # by the last transaction
    crowded: bool  # the last transaction failed for want of storage
    stale_at: int  # when a transaction last lacked stock that had expired
    allowed_waste: float  # an optional transaction fails if it leaves more to spoil
    kept: Stock | None  # what is made of it must still be fresh at the horizon
    _timetable: Timetable
    _explosion: Explosion
    _inserter: Inserter
    _tanks: TankAllocator
    _demand: Demand | None
    _shipped_at: int
    _again_from: int  # the first step that must be placed again

    def __init__(self, timetable: Timetable, explosion: Explosion, period_cost: float) -> None:
        self._timetable = timetable
        self._explosion = explosion
        self._inserter = Inserter(timetable, period_cost)
        self._tanks = TankAllocator()
        self.kept = None
        self.stale_at = 0
        self.allowed_waste = 1e300

    def place(self, lot: Lot, required: bool, demand: Demand | None, amount: float) -> bool:
        """Book the steps, and ship up to an amount to `demand`. A failure leaves no trace."""
        trail = self._timetable.trail
        explosion = self._explosion
        latest = self._timetable.overtime if required else self._timetable.horizon
        for index in range(explosion.count):
            self._open_window(lot, explosion.steps[index])
        self._demand = demand
        self._inserter.repairing = lot.piece.demand is None
        self._again_from = 0
        self.crowded = False
        outset = trail.mark()
        rounds: int = (
            _AMBITIOUS_ROUNDS + explosion.count if explosion.sizer.ambitious else _MOST_ROUNDS
        )
        open_rounds: int = _OPEN_ROUNDS + 2 * explosion.count
        frontier: int = -1
        insertions: int = _MOST_INSERTIONS + 4 * explosion.count
        for done in range(rounds):
            insertions -= explosion.count - self._again_from
            if insertions < 0 or not self._insert_steps(lot, latest):
                break
            self.shipped = 0.0
            if demand is not None:
                self.shipped = self.ship(
                    demand, amount, latest if required else demand.worth_making_until
                )
                if self.shipped <= demand.stock.tolerance:
                    break
                if demand.stock.perishable and not demand.stock.disposable:
                    self._ship_rest(demand)
            if not done and self._tie_ropes():
                trail.rewind(explosion.steps[self._again_from].mark)
                continue
            if not self._shift_overflows():
                self.crowded = True
                break
            if self._again_from == explosion.count:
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
            if 0 <= frontier <= explosion.steps[self._again_from].start:
                open_rounds -= 1
                if not open_rounds:
                    break
            trail.rewind(explosion.steps[self._again_from].mark)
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
        self._shipped_at = time

    def reallocate(self, stock: Stock, since: int) -> None:
        """Allocate tanks after a change that is no transaction, and so cannot be shifted."""
        if stock.compartments and self._tanks.allocate(stock, since) < _NEVER:
            self._timetable.trail.penalty += self._timetable.horizon

    def dump_overflows(self, stock: Stock, since: int) -> bool:
        """Throw away what has no room from a point on. Whether all the rest then fits."""
        time: int = stock.first_overflow(since)
        while time < _NEVER:
            excess = stock.outside.level_at(time) - stock.capacity
            lacking = stock.first_shortage(time)
            stock.reclaim(time + 1)  # what would spoil later may as well go now
            spare: bool = 0 < excess <= stock.available(time) + stock.tolerance
            if spare:
                stock.dump(time, excess)
            stock.write_off()
            if not spare or stock.first_shortage(time) < lacking:
                return False
            if stock.compartments and self._tanks.allocate(stock, time) < _NEVER:
                return False
            time = stock.first_overflow(time)
        return True

    def last_end(self) -> int:
        """When the last transaction's batches are over."""
        end: int = 0
        for index in range(self._explosion.count):
            end = max(end, self._explosion.steps[index].end)
        return end

    def last_start(self, stock: Stock) -> int:
        """When the last transaction first draws a material."""
        return self._first_touch(stock)

    def _ship_rest(self, demand: Demand) -> None:
        """Give what would spoil to the product's other orders, if they can take it in time."""
        stock = demand.stock
        shipped_at = self._shipped_at
        for other in demand.siblings:
            amount = min(stock.free(), other.open.value)
            fits: bool = not other.complete or amount == other.open.value
            if other is not demand and amount > stock.tolerance and fits:
                self.ship(other, amount, min(other.latest, shipped_at + stock.shelf_life))
        self._shipped_at = shipped_at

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
        for index in range(self._again_from, self._explosion.count):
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

    def _tie_ropes(self) -> bool:
        """Hold back the steps whose output would lie too long before its use (drum-buffer-rope).

        From the last step back, so that one round does what would take many shifts.
        """
        explosion = self._explosion
        self._again_from = explosion.count
        for index in range(explosion.count - 1, -1, -1):
            step = explosion.steps[index]
            for stream in step.placed.outputs:
                stock = stream.stock
                stay: int = (
                    stock.shelf_life if stock.perishable and not stock.disposable else _NEVER
                )
                shipped: bool = self._demand is not None and self._demand.stock is stock
                if step.choices.rope and (stock.compartments or (stock.perishable and not shipped)):
                    stay = min(stay, int(step.choices.rope * step.length))
                elif not stock.room and not stock.disposable:
                    stay = 0
                if stay < _NEVER:
                    delay = self._first_use(stock, index) - stay - step.moment(stream, 0)
                    if delay > 0 and step.end + delay > step.earliest_end:
                        step.earliest_end = step.end + delay
                        self._again_from = index
        return self._again_from < explosion.count

    def _first_use(self, stock: Stock, maker: int) -> int:
        """When the next step after a maker draws a material, once it is held back; or else 0."""
        for index in range(maker + 1, self._explosion.count):
            step = self._explosion.steps[index]
            for stream in step.placed.inputs:
                if stream.stock is stock:
                    wait = step.placed.max_wait if step.choices.wait else 0
                    held = step.placed.calendar.before(
                        step.earliest_end - wait, step.count * step.length
                    )
                    return max(step.start, held) + stream.at
        demand = self._demand
        return demand.earliest if demand is not None and demand.stock is stock else 0

    def _shift_overflows(self) -> bool:
        """Shift every step whose output has no room. False if that cannot help."""
        explosion = self._explosion
        self._again_from = explosion.count
        # Tanks that are only emptied come first, since that may free them for the others.
        for index in range(explosion.count):
            for stream in explosion.steps[index].placed.inputs:
                stock = stream.stock
                if (
                    (
                        stock.compartments
                        or stock.perishable
                        or (stock.limited and stock.min_purchase)
                    )
                    and self._first_maker(stock) < 0
                    and not self._clears(stock)
                ):
                    return False
        for index in range(explosion.count):
            for stream in explosion.steps[index].placed.outputs:
                stock = stream.stock
                if (
                    (stock.limited or stock.perishable)
                    and self._first_maker(stock) == index
                    and not self._clears(stock)
                ):
                    return False
        return True

    def _first_maker(self, stock: Stock) -> int:
        for index in range(self._explosion.count):
            for stream in self._explosion.steps[index].placed.outputs:
                if stream.stock is stock:
                    return index
        return -1

    def _clears(self, stock: Stock) -> bool:
        """Whether a material has room throughout, or a shift was made that may give it room."""
        since = self._first_touch(stock)
        if stock.perishable:
            lacking = self._first_lack_of_fresh(stock, since)
            if lacking < _NEVER:
                self.stale_at = lacking
                return self._shift(
                    stock, lacking - stock.shelf_life - 1, lacking - stock.shelf_life
                )
        stuck = self._tanks.allocate(stock, since) if stock.compartments else _NEVER
        time: int = stock.first_overflow(since)
        # An overflow that these steps add nothing to is not theirs, and nor is an old shortage.
        while (
            stock.unsettled
            and time < _NEVER
            and (
                self._added(stock, time) <= stock.tolerance
                or stock.stored.level_at(time) < -stock.tolerance
            )
        ):
            time = stock.outside.next_event(time)
            if time < _NEVER:
                time = stock.first_overflow(time)
        time = min(time, stuck)
        if time == _NEVER:
            return True
        until: int = time
        if stock.outside.level_at(time) >= -stock.tolerance:
            until = min(self._next_draw(stock, time), self._tanks.next_vacancy(stock, time))
            if stock.compartments or stock.unsettled:
                until = min(until, stock.stored.next_fall(time))
            else:
                until = min(
                    until, stock.stored.first_within(stock.capacity + stock.tolerance, time)
                )
        else:
            time -= 1  # no pipe leads to the draw, so the batch must be handed over directly
        if until < _NEVER and self._shift(stock, time, until):
            return True
        return stock.disposable and stuck == _NEVER and self.dump_overflows(stock, since)

    def _first_lack_of_fresh(self, stock: Stock, since: int) -> int:
        """Write off what expires. The result is the first draw that then lacks it."""
        before = stock.first_shortage(since)
        stock.write_off()
        after = stock.first_shortage(since)
        # A minimum stock that expires is made anew by a repair.
        if after >= before or (stock.minimum and self._next_draw(stock, after - 1) == _NEVER):
            return _NEVER
        return after

    def _first_touch(self, stock: Stock) -> int:
        since: int = _NEVER
        for index in range(self._explosion.count):
            step = self._explosion.steps[index]
            for stream in step.placed.inputs:
                if stream.stock is stock:
                    since = min(since, step.moment(stream, 0))
            for stream in step.placed.outputs:
                if stream.stock is stock:
                    since = min(since, step.moment(stream, 0))
        if self._demand is not None and self._demand.stock is stock and stock.compartments:
            since = min(since, self._demand.earliest)
        return since

    def _next_draw(self, stock: Stock, time: int) -> int:
        """The first point after `time` at which the transaction takes some of a material."""
        soonest: int = _NEVER
        for index in range(self._explosion.count):
            step = self._explosion.steps[index]
            for stream in step.placed.inputs:
                if stream.stock is stock:
                    for batch in range(step.count):
                        drawn = step.moment(stream, batch)
                        if drawn > time:
                            soonest = min(soonest, drawn)
        return soonest

    def _added(self, stock: Stock, time: int) -> float:
        """What the transaction has added to a stock by a point."""
        added: float = 0.0
        for index in range(self._explosion.count):
            step = self._explosion.steps[index]
            for batch in range(step.count):
                for stream in step.placed.inputs:
                    if stream.stock is stock and step.moment(stream, batch) <= time:
                        added -= stream.quantity(step.size)
                for stream in step.placed.outputs:
                    if stream.stock is stock and step.moment(stream, batch) <= time:
                        added += stream.quantity(step.size)
        if self._demand is not None and self._demand.stock is stock and self._shipped_at <= time:
            added -= self.shipped
        return added

    def _shift(self, stock: Stock, time: int, until: int) -> bool:
        """Make the last output that arrives by `time` arrive at `until`."""
        culprit: int = -1
        arrives: int = -1
        worked: int = -1  # by then, if it leaves before the end
        delay: int = 0
        for index in range(self._explosion.count):
            step = self._explosion.steps[index]
            for stream in step.placed.outputs:
                if stream.stock is stock:
                    for batch in range(step.count):
                        if arrives <= step.moment(stream, batch) <= time:
                            culprit = index
                            arrives = step.moment(stream, batch)
                            worked = batch * step.length + stream.at if stream.at >= 0 else -1
                            delay = stream.delay
        if culprit < 0:
            return False
        step = self._explosion.steps[culprit]
        if worked >= 0:
            step.earliest_start = step.placed.calendar.before(until - delay, worked)
        else:
            step.earliest_end = step.end + until - arrives
        self._again_from = min(self._again_from, culprit)
        return True


def _outlasts(lot: Lot, step: PlannedStep, stream: Stream) -> bool:
    """Whether it is the last of a material that may not spoil, and its order can wait for it."""
    stock = stream.stock
    demand = lot.piece.demand
    if not stock.perishable or stock.disposable or demand is None or not step.choices.outlast:
        return False
    last: bool = stock.made.value + step.count * stream.total(step.size) > stock.wanted
    fresh_from = stock.horizon - stock.shelf_life
    return last and fresh_from + 2 * lot.piece.route.lead_time <= demand.due
