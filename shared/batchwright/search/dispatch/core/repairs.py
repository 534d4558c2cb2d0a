"""Repairs of the stock limits that pins, kept batches, receipts and cleanings leave broken."""

from __future__ import annotations

from batchwright.search.dispatch.core.dispatcher import Dispatcher
from batchwright.search.dispatch.core.equipment import Machine
from batchwright.search.dispatch.core.lots import Lot
from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.timetable import Timetable

_NEVER = 1 << 40
_MOST_TAKERS = 12  # that are tried for one overflow


class Repairer:
    """Makes what a fixed draw lacks, and takes away what a fixed arrival has no room for."""

    _timetable: Timetable
    _dispatcher: Dispatcher
    _assumed: Profile  # the moves that stand in for the repairs of a stock's later faults

    def __init__(self, timetable: Timetable, dispatcher: Dispatcher) -> None:
        self._timetable = timetable
        self._dispatcher = dispatcher
        self._assumed = Profile(timetable.trail, 0.0)

    def repair(self, lot: Lot, stock: Stock) -> None:
        """Mend a stock's faults in the order of time."""
        placer = self._dispatcher.placer
        if stock.perishable:
            stock.reclaim(stock.now)
            stock.write_off()
            placer.reallocate(stock, 0)
        time: int = stock.now
        while time < _NEVER:
            short = stock.first_shortage(time)
            over = stock.first_overflow(time) if stock.limited else _NEVER
            if over < short:
                time = self._relieve(lot, stock, over)
            else:
                time = self._cover(lot, stock, short) if short < _NEVER else _NEVER
        if stock.limited and stock.disposable:
            placer.shifter.dump_overflows(stock, stock.now)

    def close(self, lot: Lot, stock: Stock) -> None:
        """Get rid of what may not be left or spoil, and of what is cheaper to waste."""
        if stock.perishable and stock.minimum and stock.disposable:
            time: int = stock.first_shortage(stock.now)
            while time < _NEVER:
                time = self._cover(lot, stock, time)
                time = stock.first_shortage(time) if time < _NEVER else time
        trail = self._timetable.trail
        while stock.spoiled.count and not (stock.disposable or stock.minimum):
            mark = trail.mark()
            penalty = trail.penalty + trail.spoilage
            self._dispatcher.push(lot, stock, stock.spoiled.final, False)
            if trail.penalty + trail.spoilage > penalty - 1e-6:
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

    def _cover(self, lot: Lot, stock: Stock, time: int) -> int:
        """Make or buy what is lacking at a point. The result is the point from which to go on."""
        placer = self._dispatcher.placer
        lacking = stock.minimum - stock.usable.level_at(time)
        made: float = 0.0
        if stock.makeable and not (stock.buyable and lot.choices_for(stock).buy):
            made = self._make_by(lot, stock, time, lacking)
        if stock.minimum - stock.usable.level_at(time) <= lacking - stock.tolerance:
            return time
        if not stock.buyable:  # if it came too late, go on from where it arrives
            return max(time + 1, placer.last_end()) if made > stock.tolerance else _NEVER
        if time >= stock.purchases_from:
            stock.buy_at_least(time, lacking)
            stock.write_off()
            placer.reallocate(stock, time)
        return max(time, stock.purchases_from)

    def _make_by(self, lot: Lot, stock: Stock, time: int, need: float) -> float:
        if stock.perishable:  # made at once, it might expire before it is needed
            lot = lot.copy()
            lot.release = max(time - stock.shelf_life // 2 - lot.piece.route.lead_time, lot.release)
        ahead = max(-stock.available(time) - need, 0.0)
        self._isolate(stock, time, need)
        made = self._dispatcher.make(lot, stock, need, ahead, True, None)
        self._rejoin(stock, time)
        return made

    def _relieve(self, lot: Lot, stock: Stock, time: int) -> int:
        """Likewise for what has no room: it waits in its unit, or is pushed on."""
        excess = stock.outside.level_at(time) - stock.capacity
        if excess < 0:
            return stock.outside.next_event(time)
        if lot.choices_for(stock).wait and self._wait_in_unit(stock, time, excess):
            return time
        trail = self._timetable.trail
        mark = trail.mark()
        reached = self._push_on(lot, stock, time, excess)
        takers = min(len(self._dispatcher.nodes[stock.index].takers), _MOST_TAKERS)
        if reached == time or takers < 2 or stock.disposable:
            return reached
        trial = lot.deep_copy()
        for taker in range(takers):  # another may be free in time, with no changeover
            trail.rewind(mark)
            trial.choices_for(stock).taker = taker
            if self._push_on(trial, stock, time, excess) == time:
                return time
        trail.rewind(mark)
        return self._push_on(lot, stock, time, excess)

    def _push_on(self, lot: Lot, stock: Stock, time: int, excess: float) -> int:
        """Plan a batch that takes an excess. The result is `time` only if that made room there."""
        choices = lot.choices_for(stock)
        taken: float = 0.0
        if not (stock.disposable and choices.leave == 2):
            if stock.makeable:  # a later draw may count on the excess, but that can be made anew
                self._isolate(stock, time, -excess)
            amount = stock.available(time) - stock.reserved.value
            amount = amount if choices.reach else min(amount, excess)
            if amount > stock.tolerance:
                self._dispatcher.explosion.deadline = time
                taken = self._dispatcher.push(lot, stock, amount, True)
            self._rejoin(stock, time)
        left = stock.outside.level_at(time) - stock.capacity
        if left <= excess - stock.tolerance or self._wait_in_unit(stock, time, left):
            return time
        if taken <= stock.tolerance:
            return stock.outside.next_event(time)
        return max(time + 1, self._dispatcher.placer.shifter.first_touch(stock))

    def _isolate(self, stock: Stock, time: int, change: float) -> None:
        """Set the fault at a point apart, by taking the later ones as mended after this change.

        Planning goes by the stock that is left in the end, where a shortage and an overflow
        would otherwise cancel out.
        """
        self._dispatcher.explosion.deadline = time
        later: int = stock.stored.next_event(time) if stock.limited else _NEVER
        while later < _NEVER:
            level = stock.stored.level_at(later) + change
            gap = min(max(level, stock.minimum), stock.room) - level
            if abs(gap) > stock.tolerance:
                stock.move(later, gap, later)
                self._assumed.add(later, gap)
            later = stock.stored.next_event(later)

    def _rejoin(self, stock: Stock, time: int) -> None:
        """Undo `_isolate`."""
        self._dispatcher.explosion.deadline = _NEVER
        assumed = self._assumed
        if assumed.count:
            while assumed.count:
                event = assumed.events[assumed.count - 1]
                stock.move(event.time, -event.amount, event.time)
                assumed.add(event.time, -event.amount)
            self._dispatcher.placer.reallocate(stock, time)

    def _wait_in_unit(self, stock: Stock, time: int, excess: float) -> bool:
        """Let a fixed batch that ends at a point wait in its unit until the next draw.

        Of several, one whose output is just the excess goes first.
        """
        until = stock.stored.next_fall(time)
        for leeway in (stock.tolerance, 1e300):
            for link in self._dispatcher.nodes[stock.index].makers:
                if until < _NEVER and link.recipe.max_wait and link.stream.at < 0:
                    end = time - link.stream.delay
                    for machine in link.recipe.machines:
                        index = machine.index_from(end) - 1
                        if index < 0:
                            continue
                        operation = machine.operations[index]
                        if (
                            operation.recipe is link.recipe
                            and operation.end == end
                            and abs(link.stream.total(operation.size) - excess) <= leeway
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
