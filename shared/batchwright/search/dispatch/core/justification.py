"""Right justification: from the last batch back, each moves as late as pays and the rest allow."""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import Machine, Operation
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.tanks import TankAllocator
from batchwright.search.dispatch.core.timetable import Timetable

_NEVER = 1 << 40


class Justifier:
    """Saves holding costs and dear periods. Shipments and each machine's order stay as they are."""

    _timetable: Timetable
    _tanks: TankAllocator
    _cursors: list[int]  # for each machine, how many operations are still to be looked at

    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self._tanks = TankAllocator()
        self._cursors = [0] * len(timetable.machines)

    def justify(self) -> None:
        machines = self._timetable.machines
        for number in range(len(machines)):
            self._cursors[number] = len(machines[number].operations)
        while True:
            chosen: int = -1
            latest: int = -1
            for number in range(len(machines)):
                left: int = self._cursors[number]
                if left and machines[number].operations[left - 1].start > latest:
                    chosen = number
                    latest = machines[number].operations[left - 1].start
            if chosen < 0:
                return
            machine = machines[chosen]
            stop: int = self._cursors[chosen]
            first: int = machine.run_of(stop - 1)
            if first < 0:
                first = stop - 1
            self._cursors[chosen] = first
            self._delay(machine, first, stop)

    def _delay(self, machine: Machine, first: int, stop: int) -> None:
        """Move one operation, or the several of a quality run."""
        timetable = self._timetable
        trail = timetable.trail
        operations = machine.operations
        closes: int = timetable.horizon
        if stop < len(operations):
            closes = min(closes, operations[stop].start)
        slack: int = closes - operations[stop - 1].end
        if stop < len(operations) and operations[stop].setup is not None:
            slack -= operations[stop].setup.duration  # type: ignore[union-attr]
        for index in range(first, stop):
            if operations[index].fixed:
                return
        if slack <= 0 or not self._gains(operations[first]):
            return
        mark = trail.mark()
        cost = trail.cost
        penalty = trail.penalty
        if stop < len(operations):
            closes = min(closes, self._delay_setup(machine, stop))
        delay: int = closes - operations[stop - 1].end
        for index in range(stop - 1, first - 1, -1):
            timetable.book(operations[index], -1.0)
            delay = min(delay, self._stock_slack(operations[index]))
        head = operations[first]
        while delay > 0 and not self._can_move(machine, first, stop, delay):
            delay -= 1
        if delay > 0:
            for index in range(first, stop):
                moved = operations[index].copy()
                moved.start += delay
                moved.end += delay
                moved.release += delay if moved.release else 0
                machine.replace(index, moved)
                timetable.book(moved, 1.0)
            if (
                trail.cost <= cost + 1e-9 * abs(cost)
                and trail.penalty <= penalty
                and self._stocks_hold(head)
            ):
                return
        trail.rewind(mark)

    def _gains(self, operation: Operation) -> bool:
        """Whether holding its inputs costs no more than holding its outputs."""
        rate: float = 0.0
        for stream in operation.recipe.outputs:
            if stream.stock.safety_cost:
                return False
            rate += stream.stock.holding_cost * stream.quantity(operation.size)
        for stream in operation.recipe.inputs:
            if not stream.stock.buyable:
                rate -= stream.stock.holding_cost * stream.quantity(operation.size)
        return rate >= 0

    def _delay_setup(self, machine: Machine, index: int) -> int:
        """Move an operation's cleaning up to it. The result is where the two now begin."""
        operation = machine.operations[index]
        setup = operation.setup
        if setup is None:
            return operation.start
        start = operation.setup_start
        delay = operation.start - setup.duration - start
        if delay <= 0 or setup.inputs or setup.outputs or operation.sealed:
            return start
        self._timetable.book_change(operation, -1.0)
        moved = operation.copy()
        later = start + delay
        while (
            later > start
            and setup.duration
            and not self._timetable.is_free(
                machine.calendar, setup.claims, 0.0, later, setup.duration, later + setup.duration
            )
        ):
            later -= 1
        moved.setup_start = later
        machine.replace(index, moved)
        self._timetable.book_change(moved, 1.0)
        return moved.setup_start

    def _stock_slack(self, operation: Operation) -> int:
        """How long the stocks can do without an operation that has been taken out."""
        slack: int = _NEVER
        for stream in operation.recipe.outputs:
            time = stream.moment(operation.recipe.calendar, operation.start, operation.end)
            time = max(time, operation.release)
            slack = min(slack, stream.stock.first_shortage(time) - time)
        for stream in operation.recipe.inputs:
            stock = stream.stock
            if stock.limited:
                time = operation.recipe.calendar.after(operation.start, stream.at)
                full = stock.stored.first_outside(-1e300, stock.room + stock.tolerance, time)
                slack = min(slack, full - time)
        return slack

    def _can_move(self, machine: Machine, first: int, stop: int, delay: int) -> bool:
        """Whether the calendar and crews allow operations to move, with pauses no different."""
        for index in range(first, stop):
            operation = machine.operations[index]
            recipe = operation.recipe
            size = operation.size
            start = operation.start + delay
            if recipe.finish(start, size) != recipe.finish(operation.start, size) + delay:
                return False
            if not self._timetable.is_free(
                recipe.calendar,
                recipe.claims,
                size,
                start,
                recipe.length(size),
                operation.end + delay,
            ):
                return False
        return True

    def _stocks_hold(self, operation: Operation) -> bool:
        for stream in operation.recipe.inputs:
            if not self._fits(stream.stock, operation.start):
                return False
        for stream in operation.recipe.outputs:
            if not self._fits(stream.stock, operation.start):
                return False
        return True

    def _fits(self, stock: Stock, since: int) -> bool:
        if stock.compartments and self._tanks.allocate(stock, since) < _NEVER:
            return False
        if stock.limited and stock.first_overflow(since) < _NEVER:
            return False
        return stock.first_shortage(since) == _NEVER and stock.first_stale(since) == _NEVER
