"""Serves one lot: from stock first, and then batch by batch, each a transaction of its own."""

from __future__ import annotations

from batchwright.search.dispatch.core.explosion import Explosion
from batchwright.search.dispatch.core.lots import Advance, Demand, Lot, Node
from batchwright.search.dispatch.core.placement import Placer
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.timetable import Timetable


class Dispatcher:
    """Pulls lots through their recipes, and pushes on what is left over."""

    placer: Placer
    nodes: list[Node]
    _timetable: Timetable
    _explosion: Explosion

    def __init__(
        self, timetable: Timetable, nodes: list[Node], tasks: int, period_cost: float
    ) -> None:
        self._timetable = timetable
        self.nodes = nodes
        self._explosion = Explosion(nodes, tasks, timetable.frozen_until)
        self.placer = Placer(timetable, self._explosion, period_cost)

    def serve(self, lot: Lot, demand: Demand) -> None:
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
            rest = self._fill(lot, demand, rest)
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
        explosion = self._explosion
        placer = self.placer
        for_order = max(to.open.value - need, 0.0) if to is not None else ahead
        before = stock.stored.final
        for caution in range(3):
            explosion.begin(lot, caution)
            planned = explosion.pull(stock, need, 0.0, for_order)
            if not planned and not explosion.enlarged:
                break
            shipping = min(stock.planned, to.open.value) if to is not None else 0.0
            planned = planned and explosion.relieve(stock, shipping)
            shipping = min(stock.planned, to.open.value) if to is not None else 0.0
            explosion.finish()
            if planned and placer.place(lot, required, to, shipping):
                return placer.shipped if to is not None else stock.stored.final - before
            if planned and not (
                required or placer.crowded or explosion.enlarged or explosion.ruled
            ):
                break
        explosion.finish()
        return 0.0

    def push(self, lot: Lot, stock: Stock, amount: float, required: bool) -> float:
        """One transaction that takes a material. The result is how much it takes."""
        explosion = self._explosion
        before = stock.stored.final
        for caution in range(3):
            explosion.begin(lot, caution)
            planned = explosion.push(stock, amount / (1 + caution // 2)) and explosion.relieve(
                None, 0.0
            )
            planned = planned and stock.planned < -stock.tolerance
            explosion.finish()
            if planned and self.placer.place(lot, required, None, 0.0):
                return before - stock.stored.final
            if not required:
                break
        return 0.0

    def use_up(self, lot: Lot, stock: Stock) -> None:
        """Push on what is free of a material, in batches that need no more of it to be made."""
        least: float = 1e300
        for link in self.nodes[stock.index].takers:
            stream = link.stream
            size = max(link.recipe.min_batch, 0.05 * link.recipe.max_batch)
            least = min(least, stream.total_fraction * size + stream.total_amount)
        while stock.free() >= least - stock.tolerance:
            if self.push(lot, stock, stock.free(), False) <= stock.tolerance:
                return

    def _fill(self, lot: Lot, demand: Demand, amount: float) -> float:
        """Serve an amount of a demand. The result is what could not be served."""
        stock = demand.stock
        choices = lot.choices[0]
        last = self._timetable.overtime if demand.required else demand.latest
        waits = (demand.latest > demand.due) != choices.fresh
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

    def _make_to_stock(self, lot: Lot, demand: Demand, amount: float) -> float:
        stock = demand.stock
        space = min(stock.room, stock.final_max) - stock.stored.final
        if space <= stock.tolerance:
            return 0.0
        amount = min(amount, space)
        ahead = min(demand.open.value, space) - amount
        made = min(self.make(lot, stock, amount, ahead, demand.required, None), demand.open.value)
        self._set_aside(demand, made)
        return made

    def _from_stock(self, demand: Demand, amount: float, latest: int) -> float:
        stock = demand.stock
        amount = min(amount, stock.free())
        if amount <= stock.tolerance or demand.surplus:
            return 0.0
        if demand.order is None:
            self._set_aside(demand, amount)
            return amount
        shipped = self.placer.ship(demand, amount, latest)
        self.placer.reallocate(stock, demand.earliest)
        return shipped

    def _buy(self, demand: Demand, amount: float) -> float:
        stock = demand.stock
        time = max(demand.due, stock.now)
        if amount <= stock.tolerance or time > demand.latest:
            return 0.0
        stock.buy(time, amount)
        if demand.order is None:
            self._set_aside(demand, amount)
            self.placer.reallocate(stock, time)
        else:
            self.placer.book_shipment(demand, time, amount)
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
