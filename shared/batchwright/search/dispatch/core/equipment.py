"""Recipes, the machines and crews that run them, and the operations placed on those."""

from __future__ import annotations

from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.stocks import Nozzle, Stock
from batchwright.search.dispatch.core.trail import Record, Reversible


class Period:
    """One period of a resource."""

    free: float
    price_before: float  # the sum over all earlier periods


class Pool(Reversible):
    """A crew or utility, with what is still free of it in each period."""

    periods: list[Period]
    limited: bool

    def take(self, start: int, end: int, amount: float) -> None:
        price = self.periods[end].price_before - self.periods[start].price_before
        self.trail.cost += amount * price
        if self.limited:
            record = self.trail.push(self)
            record.first = start
            record.last = end
            record.value = amount
            for time in range(start, end):
                period = self.periods[time]
                period.free -= amount

    def restore(self, record: Record) -> None:
        for time in range(record.first, record.last):
            period = self.periods[time]
            period.free += record.value

    def next_try(self, start: int, end: int, amount: float) -> int:
        """`start` if the amount is free until `end`, or else the next start that may do."""
        if self.limited:
            for time in range(end - 1, start - 1, -1):
                if self.periods[time].free < amount:
                    return time + 1
        return start


class Claim:
    """A recipe's use of a resource."""

    pool: Pool
    amount: float
    per_size: float


class Stream:
    """An input or output of a recipe."""

    stock: Stock
    fraction: float
    amount: float
    at: int  # after the start; -1 for the end
    credit: float  # per unit put out, under the `production` objective
    nozzle: Nozzle | None
    # Sums over the recipe's streams of this material in this direction: up to this one, and all.
    fraction_so_far: float
    amount_so_far: float
    total_fraction: float
    total_amount: float

    def quantity(self, size: float) -> float:
        return self.fraction * size + self.amount


class Setup:
    """A cleaning."""

    name: str | None
    duration: int
    cost: float
    inputs: list[Stream]
    outputs: list[Stream]
    claims: list[Claim]


class Transition:
    """The ways across from one task to another. With none, the change is forbidden."""

    setups: list[Setup]  # the cheapest first
    run_batches: int  # of a quality run; 0 where there is none
    run_volume: float
    hold: bool


class Recipe:
    """A task on one unit."""

    task: str
    task_index: int
    kind: int  # its number among the unit's tasks
    duration: int
    max_wait: int
    min_batch: float
    max_batch: float
    floor: float  # the least size that uses up the smallest batch of an input with no storage
    fixed_cost: float
    variable_cost: float
    timed: bool  # some output leaves before the end
    usual_run: Transition | None  # its longest quality run
    needs_run: bool  # some change to it has a quality run as its only way
    inputs: list[Stream]
    outputs: list[Stream]
    claims: list[Claim]
    transitions: list[Transition | None]  # by the kind before; None where the change is free
    machines: list[Machine]
    siblings: list[Recipe]  # the same task on every unit, this one first
    old_starts: Profile | None  # in a replan, the old batches that no new one matches yet


class Operation:
    """A batch on a machine, with the way across from the batch before. It is never altered."""

    recipe: Recipe
    start: int
    end: int
    size: float
    release: int  # its outputs are held until then
    fixed: bool  # pinned or kept, so it does not move
    sealed: bool  # its change has begun, so nothing may come before it
    setup: Setup | None
    setup_start: int
    run: int  # the batches of the quality run that it opens, or 0
    unserved: bool  # its change takes no way across, which is penalised

    def copy(self) -> Operation:
        other = self.recipe_copy()
        other.setup = self.setup
        other.setup_start = self.setup_start
        other.run = self.run
        other.unserved = self.unserved
        return other

    def recipe_copy(self) -> Operation:
        """The same batch, with no way across."""
        other = new_operation(self.recipe, self.start, self.end, self.size)
        other.release = self.release
        other.fixed = self.fixed
        other.sealed = self.sealed
        return other


def new_operation(recipe: Recipe, start: int, end: int, size: float) -> Operation:
    operation = Operation()
    operation.recipe = recipe
    operation.start = start
    operation.end = end
    operation.size = size
    operation.release = operation.setup_start = operation.run = 0
    operation.fixed = operation.sealed = operation.unserved = False
    operation.setup = None
    return operation


class Machine(Reversible):
    """One copy of a unit, with its operations in order."""

    unit: str
    copy: int
    first_kind: int  # of the task run last before time 0, or -1
    opens: list[int]  # for each point, the first period from it that is not downtime
    closes: list[int]  # for each point, the first period from it that is
    operations: list[Operation]
    has_fixed: bool  # pins or old batches may be among them

    def insert(self, index: int, operation: Operation) -> None:
        record = self.trail.push(self)
        record.first = index
        record.thing = None
        self.operations.insert(index, operation)

    def replace(self, index: int, operation: Operation) -> None:
        record = self.trail.push(self)
        record.first = index
        record.thing = self.operations[index]
        self.operations[index] = operation

    def restore(self, record: Record) -> None:
        if isinstance(record.thing, Operation):
            self.operations[record.first] = record.thing
        else:
            del self.operations[record.first]

    def index_from(self, time: int) -> int:
        """The index of the first operation that starts at or after a point."""
        low: int = 0
        high: int = len(self.operations)
        while low < high:
            middle: int = (low + high) // 2
            if self.operations[middle].start < time:
                low = middle + 1
            else:
                high = middle
        return low

    def open_end(self) -> int:
        """The index after the last operation placed freely, where the next is likely to go."""
        index: int = len(self.operations)
        while index and self.operations[index - 1].fixed and not self.operations[index - 1].sealed:
            index -= 1
        return index

    def recent(self, count: int) -> int:
        """The index from which at most so many operations were placed freely."""
        if not self.has_fixed:
            return max(len(self.operations) - count, 0)
        index: int = len(self.operations)
        while index and (count or self.operations[index - 1].fixed):
            index -= 1
            count -= 0 if self.operations[index].fixed else 1
        return index

    def kind_before(self, index: int) -> int:
        return self.operations[index - 1].recipe.kind if index else self.first_kind

    def free_from(self, index: int) -> int:
        return max(self.operations[index - 1].end, 0) if index else 0

    def transition_to(self, recipe: Recipe, index: int) -> Transition | None:
        kind = self.kind_before(index)
        return recipe.transitions[kind] if kind >= 0 else None

    def run_of(self, index: int) -> int:
        """The index of the operation that opens the quality run that one is in, or -1."""
        recipe = self.operations[index].recipe
        longest = recipe.usual_run.run_batches if recipe.usual_run is not None else 0
        for head in range(index, max(index - longest, -1), -1):
            if self.operations[head].run > index - head:
                return head
        return -1

    def runs_from(self, index: int, transition: Transition) -> bool:
        """Whether the operations from an index on make up a transition's quality run."""
        batches = transition.run_batches
        if not batches or index + batches > len(self.operations):
            return False
        recipe = self.operations[index].recipe
        start: int = self.operations[index].start
        run_end = start + batches * recipe.duration
        volume: float = 0.0
        for member in range(index, index + batches):
            operation = self.operations[member]
            if operation.recipe is not recipe or operation.start != start:
                return False
            start += recipe.duration
            leaves = max(operation.release, operation.start if recipe.timed else operation.end)
            if operation.end != start or (transition.hold and leaves < run_end):
                return False
            volume += operation.size
        return volume >= transition.run_volume
