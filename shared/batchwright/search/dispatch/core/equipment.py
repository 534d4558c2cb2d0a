"""Recipes, the machines that run them, and the operations placed on those."""

from __future__ import annotations

from batchwright.search.dispatch.core.calendars import Availability
from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.resources import Claim
from batchwright.search.dispatch.core.stocks import Nozzle, Stock
from batchwright.search.dispatch.core.trail import Reversible, TrailEntry


class Stream:
    """An input or output of a recipe."""

    stock: Stock
    fraction: float
    amount: float
    at: int  # after the start; -1 for the end
    delay: int
    credit: float  # per unit put out, under the `production` objective
    nozzle: Nozzle | None
    # Sums over the recipe's streams of this material in this direction: up to this one, and all.
    fraction_so_far: float
    amount_so_far: float
    total_fraction: float
    total_amount: float

    def quantity(self, size: float) -> float:
        return self.fraction * size + self.amount

    def total(self, size: float) -> float:
        """What a batch moves of the material in this direction, by all its streams."""
        return self.total_fraction * size + self.total_amount

    def moment(self, calendar: Availability, start: int, end: int) -> int:
        """When it leaves stock or reaches it, for work between two points."""
        return (end if self.at < 0 else calendar.after(start, self.at)) + self.delay


class Setup:
    """A cleaning, or the periodic one and another in a row."""

    duration: int
    cost: float
    resets: bool  # the periodic cleaning is part of it
    tail: int  # how long after its end its last output arrives
    inputs: list[Stream]
    outputs: list[Stream]
    claims: list[Claim]


class Transition:
    """The ways across from one task to another. With none, the change is forbidden."""

    setups: list[Setup]  # the cheapest first
    run_batches: int  # of a quality run; 0 where there is none
    run_volume: float
    hold: bool
    run_setup: Setup | None  # a cleaning that must come before the quality run
    due: Transition | None  # the ways across when the periodic cleaning is due


class Recipe:
    """A task on one unit."""

    task: str
    task_index: int
    key: int  # at random, for hashing
    kind: int  # its number among the unit's tasks
    calendar: Availability
    duration: int  # of a batch of `max_batch`
    shortest: int
    longest: int
    sizes: list[float]  # the largest batch for each working time from the shortest, if they differ
    tail: int  # how long after the end its last output may arrive
    max_wait: int
    min_batch: float
    max_batch: float
    multiple: float  # of which every size is one, or 0
    floor: float  # the least size that uses up the smallest batch of an input with no storage
    clean_floor: float  # likewise, so that no rest stays behind in a tank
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

    def length(self, size: float) -> int:
        """The working time of a batch."""
        low: int = 0
        high: int = self.longest - self.shortest
        while low < high:
            middle: int = (low + high) // 2
            largest: float = self.sizes[middle]
            if largest < size:
                low = middle + 1
            else:
                high = middle
        return self.shortest + low

    def finish(self, start: int, size: float) -> int:
        """Where a batch ends if it does not wait."""
        return self.calendar.after(start, self.length(size))

    def round_up(self, size: float) -> float:
        if not self.multiple:
            return size
        return self._multiples(int(min(size, self.max_batch) / self.multiple + 1 - 1e-9))

    def round_down(self, size: float) -> float:
        if not self.multiple or size <= 0:
            return size
        return self._multiples(int(min(size, self.max_batch) / self.multiple + 1e-9))

    def _multiples(self, count: int) -> float:
        """In floating point, 3 times 0.6 is less than a least batch of 1.8."""
        size = min(count * self.multiple, self.max_batch)
        return self.min_batch if abs(size - self.min_batch) <= 1e-12 * size else size

    def admits(self, size: float) -> bool:
        if not self.min_batch <= size <= self.max_batch:
            return False
        return not self.multiple or abs(self.round_down(size) - size) <= 1e-12 * size


class Operation:
    """A batch on a machine, with the way across from the batch before. It is never altered."""

    recipe: Recipe
    start: int
    end: int
    size: float
    release: int  # its outputs are held until then
    lot: int  # the position of the lot that placed it, or -1
    fixed: bool  # pinned or kept, so it does not move
    anchored: bool  # fixed, or placed by a repair, so it says nothing of how far the work has come
    sealed: bool  # its change has begun, so nothing may come before it
    setup: Setup | None
    setup_start: int
    run: int  # the batches of the quality run that it opens, or 0
    unserved: bool  # its change takes no way across, which is penalised

    def resets(self) -> bool:
        """Whether the periodic cleaning runs just before it."""
        return self.setup is not None and self.setup.resets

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
        other.lot = self.lot
        other.fixed = self.fixed
        other.anchored = self.anchored
        other.sealed = self.sealed
        return other


def new_operation(recipe: Recipe, start: int, end: int, size: float) -> Operation:
    operation = Operation()
    operation.recipe = recipe
    operation.start = start
    operation.end = end
    operation.size = size
    operation.release = operation.setup_start = operation.run = 0
    operation.fixed = operation.anchored = operation.sealed = operation.unserved = False
    operation.setup = None
    operation.lot = -1
    return operation


class Machine(Reversible):
    """One copy of a unit, with its operations in order."""

    unit: str
    copy: int
    first_kind: int  # of the task run last before time 0, or -1
    first_free: int  # nothing starts on it sooner
    first_count: int  # batches between the last periodic cleaning and time 0
    calendar: Availability  # as its cleanings meet it
    clean_every: int  # batches, or 0
    periodic: Transition | None  # the way across a free change, when that cleaning is due
    operations: list[Operation]
    planned: int  # periods of the steps that are being planned, and are likely to come here
    has_anchored: bool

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

    def restore(self, record: TrailEntry) -> None:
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
        while index and self.operations[index - 1].anchored:
            if self.operations[index - 1].sealed:
                break
            index -= 1
        return index

    def recent(self, count: int) -> int:
        """The index from which at most so many operations were placed freely."""
        if not self.has_anchored:
            return max(len(self.operations) - count, 0)
        index: int = len(self.operations)
        while index and (count or self.operations[index - 1].anchored):
            index -= 1
            count -= 0 if self.operations[index].anchored else 1
        return index

    def kind_before(self, index: int) -> int:
        return self.operations[index - 1].recipe.kind if index else self.first_kind

    def free_from(self, index: int) -> int:
        return max(self.operations[index - 1].end if index else 0, self.first_free)

    def transition_to(self, recipe: Recipe, index: int) -> Transition | None:
        kind = self.kind_before(index)
        return recipe.transitions[kind] if kind >= 0 else None

    def way_for(self, transition: Transition | None, batches: int) -> Transition | None:
        """A transition, with the periodic cleaning if so many batches would run without one."""
        if not self.clean_every or batches <= self.clean_every:
            return transition
        return self.periodic if transition is None else transition.due

    def count_before(self, index: int) -> int:
        """How many batches have run since the periodic cleaning, before an index."""
        if not self.clean_every:
            return 0
        for earlier in range(index - 1, -1, -1):
            if self.operations[earlier].resets():
                return index - earlier
        return index + self.first_count

    def count_from(self, index: int) -> int:
        """How many batches run from an index on, until the next periodic cleaning after it."""
        if not self.clean_every:
            return 0
        later: int = index + 1
        while later < len(self.operations) and not self.operations[later].resets():
            later += 1
        return later - index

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
        run_end = self.operations[index + batches - 1].end
        volume: float = 0.0
        for member in range(index, index + batches):
            operation = self.operations[member]
            if operation.recipe is not recipe or operation.start != start:
                return False
            start = recipe.finish(start, operation.size)
            leaves = max(operation.release, operation.start if recipe.timed else operation.end)
            if operation.end != start or (transition.hold and leaves < run_end):
                return False
            volume += operation.size
        return volume >= transition.run_volume
