"""Serves one lot: from stock first, and then batch by batch, each a transaction of its own."""

from __future__ import annotations

from batchwright.search.dispatch.core.explosion import Explosion
from batchwright.search.dispatch.core.lots import Advance, Demand, Lot, Node
from batchwright.search.dispatch.core.placement import Placer
from batchwright.search.dispatch.core.spoilage import forbidden_waste, reclaim
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.timetable import Timetable

_FRESH_TRIES = 4  # of a transaction, each without the stock that the last found expired


class Dispatcher:
    """Pulls lots through their recipes, and pushes on what is left over."""

    placer: Placer
    nodes: list[Node]
    _timetable: Timetable
    explosion: Explosion

    def __init__(
        self, timetable: Timetable, nodes: list[Node], tasks: int, period_cost: float
    ) -> None:
        self._timetable = timetable
        self.nodes = nodes
        self.explosion = Explosion(nodes, tasks, timetable.frozen_until, period_cost)
        self.placer = Placer(timetable, self.explosion, period_cost)

    def serve(self, lot: Lot, demand: Demand) -> None:
        """A lot that saves changeovers by waiting does not, if it then misses a firm date."""
        if not (demand.required and _is_thrifty(lot)):
            self._serve(lot, demand)
            return
        trail = self._timetable.trail
        mark = trail.mark()
        before = trail.penalty
        self._serve(lot, demand)
        penalty = trail.penalty
        if penalty > before + 1e-6:
            trail.rewind(mark)
            self._serve(_in_haste(lot), demand)
            if trail.penalty > penalty - 1e-6:
                trail.rewind(mark)
                self._serve(lot, demand)

    def _serve(self, lot: Lot, demand: Demand) -> None:
        reached = max(self._timetable.frontier(), lot.release, self._timetable.frozen_until)
        self.explosion.soon = reached + 2 * lot.piece.route.lead_time
        if lot.advance is not None:
            self._make_ahead(lot, lot.advance, demand)
            return
        piece = lot.piece
        stock = demand.stock
        for advance in piece.advances:
            self._take_over(advance)
        demand.pieces_left.add(-1.0)
        rest: float = demand.open.value
        if demand.pieces_left.value > 0.5:
            rest = min(rest, piece.amount * lot.scale)
        if not lot.skipped:
            rest = (
                self._fill_whole(lot, demand) if demand.complete else self._fill(lot, demand, rest)
            )
            for index in range(1, len(piece.route.stocks)):
                if lot.choices[index].use_up:
                    self.use_up(lot, piece.route.stocks[index])
        if rest > stock.tolerance:
            demand.open.add(-rest)
            if demand.required and demand.order is not None:
                lacking = self._timetable.overtime * rest / max(piece.amount, rest)
                self._timetable.trail.penalty += 2 * self._timetable.breach + lacking

    def make(
        self, lot: Lot, stock: Stock, need: float, ahead: float, required: bool, to: Demand | None
    ) -> float:
        """One transaction that makes a material. The result is how much it ships, or else adds."""
        made = self._transact(lot, stock, need, ahead, required, to)
        if made <= 0 and self.placer.crowded and self._flush_tanks(lot, required):
            made = self._transact(lot, stock, need, ahead, required, to)
        return made

    def push(self, lot: Lot, stock: Stock, amount: float, required: bool) -> float:
        """One transaction that takes a material. The result is how much it takes."""
        return self._transact(lot, stock, -amount, 0.0, required, None)

    def _transact(
        self, lot: Lot, stock: Stock, need: float, ahead: float, required: bool, to: Demand | None
    ) -> float:
        """Make a material, or push on a negative need, with as much old stock as is still fresh."""
        trail = self._timetable.trail
        placer = self.placer
        route = lot.piece.route
        leave = lot.choices[0].leave
        placer.allowed_waste = 1e300 if required or leave == 2 else forbidden_waste(route, leave)
        since: int = 0
        for _ in range(_FRESH_TRIES):
            placer.shifter.stale_at = 0
            mark = trail.mark()
            reclaim(self.nodes, route, stock if need > 0 else None, since)
            if need > 0:
                done = self._try_making(lot, stock, need, ahead, required, to)
            else:
                done = self._try_pushing(lot, stock, -need, required)
            if done > 0:
                self.explosion.soon = max(self.explosion.soon, placer.last_end())
                return done
            trail.rewind(mark)
            if placer.shifter.stale_at <= since:
                break
            since = placer.shifter.stale_at
        return 0.0

    def _flush_tanks(self, lot: Lot, required: bool) -> bool:
        """Push on the rests that would block tanks for good. Whether any has gone."""
        flushed = False
        for stock in self._timetable.stocks:
            if stock.compartments and stock.stored.final > stock.capacity + stock.tolerance:
                rest = stock.free()
                if rest > stock.tolerance and self.push(lot, stock, rest, required) > 0:
                    flushed = True
        return flushed

    def _try_making(
        self, lot: Lot, stock: Stock, need: float, ahead: float, required: bool, to: Demand | None
    ) -> float:
        explosion = self.explosion
        placer = self.placer
        whole: bool = to is not None and to.complete
        for_order = max(to.open.value - need, 0.0) if to is not None and not whole else ahead
        placer.crowded = False
        for caution in range(3):
            explosion.begin(lot, caution)
            planned = explosion.pull(stock, need, 0.0, for_order)
            if not planned and not explosion.enlarged:
                break
            while planned and whole and need - stock.planned > stock.tolerance:
                planned = explosion.renew() and explosion.pull(
                    stock, need - stock.planned, 0.0, 0.0
                )
            planned = planned and explosion.relieve(stock, _shipping(stock, to))
            shipping = _shipping(stock, to)
            added = stock.planned
            explosion.finish()
            if planned and placer.place(lot, required, to, shipping):
                return placer.shifter.shipped if to is not None else added
            if planned and not (
                required or placer.crowded or explosion.enlarged or explosion.ruled
            ):
                break
        explosion.finish()
        return 0.0

    def _try_pushing(self, lot: Lot, stock: Stock, amount: float, required: bool) -> float:
        explosion = self.explosion
        if stock.perishable and stock.free() > stock.tolerance:
            amount = min(amount, stock.free())
        for caution in range(3):
            explosion.begin(lot, caution)
            planned = explosion.push(stock, amount / (1 + caution // 2)) and explosion.relieve(
                None, 0.0
            )
            taken = -stock.planned
            explosion.finish()
            if planned and taken > stock.tolerance and self.placer.place(lot, required, None, 0.0):
                return taken
            if not required:
                break
        return 0.0

    def use_up(self, lot: Lot, stock: Stock) -> None:
        """Push on what is free of a material, in batches that need no more of it to be made."""
        least: float = 1e300
        for link in self.nodes[stock.index].takers:
            stream = link.stream
            size = max(link.recipe.min_batch, 0.05 * link.recipe.max_batch)
            least = min(least, stream.total(size))
        while stock.free() + stock.spoiled.final >= least - stock.tolerance:
            if self.push(lot, stock, stock.free() + stock.spoiled.final, False) <= stock.tolerance:
                return

    def _fill(self, lot: Lot, demand: Demand, amount: float) -> float:
        """Serve an amount of a demand. The result is what could not be served."""
        stock = demand.stock
        choices = lot.choices[0]
        last = self._timetable.overtime if demand.required else demand.latest
        waits = (demand.latest > demand.due) != (choices.fresh == 2)
        rest: float = amount - self._from_stock(demand, amount, last if waits else demand.due)
        if stock.buyable and choices.buy:
            rest -= self._buy(demand, rest)
        while rest > stock.tolerance and stock.makeable:
            if demand.order is not None:
                made = self.make(lot, stock, rest, 0.0, demand.required, demand)
            else:
                made = self._make_to_stock(lot, demand, rest)
            if made <= stock.tolerance:
                break
            rest -= made
        rest -= self._from_stock(demand, rest, last)
        if stock.buyable and demand.required:
            rest -= self._buy(demand, rest)
        return rest

    def _fill_whole(self, lot: Lot, demand: Demand) -> float:
        """Serve an order that ships complete. The result is what could not be served."""
        stock = demand.stock
        trail = self._timetable.trail
        amount = demand.open.value
        last = self._timetable.overtime if demand.required else demand.latest
        waits = (demand.latest > demand.due) != (lot.choices[0].fresh == 2)
        by = last if waits else demand.due
        if self._from_stock(demand, amount, by):
            return 0.0
        if stock.buyable and lot.choices[0].buy and self._buy(demand, amount):
            return 0.0
        mark = trail.mark()
        if stock.spoiled.count and self._top_up_spoiling(lot, demand):
            return 0.0
        need = amount - max(min(stock.free(), stock.available(by)), 0.0)
        if stock.limited or stock.perishable:  # its batches must be timed for the shipment
            if need > stock.tolerance and stock.makeable:
                self.make(lot, stock, need, 0.0, demand.required, demand)
        else:
            while need > stock.tolerance and stock.makeable:
                made = self.make(lot, stock, need, 0.0, demand.required, None)
                need = need - made if made > stock.tolerance else 0.0
            self._from_stock(demand, amount, last if demand.required else demand.worth_making_until)
        if demand.open.value <= stock.tolerance:
            return 0.0
        trail.rewind(mark)
        if self._from_stock(demand, amount, last):
            return 0.0
        return amount - self._buy(demand, amount) if stock.buyable and demand.required else amount

    def _top_up_spoiling(self, lot: Lot, demand: Demand) -> bool:
        """Whether an order could be completed around stock that would otherwise spoil."""
        stock = demand.stock
        trail = self._timetable.trail
        mark = trail.mark()
        spoiled = stock.spoiled.final
        stock.reclaim(demand.earliest)
        there = stock.available(demand.due if stock.disposable else demand.latest)
        need = demand.open.value - max(min(stock.free(), there), 0.0)
        if stock.makeable and stock.tolerance < need < demand.open.value - stock.tolerance:
            self.make(lot, stock, need, 0.0, demand.required, demand)
        if demand.open.value <= stock.tolerance and stock.spoiled.final < spoiled:
            return True
        trail.rewind(mark)
        return False

    def _make_to_stock(self, lot: Lot, demand: Demand, amount: float) -> float:
        stock = demand.stock
        space = min(stock.room, stock.final_max) - stock.stored.final
        if space <= stock.tolerance:
            return 0.0
        amount = min(amount, space)
        ahead = min(demand.open.value, space) - amount
        mark = self._timetable.trail.mark()
        self.placer.kept = stock if stock.perishable and demand.earliest else None
        made = min(self.make(lot, stock, amount, ahead, demand.required, None), demand.open.value)
        self.placer.kept = None
        if demand.surplus and stock.stored.final > stock.final_max + stock.tolerance:
            self._timetable.trail.rewind(mark)
            return 0.0
        self._set_aside(demand, made)
        return made

    def _from_stock(self, demand: Demand, amount: float, latest: int) -> float:
        stock = demand.stock
        if amount <= stock.tolerance or demand.surplus:
            return 0.0
        if demand.order is None:
            amount = max(min(amount, stock.free()), 0.0)
            self._set_aside(demand, amount)
            return amount
        if stock.free() + stock.spoiled.final <= stock.tolerance:
            return 0.0
        trail = self._timetable.trail
        mark = trail.mark()
        lacking = stock.first_shortage(stock.now) if stock.perishable else 0
        stock.reclaim(demand.earliest)
        shipped: float = 0.0
        if not demand.complete:
            shipped = self.placer.ship(demand, max(min(amount, stock.free()), 0.0), latest)
        elif stock.free() >= amount - stock.tolerance:
            shipped = self.placer.ship(demand, amount, latest)
        if stock.perishable:
            stock.write_off()
            if stock.first_shortage(stock.now) < lacking:
                trail.rewind(mark)
                return 0.0
        self.placer.reallocate(stock, demand.earliest)
        return shipped

    def _buy(self, demand: Demand, amount: float) -> float:
        stock = demand.stock
        time = max(demand.due, stock.purchases_from)
        if amount <= stock.tolerance or time > demand.latest:
            return 0.0
        there = max(min(stock.free(), stock.available(time)), 0.0) if demand.complete else 0.0
        stock.buy_at_least(time, amount - there)
        if demand.order is None:
            self._set_aside(demand, amount)
        else:
            self.placer.book_shipment(demand, time, amount)
        stock.write_off()
        self.placer.reallocate(stock, time)
        return amount

    def _set_aside(self, demand: Demand, amount: float) -> None:
        demand.open.add(-amount)
        if not demand.surplus:
            demand.stock.reserved.add(amount)

    def _make_ahead(self, lot: Lot, advance: Advance, demand: Demand) -> None:
        if advance.held.value < 0 or lot.skipped or demand.open.value <= demand.stock.tolerance:
            return
        for earlier in advance.upstream:
            self._take_over(earlier)
        stock = advance.stock
        amount = min(advance.amount, stock.buffer - stock.minimum - stock.reserved.value)
        while amount - stock.free() > stock.tolerance:
            if self.make(lot, stock, amount - stock.free(), 0.0, demand.required, None) <= 0:
                break
        amount = min(amount, stock.free())
        if amount > 0:
            advance.held.add(amount)
            stock.reserved.add(amount)

    def _take_over(self, advance: Advance) -> None:
        """A later stage has come, so what was made ahead is there for it to draw."""
        held = advance.held.value
        if held > 0:
            advance.stock.reserved.add(-held)
        if held >= 0:
            advance.held.add(-1 - held)


def _is_thrifty(lot: Lot) -> bool:
    most: float = 0.0
    for choices in lot.choices:
        most = max(most, choices.thrift)
    return most > 1


def _in_haste(lot: Lot) -> Lot:
    hasty = lot.deep_copy()
    for choices in hasty.choices:
        choices.thrift = min(choices.thrift, 1.0)
    return hasty


def _shipping(stock: Stock, to: Demand | None) -> float:
    """How much a planned transaction ships."""
    if to is None:
        return 0.0
    return to.open.value if to.complete else min(stock.planned, to.open.value)
