"""The serial schedule generation scheme's step: put a batch into the best gap of any machine."""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import (
    Machine,
    Operation,
    Recipe,
    Setup,
    Transition,
    new_operation,
)
from batchwright.search.dispatch.core.explosion import PlannedStep
from batchwright.search.dispatch.core.timetable import Timetable

_NEVER = 1 << 40


class Inserter:
    """Finds where a step ends soonest, counting what its changeovers take and cost."""

    repairing: bool  # the step may be needed at any time, so even the earliest gaps are tried
    _timetable: Timetable
    _period_cost: float  # what a period of one machine is worth
    # The step in hand.
    _step: PlannedStep
    _earliest: int
    _latest: int
    _length: int  # of one batch, by the recipe in hand
    _weight: float  # periods for each unit of cost
    # Its best place so far.
    _score: float
    _index: int
    _setup: Setup | None
    _setup_start: int
    _run: Transition | None

    def __init__(self, timetable: Timetable, period_cost: float) -> None:
        self._timetable = timetable
        self._period_cost = period_cost

    def insert(self, step: PlannedStep, earliest: int, latest: int) -> bool:
        """Book a step that starts and ends between two points, if there is a place for it."""
        self._step = step
        self._earliest = earliest
        self._weight = step.choices.thrift / self._period_cost
        self._score = 1e300
        for recipe in step.recipe.siblings:
            repeats: bool = step.count == 1 or recipe.transitions[recipe.kind] is None
            if repeats and recipe.admits(step.size):
                self._latest = latest - recipe.tail
                self._length = recipe.length(step.size)
                for machine in recipe.machines:
                    if not 0 < machine.clean_every < step.count:
                        self._scan(recipe, machine)
            if not step.any_unit:
                break
        if self._score == 1e300:
            return False
        self._book()
        return True

    def _scan(self, recipe: Recipe, machine: Machine) -> None:
        step = self._step
        operations = machine.operations
        length = step.count * self._length
        wait = recipe.max_wait if step.count == 1 and step.choices.wait else 0
        earliest = max(self._earliest, recipe.calendar.before(step.earliest_end - wait, length))
        soonest_end = max(earliest + length, step.earliest_end)
        own = self._weight * step.count * (recipe.fixed_cost + recipe.variable_cost * step.size)
        first = machine.index_from(soonest_end)
        if not self.repairing:
            first = max(first, machine.recent(self._timetable.look_back))
        opens: int = machine.free_from(first)
        for index in range(first, len(operations) + 1):
            end = max(opens + length, soonest_end)
            if end > self._latest or end + own >= self._score:
                return
            if index == len(operations):
                self._try_gap(recipe, machine, index, earliest, own)
                return
            following = operations[index]
            if end <= following.start and not following.sealed:
                self._try_gap(recipe, machine, index, earliest, own)
            opens = following.end

    def _try_gap(
        self, recipe: Recipe, machine: Machine, index: int, earliest: int, own: float
    ) -> None:
        """Try each way across from the operation before the gap."""
        step = self._step
        opens = machine.free_from(index)
        earliest = max(earliest, opens)
        count = machine.count_before(index) + step.count
        transition = machine.way_for(machine.transition_to(recipe, index), count)
        if transition is None:
            self._try_way(recipe, machine, index, None, earliest, own)
            return
        batches = transition.run_batches
        if 0 < batches <= step.count and batches * step.size >= transition.run_volume:
            unwaiting = recipe.calendar.before(step.earliest_end, step.count * self._length)
            if self._try_way(
                recipe, machine, index, transition.run_setup, max(earliest, unwaiting), own
            ):
                self._run = transition
        for setup in transition.setups:
            self._try_way(recipe, machine, index, setup, earliest, own)

    def _try_way(
        self,
        recipe: Recipe,
        machine: Machine,
        index: int,
        setup: Setup | None,
        earliest: int,
        toll: float,
    ) -> bool:
        """Whether the step fits after a cleaning, with the next change, and is best there."""
        step = self._step
        timetable = self._timetable
        length = step.count * self._length
        following: Operation | None = (
            machine.operations[index] if index < len(machine.operations) else None
        )
        closes: int = self._latest if following is None else min(self._latest, following.start)
        count = machine.count_before(index)
        setup_start: int = 0
        if setup is not None:
            opens = machine.free_from(index)
            setup_start = timetable.setup_start(machine, setup, opens, closes - length)
            if setup_start == _NEVER:
                return False
            earliest = max(earliest, setup_start + setup.duration)
            toll += self._toll(setup)
            if setup.resets and machine.periodic is not None:  # that much was owed anyway
                toll -= self._toll(machine.periodic.setups[0]) * count / machine.clean_every
                count = 0
        start = timetable.first_start(
            recipe.calendar,
            recipe.claims,
            step.size,
            earliest,
            self._length,
            step.count,
            step.earliest_end,
            closes,
        )
        if start == _NEVER:
            return False
        end = max(recipe.calendar.after(start, length), step.earliest_end)
        if following is not None:
            toll += self._onward_toll(recipe, machine, index, end, count + step.count)
        if end + toll >= self._score:
            return False
        self._score = end + toll
        self._index = index
        self._setup = setup
        self._setup_start = setup_start
        self._run = None
        step.placed = recipe
        step.machine = machine
        step.length = self._length
        step.start = start
        step.end = end
        return True

    def _onward_toll(
        self, recipe: Recipe, machine: Machine, index: int, end: int, count: int
    ) -> float:
        """What the change to the operation after the gap takes more than before, if it fits."""
        following = machine.operations[index]
        onward = machine.way_for(
            following.recipe.transitions[recipe.kind], count + machine.count_from(index)
        )
        setup: Setup | None = None
        if onward is not None and self._timetable.runs_across(machine, onward, index, end):
            setup = onward.run_setup
        elif onward is not None:
            setup = self._timetable.fitting_setup(machine, onward, end, following.start)
            if setup is None:
                return 1e300
        toll: float = self._toll(setup) if setup is not None else 0.0
        return toll - self._toll(following.setup) if following.setup is not None else toll

    def _toll(self, setup: Setup) -> float:
        """A cleaning takes time from later batches too, so it counts beyond the delay it causes."""
        return self._step.choices.thrift * setup.duration + self._weight * setup.cost

    def _book(self) -> None:
        step = self._step
        timetable = self._timetable
        machine = step.machine
        recipe = step.placed
        index = self._index
        machine.has_anchored = machine.has_anchored or self.repairing
        for batch in range(step.count):
            operation = new_operation(
                recipe, step.start_of(batch), step.start_of(batch + 1), step.size
            )
            operation.lot = timetable.lot
            operation.anchored = self.repairing
            if self._run is not None and self._run.hold and batch < self._run.run_batches:
                operation.release = step.start_of(self._run.run_batches)
            if not batch:
                operation.setup = self._setup
                operation.setup_start = self._setup_start
                operation.run = self._run.run_batches if self._run is not None else 0
            machine.insert(index + batch, operation)
            timetable.book(operation, 1.0)
        timetable.book_change(machine.operations[index], 1.0)
        following = index + step.count
        if following < len(machine.operations):
            timetable.serve_change(machine, following, machine.count_from(following))
        timetable.complete_run(machine, index + step.count - 1)
