"""The timetable: books operations and cleanings on machines, crews and stocks."""

from __future__ import annotations

from batchwright.search.dispatch.core.calendars import Availability
from batchwright.search.dispatch.core.equipment import Machine, Operation, Setup, Transition
from batchwright.search.dispatch.core.resources import Claim
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.trail import Trail

_NEVER = 1 << 40


class Timetable:
    """A schedule under construction.

    It runs on past the horizon, so that a requirement that is met too late costs less than one
    that is not met at all.
    """

    trail: Trail
    machines: list[Machine]
    stocks: list[Stock]
    horizon: int
    overtime: int  # the last point of all
    now: int  # nothing new happens before it
    frozen_until: int
    move_cost: float
    look_back: int  # gaps are sought only among so many of a machine's last operations
    lot: int  # the position of the lot that is being placed
    breach: float  # the least penalty for a broken requirement

    def frontier(self) -> int:
        """The end of the last batch that was placed freely."""
        last: int = 0
        for machine in self.machines:
            last = max(last, machine.free_from(machine.open_end()))
        return last

    def book(self, operation: Operation, sign: float) -> None:
        """Add an operation's flows, crews and costs, or with a sign of -1 take them away."""
        recipe = operation.recipe
        trail = self.trail
        start = operation.start
        size = operation.size
        if start >= 0:
            trail.cost += sign * (recipe.fixed_cost + recipe.variable_cost * size)
        trail.effort += sign * (operation.end - start)
        key: int = (recipe.key + 31 * start + 17 * operation.end) % 1000003
        trail.signature += key * key % 1000003
        calendar = recipe.calendar
        last = operation.end
        for stream in recipe.inputs:
            time = calendar.after(start, stream.at)
            if time >= 0:
                if sign > 0:
                    stream.stock.draw(time, stream.quantity(size))
                else:
                    stream.stock.give_back(time, stream.quantity(size))
                if stream.nozzle is not None:
                    stream.nozzle.flow.add(time, sign * stream.quantity(size))
        for stream in recipe.outputs:
            time = stream.moment(calendar, start, operation.end)
            last = max(last, time)
            if time >= 0:
                amount = sign * stream.quantity(size)
                stream.stock.put(time, amount, max(time, operation.release))
                stream.stock.made.add(amount)
                trail.cost -= stream.credit * amount
                if stream.nozzle is not None:
                    stream.nozzle.flow.add(time, amount)
        if last > self.horizon:
            trail.penalty += sign * (self.breach + last - self.horizon)
        finish = calendar.finish(start, recipe.longest, operation.end)
        for claim in recipe.claims:
            amount = sign * (claim.amount + claim.per_size * size)
            claim.take(calendar, start, finish, operation.end, amount)
        if recipe.old_starts is not None and start >= self.now:
            unmatched = recipe.old_starts.amount_at(start)
            recipe.old_starts.add(start, -sign)
            trail.cost += self.move_cost * (max(unmatched - sign, 0.0) - max(unmatched, 0.0))

    def book_change(self, operation: Operation, sign: float) -> None:
        """Likewise, for the way across that leads to an operation."""
        if operation.unserved:
            self.trail.penalty += sign * self.horizon
        setup = operation.setup
        if setup is None:
            return
        start = operation.setup_start
        self.trail.cost += sign * setup.cost
        self.trail.effort += sign * setup.duration
        for stream in setup.inputs:
            if sign > 0:
                stream.stock.draw(start + stream.at, stream.amount)
            else:
                stream.stock.give_back(start + stream.at, stream.amount)
        for stream in setup.outputs:
            time = start + stream.at + stream.delay
            stream.stock.put(time, sign * stream.amount, time)
        for claim in setup.claims:
            claim.pool.take(
                start + claim.at, start + claim.at + claim.duration, sign * claim.amount
            )

    def serve_change(self, machine: Machine, index: int, ahead: int) -> None:
        """Choose the way across for an operation that is in place: a quality run, or a cleaning.

        From it on, `ahead` batches run before the next chance of a periodic cleaning.
        """
        old = machine.operations[index]
        operation = old.recipe_copy()
        transition: Transition | None = None
        if old.start >= 0:
            transition = machine.transition_to(old.recipe, index)
            transition = machine.way_for(transition, machine.count_before(index) + ahead)
        self.book_change(old, -1.0)
        if transition is not None:
            opens = machine.free_from(index)
            if self.runs_across(machine, transition, index, opens):
                operation.run = transition.run_batches
                operation.setup = transition.run_setup
            else:
                operation.setup = self.fitting_setup(machine, transition, opens, old.start)
                operation.unserved = operation.setup is None
            if operation.setup is not None:
                operation.setup_start = self.setup_start(machine, operation.setup, opens, old.start)
        machine.replace(index, operation)
        self.book_change(operation, 1.0)

    def serve_fixed_changes(self, machine: Machine) -> None:
        """Serve the changes to pins and kept batches. A periodic cleaning is as late as fits."""
        operations = machine.operations
        for index in range(len(operations)):
            if not operations[index].sealed:
                chance: int = index + 1
                while chance < len(operations) and not self._can_reset(machine, chance):
                    chance += 1
                self.serve_change(machine, index, chance - index)

    def _can_reset(self, machine: Machine, index: int) -> bool:
        operation = machine.operations[index]
        transition = machine.transition_to(operation.recipe, index)
        due = machine.way_for(transition, _NEVER)
        if due is None or not machine.clean_every or operation.sealed:
            return not machine.clean_every or operation.resets()
        opens = machine.free_from(index)
        return self.runs_across(machine, due, index, opens) or (
            self.fitting_setup(machine, due, opens, operation.start) is not None
        )

    def runs_across(self, machine: Machine, transition: Transition, index: int, opens: int) -> bool:
        """Whether the operations from an index on cross a transition by its quality run."""
        setup = transition.run_setup
        return machine.runs_from(index, transition) and (
            setup is None
            or self.setup_start(machine, setup, opens, machine.operations[index].start) < _NEVER
        )

    def complete_run(self, machine: Machine, index: int) -> None:
        """Drop a cleaning if the operation at an index completes a quality run that replaces it."""
        operations = machine.operations
        recipe = operations[index].recipe
        if recipe.usual_run is None:
            return
        head: int = index
        while (
            head
            and index - head + 1 < recipe.usual_run.run_batches
            and operations[head - 1].recipe is recipe
        ):
            head -= 1
        opening = operations[head]
        if head < index and not opening.sealed and (opening.unserved or opening.setup is not None):
            transition = machine.transition_to(recipe, head)
            if transition is not None and machine.runs_from(head, transition):
                self.serve_change(machine, head, machine.count_from(head))

    def fitting_setup(
        self, machine: Machine, transition: Transition, opens: int, closes: int
    ) -> Setup | None:
        """The cheapest cleaning that fits between two points."""
        for setup in transition.setups:
            if self.setup_start(machine, setup, opens, closes) < _NEVER:
                return setup
        return None

    def setup_start(self, machine: Machine, setup: Setup, opens: int, closes: int) -> int:
        """The earliest start of a cleaning between two points, or else a very late one."""
        start: int = max(opens, self.now)
        for stream in setup.inputs:
            stock = stream.stock
            if not stock.makeable and (not stock.buyable or start < stock.purchases_from):
                there = stock.available_from(stream.amount_so_far, start + stream.at)
                there = min(there, stock.purchases_from) if stock.buyable else there
                start = max(there - stream.at, start)
        if setup.tail > 0:
            closes = min(closes, self.horizon - setup.tail)
        if setup.duration:
            return self.first_start(
                machine.calendar, setup.claims, 0.0, start, setup.duration, 1, 0, closes
            )
        return start if start <= closes else _NEVER

    def first_start(
        self,
        calendar: Availability,
        claims: list[Claim],
        size: float,
        start: int,
        length: int,
        count: int,
        earliest_end: int,
        closes: int,
    ) -> int:
        """The first start from `start` at which the calendar and crews leave room until the end.

        The work is `count` batches of `length`, back to back. It waits on until `earliest_end`,
        and must be over when the gap `closes`. If it cannot, the result is a very late point.
        """
        while start + count * length <= closes:
            start = calendar.opens[start]
            finish = calendar.after(start, count * length)
            end = max(finish, earliest_end)
            if end > closes:
                break
            stop: int = calendar.stops[start]
            down: int = calendar.downs[start]
            if finish > stop or end > down:
                start = stop if finish > stop else down
                continue
            delay = self._delay(calendar, claims, size, start, length, count, end)
            if not delay:
                return start
            start += delay
        return _NEVER

    def is_free(
        self,
        calendar: Availability,
        claims: list[Claim],
        size: float,
        start: int,
        work: int,
        end: int,
    ) -> bool:
        """Whether so much work can start at just one point, and hold its unit until another."""
        return self.first_start(calendar, claims, size, start, work, 1, end, end) == start

    def _delay(
        self,
        calendar: Availability,
        claims: list[Claim],
        size: float,
        start: int,
        length: int,
        count: int,
        end: int,
    ) -> int:
        """0 if every batch starts in open time and has its crews, or else the delay to try."""
        for batch in range(count):
            if batch and calendar.opens[start] != start:
                return 1
            finish = calendar.after(start, length)
            for claim in claims:
                delay = claim.delay(calendar, start, finish, end if count == 1 else finish, size)
                if delay:
                    return 1 if batch and calendar.pausing else delay
            start = finish
        return 0
