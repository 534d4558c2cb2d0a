"""The schedule generation scheme: turns a solution into a timetable, lot by lot, and prices it."""

from __future__ import annotations

from batchwright.search.dispatch.core.dispatcher import Dispatcher
from batchwright.search.dispatch.core.justification import Justifier
from batchwright.search.dispatch.core.lots import Lot, OldBatch, PriorityList
from batchwright.search.dispatch.core.repairs import Repairer
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.timetable import Timetable


class Decoder:
    """Decodes incrementally: only from the first lot in which a solution differs from the last."""

    timetable: Timetable
    old_batches: list[OldBatch]
    position: int  # how many lots are in the timetable
    work: int  # lots decoded so far, which is the measure of effort
    # The value of the timetable, after `finish`.
    cost: float
    penalty: float
    # What leads a makespan off its plateaus: the root mean square of the machines' ends, and a
    # soft maximum of their loads.
    spread: float
    bottleneck_weight: float  # of that maximum
    _dispatcher: Dispatcher
    _repairer: Repairer
    _justifier: Justifier
    _period_length: float  # the cost of each period of makespan
    _watched: list[Stock]  # those with limits that a transaction does not keep by itself
    _loose: list[Lot]  # the repairs of the materials that cleanings move
    _closing: list[Lot]  # the repairs of the materials of which too much may be left
    _outset: int
    _kept: list[bool] | None
    _lots: list[Lot]
    _marks: list[int]  # the state after so many lots
    _penalties: list[float]  # and the penalty by then

    def __init__(
        self,
        timetable: Timetable,
        dispatcher: Dispatcher,
        old_batches: list[OldBatch],
        period_length: float,
        loose: list[Lot],
        closing: list[Lot],
    ) -> None:
        self.timetable = timetable
        self.old_batches = old_batches
        self.position = self.work = 0
        self.bottleneck_weight = 0.0
        self._dispatcher = dispatcher
        self._repairer = Repairer(timetable, dispatcher)
        self._justifier = Justifier(timetable)
        self._period_length = period_length
        self._watched = [
            stock
            for stock in timetable.stocks
            if stock.unsettled
            or stock.compartments
            or stock.perishable
            or stock.min_purchase
            or stock.safety_cost
            or stock.final_min > 0
            or stock.final_max < 1e300
        ]
        self._loose = loose
        self._closing = closing
        self._outset = timetable.trail.mark()
        self._kept = None
        self._lots = []
        self._marks = []

    def decode(self, solution: PriorityList, justified: bool) -> None:
        self.begin(solution)
        while self.position < len(solution.lots):
            self.advance()
        self.finish(justified, False)

    def begin(self, solution: PriorityList) -> None:
        """Go back to the last state that the solution has in common with the one before."""
        lots = solution.lots
        shared: int = 0
        if solution.kept is not self._kept:
            self._lay_down(solution.kept)
        else:
            while shared < min(self.position, len(lots)) and lots[shared] is self._lots[shared]:
                shared += 1
        self.timetable.trail.rewind(self._marks[shared])
        self.position = shared
        self._lots = lots

    def advance(self) -> None:
        lot = self._lots[self.position]
        piece = lot.piece
        self.timetable.lot = self.position
        if piece.demand is not None:
            self._dispatcher.serve(lot, piece.demand)
        else:
            self._repairer.repair(lot, piece.stock)
            if lot.choices[0].use_up:
                self._dispatcher.use_up(lot, piece.stock)
        for repair in self._loose:
            self._dispatcher.placer.reallocate(repair.piece.stock, 0)
            self._repairer.repair(repair, repair.piece.stock)
        self.position += 1
        self.work += 1
        if self.position == len(self._marks):
            self._marks.append(0)
            self._penalties.append(0.0)
        self._penalties[self.position] = self.timetable.trail.penalty
        self._marks[self.position] = self.timetable.trail.mark()

    def finish(self, justified: bool, truncated: bool) -> None:
        """Price the timetable. Of a truncated solution, the stock limits are not judged."""
        trail = self.timetable.trail
        if truncated:
            self.cost = trail.cost - trail.inventory
            self.penalty = trail.penalty
            self.spread = 0.0
            return
        for lot in self._closing:
            self._repairer.close(lot, lot.piece.stock)
        if justified:
            self._justifier.justify()
        self.penalty = trail.penalty + trail.spoilage
        self.cost = trail.cost
        for stock in self._watched:
            self.penalty += self._repairer.violation(stock)
            if stock.safety_cost:
                self.cost += stock.safety_charge()
        self.spread = 0.0
        if self._period_length:
            self._price_makespan()

    def _price_makespan(self) -> None:
        makespan: int = 0
        ends: float = 0.0
        loads: float = 0.0
        for machine in self.timetable.machines:
            end = machine.free_from(len(machine.operations)) if machine.operations else 0
            load: float = 0.0
            for operation in machine.operations:
                load += operation.end - operation.start
            makespan = max(makespan, end)
            ends += end * end
            loads += load**8
        count = len(self.timetable.machines)
        self.cost += self._period_length * makespan
        spread: float = (ends / count) ** 0.5 + self.bottleneck_weight * (loads / count) ** 0.125
        self.spread = self._period_length * spread

    def sound(self) -> int:
        """How many lots come before the penalty is last 0. Stock limits are left out of account."""
        position = self.position
        while position and self._penalties[position] > 1e-6:
            position -= 1
        return position

    def conflicts(self, truncated: bool) -> list[int]:
        """The positions of the lots that have a part in what is penalised, after `finish`."""
        positions: list[int] = []
        for position in range(self.position):
            if self._penalties[position + 1] > self._penalties[position] + 1e-6:
                positions.append(position)
        for stock in self._watched:
            if not truncated and self._repairer.violation(stock) > 0:
                self._blame(stock, positions)
        return positions

    def _blame(self, stock: Stock, positions: list[int]) -> None:
        """Add the lot that last made a material before its first fault, and its next two users."""
        time: int = min(stock.first_shortage(0), stock.first_overflow(0))
        if stock.spoiled.count and not stock.disposable:
            time = min(time, stock.spoiled.events[0].time - stock.shelf_life)
        culprit: int = -1
        latest: int = -1
        for link in self._dispatcher.nodes[stock.index].makers:
            for machine in link.recipe.machines:
                for operation in machine.operations:
                    if operation.recipe is link.recipe and latest < operation.start < time:
                        culprit = operation.lot
                        latest = operation.start
        wanted = len(positions) + 3
        for position in range(max(culprit, 0), self.position):
            on_route: bool = self._lots[position].piece.route.stage_of[stock.index] >= 0
            if position == culprit or (on_route and len(positions) < wanted):
                positions.append(position)

    def _lay_down(self, kept: list[bool]) -> None:
        """Book the old batches that are kept, and the changes to all that is fixed."""
        timetable = self.timetable
        timetable.trail.rewind(self._outset)
        for number in range(len(kept)):
            if kept[number]:
                old = self.old_batches[number]
                old.machine.insert(old.machine.index_from(old.operation.start), old.operation)
                timetable.book(old.operation, 1.0)
        for machine in timetable.machines:
            timetable.serve_fixed_changes(machine)
        for stock in timetable.stocks:
            stock.write_off()
            self._dispatcher.placer.reallocate(stock, 0)
        self._kept = kept
        self._marks = [timetable.trail.mark()]
        self._penalties = [timetable.trail.penalty]
        self.position = 0
