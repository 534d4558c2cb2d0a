"""Repairs of the stock limits that pins, kept batches, receipts and cleanings leave broken."""

from __future__ import annotations

from batchwright.search.dispatch.core.dispatcher import Dispatcher
from batchwright.search.dispatch.core.equipment import Machine
from batchwright.search.dispatch.core.lots import Lot
from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.timetable import Timetable

_NEVER = 1 << 40


class Repairer:
    """Makes what a fixed draw lacks, and takes away what a fixed arrival has no room for."""

    _timetable: Timetable
    _dispatcher: Dispatcher

    def __init__(self, timetable: Timetable, dispatcher: Dispatcher) -> None:
        self._timetable = timetable
        self._dispatcher = dispatcher

    def repair(self, lot: Lot, stock: Stock) -> None:
        if stock.perishable:
            stock.reclaim(stock.now)
            stock.write_off()
            self._dispatcher.placer.reallocate(stock, 0)
        self._cover_shortages(lot, stock)
        if stock.limited:
            self._relieve_overflows(lot, stock)
            self._cover_shortages(lot, stock)

    def close(self, lot: Lot, stock: Stock) -> None:
        """Get rid of what may not be left or spoil, and of what is cheaper to waste."""
        if stock.perishable and stock.minimum and stock.disposable:
            self._cover_shortages(lot, stock)
        trail = self._timetable.trail
        while stock.spoiled.count and not (stock.disposable or stock.minimum):
            mark = trail.mark()
            penalty = trail.penalty
            self._dispatcher.push(lot, stock, stock.spoiled.final, False)
            if trail.penalty > penalty - 1e-6:
                trail.rewind(mark)
                break
        if stock.first_stale(0) < _NEVER:
            stock.write_off()
            self._dispatcher.placer.reallocate(stock, 0)
        excess = stock.stored.final - stock.final_max
        while excess > stock.tolerance and not stock.disposable:
            if self._dispatcher.push(lot, stock, excess, True) <= stock.tolerance:
                return
            excess = stock.stored.final - stock.final_max
        if stock.disposable:
            self._discard(stock, excess)

    def _discard(self, stock: Stock, excess: float) -> None:
        spare = min(stock.free(), stock.stored.final - stock.final_min)
        time = stock.available_from(spare, stock.now)
        if stock.waste_cost + stock.price < stock.holding_cost * (stock.horizon - time):
            excess = max(excess, spare)
        time = stock.available_from(excess, stock.now)
        if excess > stock.tolerance and time <= stock.horizon:
            stock.dump(time, excess)
            self._dispatcher.placer.reallocate(stock, time)

    def violation(self, stock: Stock) -> float:
        """The penalty for what is still broken: how much, in batches, times for how long."""
        penalty: float = 0.0
        if stock.spoiled.count and not stock.disposable:
            penalty += self._timetable.breach
        if stock.first_stale(0) < _NEVER:
            penalty += self._timetable.breach
        if stock.unsettled or stock.compartments or stock.perishable or stock.buyable:
            penalty += self._outside(stock, stock.usable, stock.minimum, 1e300)
            if stock.limited:
                penalty += self._outside(
                    stock, stock.outside, 0.0 if stock.compartments else -1e300, stock.capacity
                )
        beyond = max(stock.final_min - stock.stored.final, stock.stored.final - stock.final_max)
        if beyond > stock.tolerance:
            timetable = self._timetable
            penalty += 2 * timetable.breach + timetable.overtime * beyond / stock.magnitude
        return penalty

    def _outside(self, stock: Stock, profile: Profile, low: float, high: float) -> float:
        penalty: float = 0.0
        since: int = 0
        beyond: float = low
        for index in range(profile.count):
            event = profile.events[index]
            if beyond > stock.tolerance and event.time > since:
                penalty += self._timetable.breach + (event.time - since) * beyond / stock.magnitude
            since = max(event.time, 0)
            beyond = max(low - event.level, event.level - high)
        if beyond > stock.tolerance:
            length = self._timetable.overtime + 1 - since
            penalty += 2 * self._timetable.breach + length * beyond / stock.magnitude
        return penalty

    def _cover_shortages(self, lot: Lot, stock: Stock) -> None:
        time: int = stock.first_shortage(stock.now)
        while time < _NEVER:
            lacking = stock.minimum - stock.usable.level_at(time)
            ahead = max(-stock.available(time) - lacking, 0.0)
            made: float = 0.0
            if stock.makeable and not (stock.buyable and lot.choices_for(stock).buy):
                made = self._make_by(lot, stock, time, lacking, ahead)
            if stock.minimum - stock.usable.level_at(time) > lacking - stock.tolerance:
                if stock.buyable and time < stock.purchases_from:
                    time = stock.purchases_from
                elif stock.buyable:
                    stock.buy_at_least(time, lacking)
                    stock.write_off()
                    self._dispatcher.placer.reallocate(stock, time)
                elif made <= stock.tolerance:
                    return
                else:  # it came too late, so go on from where it arrives
                    time = max(time + 1, self._dispatcher.placer.last_end())
            time = stock.first_shortage(time)

    def _make_by(self, lot: Lot, stock: Stock, time: int, need: float, ahead: float) -> float:
        if stock.perishable:  # made at once, it might expire before it is needed
            lot = lot.copy()
            lot.release = max(time - stock.shelf_life // 2 - lot.piece.route.lead_time, lot.release)
        self._dispatcher.explosion.deadline = time
        made = self._dispatcher.make(lot, stock, need, ahead, True, None)
        self._dispatcher.explosion.deadline = _NEVER
        return made

    def _relieve_overflows(self, lot: Lot, stock: Stock) -> None:
        time: int = stock.first_overflow(stock.now)
        while time < _NEVER:
            excess = stock.outside.level_at(time) - stock.capacity
            if excess < 0:
                return
            if not self._wait_in_unit(stock, time):
                left: bool = stock.disposable and lot.choices_for(stock).leave
                if left or not self._take_away(lot, stock, time, excess):
                    time = stock.outside.next_event(time)
                elif stock.outside.level_at(time) - stock.capacity > excess - stock.tolerance and (
                    not self._wait_in_unit(stock, time)
                ):
                    time = max(time + 1, self._dispatcher.placer.last_start(stock))
            if time < _NEVER:
                time = stock.first_overflow(time)
        if stock.disposable:
            self._dispatcher.placer.dump_overflows(stock, stock.now)

    def _take_away(self, lot: Lot, stock: Stock, time: int, excess: float) -> bool:
        """Push on an excess, even if a later draw counts on it: that can be made anew."""
        amount: float = stock.available(time) - stock.reserved.value
        later = stock.stored.next_fall(time)
        borrowed: float = 0.0
        if amount < excess and stock.makeable and later < _NEVER:
            borrowed = excess - amount
            amount = excess
            stock.move(later, borrowed, later)
        elif not lot.choices_for(stock).reach:
            amount = min(amount, excess)
        taken: float = 0.0
        if amount > stock.tolerance:
            self._dispatcher.explosion.deadline = time
            taken = self._dispatcher.push(lot, stock, amount, True)
            self._dispatcher.explosion.deadline = _NEVER
        if borrowed:
            stock.move(later, -borrowed, later)
            self._dispatcher.placer.reallocate(stock, time)
        return taken > stock.tolerance

    def _wait_in_unit(self, stock: Stock, time: int) -> bool:
        """Let a fixed batch that ends at a point wait in its unit until the next draw."""
        until = stock.stored.next_fall(time)
        if until == _NEVER:
            return False
        for link in self._dispatcher.nodes[stock.index].makers:
            if link.recipe.max_wait and link.stream.at < 0:
                for machine in link.recipe.machines:
                    end = time - link.stream.delay
                    index = machine.index_from(end) - 1
                    if (
                        index >= 0
                        and machine.operations[index].recipe is link.recipe
                        and machine.operations[index].end == end
                        and self._extend(machine, index, until - link.stream.delay)
                    ):
                        return True
        return False

    def _extend(self, machine: Machine, index: int, until: int) -> bool:
        timetable = self._timetable
        old = machine.operations[index]
        recipe = old.recipe
        last = index + 1 == len(machine.operations)
        closes = timetable.horizon if last else machine.operations[index + 1].start
        if (
            not old.fixed
            or old.sealed
            or until > min(recipe.finish(old.start, old.size) + recipe.max_wait, closes)
            or until > recipe.calendar.downs[old.end]
            or machine.run_of(index) >= 0
            or (not last and machine.operations[index + 1].sealed)
        ):
            return False
        mark = timetable.trail.mark()
        timetable.book(old, -1.0)
        finish = recipe.finish(old.start, old.size)
        for claim in recipe.claims:
            if claim.delay(recipe.calendar, old.start, finish, until, old.size):
                timetable.trail.rewind(mark)
                return False
        longer = old.copy()
        longer.end = until
        machine.replace(index, longer)
        timetable.book(longer, 1.0)
        if not last:
            timetable.serve_change(machine, index + 1, machine.count_from(index + 1))
        for stream in recipe.outputs:
            stream.stock.write_off()
            self._dispatcher.placer.reallocate(stream.stock, old.end)
        return True
