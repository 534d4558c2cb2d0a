"""The timetable: books operations and cleanings on machines, crews and stocks."""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import Claim, Machine, Operation, Setup, Transition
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
        if operation.end > self.horizon:
            trail.penalty += sign * (self.breach + operation.end - self.horizon)
        for stream in recipe.inputs:
            time = start + stream.at
            if time >= 0:
                if sign > 0:
                    stream.stock.draw(time, stream.quantity(size))
                else:
                    stream.stock.give_back(time, stream.quantity(size))
                if stream.nozzle is not None:
                    stream.nozzle.flow.add(time, sign * stream.quantity(size))
        for stream in recipe.outputs:
            time = operation.end if stream.at < 0 else start + stream.at
            if time >= 0:
                amount = sign * stream.quantity(size)
                stream.stock.move(time, amount, max(time, operation.release))
                stream.stock.made.add(amount)
                trail.cost -= stream.credit * amount
                if stream.nozzle is not None:
                    stream.nozzle.flow.add(time, amount)
        for claim in recipe.claims:
            amount = sign * (claim.amount + claim.per_size * size)
            claim.pool.take(max(start, 0), operation.end, amount)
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
        end = start + setup.duration
        self.trail.cost += sign * setup.cost
        self.trail.effort += sign * setup.duration
        for stream in setup.inputs:
            if sign > 0:
                stream.stock.draw(start + stream.at, stream.amount)
            else:
                stream.stock.give_back(start + stream.at, stream.amount)
        for stream in setup.outputs:
            time = end if stream.at < 0 else start + stream.at
            stream.stock.move(time, sign * stream.amount, time)
        for claim in setup.claims:
            claim.pool.take(start, end, sign * claim.amount)

    def serve_change(self, machine: Machine, index: int) -> None:
        """Choose the way across for an operation that is in place: a quality run, or a cleaning."""
        old = machine.operations[index]
        operation = old.recipe_copy()
        transition: Transition | None = (
            machine.transition_to(old.recipe, index) if old.start >= 0 else None
        )
        self.book_change(old, -1.0)
        if transition is not None and machine.runs_from(index, transition):
            operation.run = transition.run_batches
        elif transition is not None:
            opens = machine.free_from(index)
            operation.setup = self.fitting_setup(machine, transition, opens, old.start)
            if operation.setup is None:
                operation.unserved = True
            else:
                operation.setup_start = self.setup_start(machine, operation.setup, opens, old.start)
        machine.replace(index, operation)
        self.book_change(operation, 1.0)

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
                self.serve_change(machine, head)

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
            if not stock.buyable and not stock.makeable:
                start = stock.available_from(stream.amount_so_far, start + stream.at) - stream.at
        if setup.duration:
            return self.first_start(machine, setup.claims, 0.0, start, setup.duration, 0, closes)
        return start if start <= closes else _NEVER

    def first_start(
        self,
        machine: Machine,
        claims: list[Claim],
        size: float,
        start: int,
        length: int,
        earliest_end: int,
        closes: int,
    ) -> int:
        """The first start from `start` at which downtime and crews leave room until the end.

        The work lasts `length`, waits on until `earliest_end`, and must be over when the gap
        `closes`. If it cannot, the result is a very late point.
        """
        while start + length <= closes:
            start = machine.opens[start]
            end = max(start + length, earliest_end)
            if end > closes:
                break
            if end > machine.closes[start]:
                start = machine.closes[start]
                continue
            tried: int = start
            for claim in claims:
                start = claim.pool.next_try(tried, end, claim.amount + claim.per_size * size)
                if start != tried:
                    break
            if start == tried:
                return start
        return _NEVER
