"""Equations 30 to 34: a unit remembers its last task, so a change needs only one row a period."""

from __future__ import annotations

from collections.abc import Iterator

from batchwright.formulations.model import BatchStart, CleaningStart, Model
from batchwright.formulations.rules.batches import is_binding
from batchwright.formulations.rules.binding import tie_cleanings_to_changes
from batchwright.formulations.rules.changeovers import BROKEN, Pair
from batchwright.formulations.rules.quality import add_quality_runs
from batchwright.formulations.scope import Lane
from batchwright.formulations.uopss.logic import Operation, Operations
from batchwright.plant.model import Cleaning, Mode
from batchwright.solvers.program import Constraint, Terms, Values, minus, ones, value_of


class LaneChanges:
    def __init__(self, model: Model, lane: Lane, operations: Operations) -> None:
        self._model, self._lane = model, lane
        self._tasks = {r.task: op for r, op in operations.items() if isinstance(r, Mode)}
        starts = [start for operation in operations.values() for start in operation.starts]
        batches = [start for start in starts if isinstance(start, BatchStart)]
        cleanings = [start for start in starts if isinstance(start, CleaningStart)]
        self._memory = self._remember_last_task(batches)
        self._cleaned = {
            recipe: self._remember_cleaning(recipe, operation)
            for recipe, operation in operations.items()
            if isinstance(recipe, Cleaning)
        }
        self._runs = add_quality_runs(model, lane, batches)
        tie_cleanings_to_changes(model, lane, batches, cleanings, self.last_was)
        self.pairs = [p for p in lane.unit.changes if p[0] in self._memory and p[1] in self._tasks]

    def last_was(self, task: str, point: int) -> Terms:
        """The paper's yy(t - 1): 1 if `task` was the last to start before `point`."""
        return self._memory[task][point] if task in self._memory else []

    def row(self, pair: Pair, point: int) -> Constraint:
        """Equation 34, less yy(t) - 1 for the new task: 0 when it starts, and else only slack."""
        before, task = pair
        change = self._lane.unit.changes[pair]
        ways: Terms = []
        for cleaning in change.cleanings:
            ways += self._cleaned[cleaning][point] if cleaning in self._cleaned else []
        if change.quality and (run := self._runs.get((task, change.quality, point))):
            ways.append((run.runs, 1.0))
        return Constraint(
            [*self.last_was(before, point), *self._tasks[task].su[point], *minus(ways)], "<", 1
        )

    def families(self) -> list[Pair]:
        return self.pairs

    def rows(self, kind: Pair) -> Iterator[Constraint]:
        return (self.row(kind, point) for point, su in enumerate(self._tasks[kind[1]].su) if su)

    def violated(self, values: Values) -> Iterator[tuple[Pair, Constraint]]:
        starting = {
            task: [point for point, su in enumerate(operation.su) if value_of(su, values) > BROKEN]
            for task, operation in self._tasks.items()
        }
        for pair in self.pairs:
            for point in starting[pair[1]]:
                if (row := self.row(pair, point)).violation(values) > BROKEN:
                    yield pair, row

    def _remember_last_task(self, batches: list[BatchStart]) -> dict[str | None, list[Terms]]:
        """A unit that is clean at the outset remembers None until its first batch."""
        program = self._model.program
        first = next((b.mode.task for b in batches if b.start < 0), self._lane.last_task)
        memory: dict[str | None, list[Terms]] = {
            task: [ones([program.continuous(task == first, task == first)])]
            for task in dict.fromkeys([*self._tasks, first])
        }
        for t in range(self._model.plant.periods):
            for task, yy in memory.items():
                earlier, now, started = yy[-1], program.binary(), []
                if task is not None and (operation := self._tasks.get(task)):
                    program.at_most([(operation.y[t], 1), (now, -1)], 0)  # equation 31
                    started = operation.su[t]
                program.at_most([(now, 1), *minus(earlier + started)], 0)  # equation 32
                yy.append(ones([now]))
            program.equal([term for yy in memory.values() for term in yy[-1]], 1)  # equation 30
        return memory

    def _remember_cleaning(self, cleaning: Cleaning, operation: Operation) -> list[Terms]:
        """By point, terms that can be 1 only if the cleaning has run since the last batch.

        The paper has it shut down just as the next batch starts up. That loses nothing, unless the
        cleaning needs or yields something, or downtime is in the way.
        """
        program = self._model.program
        if not (cleaning.uses or self._lane.unit.down or is_binding(self._model.plant, cleaning)):
            return operation.sd
        cleaned = [operation.sd[0]]
        for t, sd in enumerate(operation.sd[1:], start=1):
            now = program.continuous(0, 1)
            soiled = ones(batch.y[t - 1] for batch in self._tasks.values())
            program.at_most([(now, 1), *minus(cleaned[-1] + sd)], 0)
            program.at_most([(now, 1), *soiled, *minus(sd)], 1)
            cleaned.append(ones([now]))
        return cleaned
