"""Right shifts of a transaction's steps, so that what they put out has room and stays fresh.

A step whose output has no room is shifted to the next point at which it may have, and the steps
from it on are placed again. That one rule gives zero wait, waiting in the unit, finite storage,
tanks and shelf life.
"""

from __future__ import annotations

from batchwright.search.dispatch.core.explosion import Explosion
from batchwright.search.dispatch.core.lots import Demand, Lot
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.tanks import TankAllocator

_NEVER = 1 << 40


class Shifter:
    """Looks at the steps as they are placed, and raises their earliest starts and ends."""

    again_from: int  # the first step that must be placed again
    stale_at: int  # when a transaction last lacked stock that had expired
    shipped: float  # by the transaction,
    shipped_at: int  # and when its last part left
    _explosion: Explosion
    _tanks: TankAllocator
    _demand: Demand | None
    _repaired: Stock | None

    def __init__(self, explosion: Explosion, tanks: TankAllocator) -> None:
        self._explosion = explosion
        self._tanks = tanks
        self.stale_at = 0

    def begin(self, lot: Lot, demand: Demand | None) -> None:
        self._demand = demand
        self._repaired = lot.piece.stock if lot.piece.demand is None else None
        self.again_from = 0

    def tie_ropes(self) -> bool:
        """Hold back the steps whose output would lie too long before its use (drum-buffer-rope).

        From the last step back, so that one round does what would take many shifts.
        """
        explosion = self._explosion
        self.again_from = explosion.count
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
                        self.again_from = index
        return self.again_from < explosion.count

    def shift_overflows(self) -> bool:
        """Shift every step whose output has no room. False if that cannot help."""
        explosion = self._explosion
        self.again_from = explosion.count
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

    def first_touch(self, stock: Stock) -> int:
        """When the transaction first draws a material, or puts it out."""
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
        if stock is self._repaired and self._explosion.deadline < _NEVER:
            return self._explosion.deadline
        demand = self._demand
        return demand.earliest if demand is not None and demand.stock is stock else 0

    def _first_maker(self, stock: Stock) -> int:
        for index in range(self._explosion.count):
            for stream in self._explosion.steps[index].placed.outputs:
                if stream.stock is stock:
                    return index
        return -1

    def _clears(self, stock: Stock) -> bool:
        """Whether a material has room throughout, or a shift was made that may give it room."""
        since = self.first_touch(stock)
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
        if self._demand is not None and self._demand.stock is stock and self.shipped_at <= time:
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
        self.again_from = min(self.again_from, culprit)
        return True
