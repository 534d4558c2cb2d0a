"""Tank allocation: what a material's own storage cannot hold goes into free tanks, greedily."""

from __future__ import annotations

from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.stocks import Compartment, Pipe, Stock

_NEVER = 1 << 40


class TankAllocator:
    """Decides the transfers of one material, around the other materials' use of its tanks."""

    _stock: Stock
    _time: int

    def allocate(self, stock: Stock, since: int) -> int:
        """Decide them anew from a point on.

        What finds no tank shows as an overflow of the stock. The result is the first point at
        which a tank that another material needs could not be emptied, or else a very late one.
        """
        self._stock = stock
        self._time = max(since, stock.now)
        for compartment in stock.compartments:
            self._cancel(compartment)
        stuck: int = _NEVER
        while self._time < _NEVER:
            following = stock.stored.next_event(self._time)
            for nozzle in stock.nozzles:
                nozzle.spare = nozzle.flow.amount_at(self._time)
            if not self._empty(following):
                stuck = min(stuck, self._time)
            self._fill(following)
            self._time = following
        return stuck

    def next_vacancy(self, stock: Stock, time: int) -> int:
        """The next point at which something leaves one of the material's tanks."""
        soonest: int = _NEVER
        for compartment in stock.compartments:
            soonest = min(soonest, compartment.occupancy.next_fall(time))
        return soonest

    def _cancel(self, compartment: Compartment) -> None:
        content = compartment.content
        while content.count and content.events[content.count - 1].time >= self._time:
            event = content.events[content.count - 1]
            self._stock.transfer(compartment, event.time, -event.amount)
        for pipe in compartment.inlets:
            self._clear(pipe.carried)
        for pipe in compartment.outlets:
            self._clear(pipe.carried)

    def _clear(self, profile: Profile) -> None:
        while profile.count and profile.events[profile.count - 1].time >= self._time:
            event = profile.events[profile.count - 1]
            profile.add(event.time, -event.amount)

    def _empty(self, following: int) -> bool:
        """Clear the tanks that others need before `following`, then as much else as fits."""
        stock = self._stock
        cleared = True
        for compartment in stock.compartments:
            content = compartment.content.final
            others = compartment.occupancy.level_at(self._time) - content
            compartment.free_until = self._time
            if others <= stock.tolerance * 1e-2 + 1e-13 * compartment.capacity:
                compartment.free_until = compartment.occupancy.next_event(self._time)
            if content > stock.tolerance and compartment.free_until < following:
                cleared = (
                    self._take_out(compartment, content) >= content - stock.tolerance and cleared
                )
        while True:
            # The emptiest first, since that frees a tank soonest.
            space = stock.capacity - stock.outside.level_at(self._time)
            emptiest: Compartment | None = None
            for compartment in stock.compartments:
                content = compartment.content.final
                if (
                    content > stock.tolerance
                    and self._carries(compartment.free_outlet, compartment.outlets)
                    and (emptiest is None or content < emptiest.content.final)
                ):
                    emptiest = compartment
            if emptiest is None or space <= stock.tolerance:
                return cleared
            self._take_out(emptiest, min(space, emptiest.content.final))

    def _take_out(self, compartment: Compartment, amount: float) -> float:
        if not compartment.free_outlet:
            amount = self._pump(compartment.outlets, amount, -1.0)
        self._stock.transfer(compartment, self._time, -amount)
        return amount

    def _fill(self, following: int) -> None:
        stock = self._stock
        while True:
            excess = stock.outside.level_at(self._time) - stock.capacity
            if excess <= stock.tolerance:
                return
            best: Compartment | None = None
            best_rank = 0.0
            for compartment in stock.compartments:
                if (
                    compartment.free_until >= following
                    and compartment.capacity - compartment.content.final > stock.tolerance
                    and self._carries(compartment.free_inlet, compartment.inlets)
                ):
                    rank = self._rank(compartment, excess)
                    if best is None or rank > best_rank:
                        best = compartment
                        best_rank = rank
            if best is None:
                return
            amount = min(excess, best.capacity - best.content.final)
            if not best.free_inlet:
                amount = self._pump(best.inlets, amount, 1.0)
            self._stock.transfer(best, self._time, amount)

    def _rank(self, compartment: Compartment, excess: float) -> float:
        """Highest for a tank that reaches the next draw, is free long enough, and fits snugly."""
        stock = self._stock
        space = compartment.capacity - compartment.content.final
        rank: float = 1 + excess / space if space >= excess - stock.tolerance else space / excess
        if compartment.content.final > stock.tolerance:
            rank += 2
        needed_until = stock.stored.first_outside(
            stock.capacity + stock.tolerance, 1e300, self._time
        )
        if compartment.free_until >= needed_until:
            rank += 4
        next_draw = stock.stored.next_fall(self._time)
        reaches: bool = compartment.free_outlet
        for pipe in compartment.outlets:
            reaches = reaches or pipe.nozzle.flow.amount_at(next_draw) > 0
        return rank + 8 if reaches else rank

    def _carries(self, free: bool, pipes: list[Pipe]) -> bool:
        for pipe in pipes:
            if pipe.nozzle.spare > self._stock.tolerance:
                return True
        return free

    def _pump(self, pipes: list[Pipe], amount: float, sign: float) -> float:
        """Send as much of an amount as the units at these pipes put out, or draw, just now."""
        sent: float = 0.0
        for pipe in pipes:
            part = min(amount - sent, pipe.nozzle.spare)
            if part > 0:
                pipe.nozzle.spare -= part
                pipe.carried.add(self._time, sign * part)
                sent += part
        return sent
