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
_LOOK_BACK = 24  # gaps before so many of the last batches have been passed over too often to try


class Inserter:
    """Finds where a step ends soonest, counting what its changeovers take and cost."""

    _timetable: Timetable
    _period_cost: float  # what a period of one machine is worth
    # The step in hand.
    _step: PlannedStep
    _earliest: int
    _latest: int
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
        self._latest = latest
        self._weight = step.choices.thrift / self._period_cost
        self._score = 1e300
        for recipe in step.recipe.siblings:
            repeats: bool = step.count == 1 or recipe.transitions[recipe.kind] is None
            if repeats and recipe.min_batch <= step.size <= recipe.max_batch:
                for machine in recipe.machines:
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
        length = step.count * recipe.duration
        wait = recipe.max_wait if step.count == 1 and step.choices.wait else 0
        earliest = max(self._earliest, step.earliest_end - length - wait)
        soonest_end = max(earliest + length, step.earliest_end)
        own = self._weight * step.count * (recipe.fixed_cost + recipe.variable_cost * step.size)
        first = max(machine.index_from(soonest_end), machine.recent(_LOOK_BACK))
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
        transition = machine.transition_to(recipe, index)
        if transition is None:
            self._try_way(recipe, machine, index, earliest, own)
            return
        batches = transition.run_batches
        if 0 < batches <= step.count and batches * step.size >= transition.run_volume:
            unwaiting = max(earliest, step.earliest_end - step.count * recipe.duration)
            if self._try_way(recipe, machine, index, unwaiting, own):
                self._run = transition
        closes: int = self._latest
        if index < len(machine.operations):
            closes = min(closes, machine.operations[index].start)
        closes -= step.count * recipe.duration
        for setup in transition.setups:
            start = self._timetable.setup_start(machine, setup, opens, closes)
            if start < _NEVER and self._try_way(
                recipe,
                machine,
                index,
                max(earliest, start + setup.duration),
                own + self._toll(setup),
            ):
                self._setup = setup
                self._setup_start = start

    def _try_way(
        self, recipe: Recipe, machine: Machine, index: int, earliest: int, toll: float
    ) -> bool:
        """Whether the step fits from a point on, with its change to the next, and is best there."""
        step = self._step
        timetable = self._timetable
        length = step.count * recipe.duration
        following: Operation | None = (
            machine.operations[index] if index < len(machine.operations) else None
        )
        closes: int = self._latest if following is None else min(self._latest, following.start)
        start = timetable.first_start(
            machine, recipe.claims, step.size, earliest, length, step.earliest_end, closes
        )
        if start == _NEVER:
            return False
        end = max(start + length, step.earliest_end)
        if following is not None:
            onward = following.recipe.transitions[recipe.kind]
            if onward is not None and not machine.runs_from(index, onward):
                setup = timetable.fitting_setup(machine, onward, end, following.start)
                if setup is None:
                    return False
                toll += self._toll(setup)
            if following.setup is not None:
                toll -= self._toll(following.setup)
        if end + toll >= self._score:
            return False
        self._score = end + toll
        self._index = index
        self._setup = None
        self._setup_start = 0
        self._run = None
        step.placed = recipe
        step.machine = machine
        step.start = start
        step.end = end
        return True

    def _toll(self, setup: Setup) -> float:
        """A cleaning takes time from later batches too, so it counts beyond the delay it causes."""
        return self._step.choices.thrift * setup.duration + self._weight * setup.cost

    def _book(self) -> None:
        step = self._step
        timetable = self._timetable
        machine = step.machine
        recipe = step.placed
        index = self._index
        for batch in range(step.count):
            start = step.start + batch * recipe.duration
            end = step.end if step.count == 1 else start + recipe.duration
            operation = new_operation(recipe, start, end, step.size)
            if self._run is not None and self._run.hold and batch < self._run.run_batches:
                operation.release = step.start + self._run.run_batches * recipe.duration
            if not batch:
                operation.setup = self._setup
                operation.setup_start = self._setup_start
                operation.run = self._run.run_batches if self._run is not None else 0
            machine.insert(index + batch, operation)
            timetable.book(operation, 1.0)
        timetable.book_change(machine.operations[index], 1.0)
        if index + step.count < len(machine.operations):
            timetable.serve_change(machine, index + step.count)
        timetable.complete_run(machine, index + step.count - 1)
