"""Equations 30 to 34: a unit remembers its last task, so a change needs only one row a period."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from batchwright.formulations.activities import BatchStart, CleaningStart
from batchwright.formulations.cleanings import can_run_last
from batchwright.formulations.linking import first_task, link_cleanings_to_changes
from batchwright.formulations.model import Model
from batchwright.formulations.quality import add_quality_runs
from batchwright.formulations.scope import UnitCopy
from batchwright.formulations.separation import VIOLATED, Pair
from batchwright.formulations.uopss.logic import Operations, UnitOperation
from batchwright.plant.model import Cleaning, Mode
from batchwright.solvers.algebra import ZERO, Constraint, Expression, Values, total
from batchwright.solvers.program import Name


class MemoryChangeovers:
    """The memory and the changeover rows of one copy of a unit."""

    def __init__(self, model: Model, copy: UnitCopy, operations: Operations) -> None:
        self._model, self._copy, self._periods = model, copy, range(model.plant.periods)
        self._tasks = {r.task: op for r, op in operations.items() if isinstance(r, Mode)}
        starts = [start for operation in operations.values() for start in operation.starts]
        batches = [start for start in starts if isinstance(start, BatchStart)]
        cleanings = [start for start in starts if isinstance(start, CleaningStart)]
        self._yy = self._add_memory(first_task(copy, batches))
        self.remember_one_task()
        self.remember_active_task()
        self.remember_only_what_started()
        self._cleaned = {
            recipe: self._remember_cleaning(recipe, operation)
            for recipe, operation in operations.items()
            if isinstance(recipe, Cleaning)
        }
        self._q = add_quality_runs(model, copy, batches)
        link_cleanings_to_changes(model, copy, batches, cleanings, self.last_was)

    def remember_one_task(self) -> None:
        """Equation 30: Σ[j] yy[i,j,t] = 1."""
        for t in self._periods:
            remembered = total(yy[t] for yy in self._yy.values())
            self._model.add(remembered == 1, name=("one_memory", self._copy, t))

    def remember_active_task(self) -> None:
        """Equation 31: y[i,j,t] <= yy[i,j,t]."""
        for j, op in self._tasks.items():
            for t in self._periods:
                self._model.add(op.y[t] <= self._yy[j][t], name=("memory_set", op.name, t))

    def remember_only_what_started(self) -> None:
        """Equation 32: yy[i,j,t] - yy[i,j,t-1] - su[i,j,t] <= 0."""
        for j, yy in self._yy.items():
            op = self._tasks.get(j or "")
            for t in self._periods:
                su = op.su[t] if op else ZERO
                self._model.add(yy[t] <= yy[t - 1] + su, name=("memory_kept", self._copy, j, t))

    def need_changeover(self, pair: Pair, t: int) -> Constraint:
        """Equation 34: yy[i,j,t-1] + su[i,k,t] - Σ[m] sd[i,m,t] - q[i,k,t] <= 1.

        Without the quality run q it is equation 33. The paper's yy[i,k,t] - 1 is left out: it is 0
        when k starts, and otherwise only loosens the row.
        """
        (j, k), change = pair, self._copy.unit.changes[pair]
        cleaned = total(self._cleaned[m][t] for m in change.cleanings if m in self._cleaned)
        q = self._q.get((k, change.quality, t), ZERO) if change.quality else ZERO
        return self.last_was(j, t) + self._tasks[k].su[t] - cleaned - q <= 1

    def last_was(self, task: str, t: int) -> Expression:
        """yy[i,j,t-1]: 1 if `task` was the last to start before t."""
        return self._yy[task][t - 1] if task in self._yy else ZERO

    def families(self) -> list[Pair]:
        return [(j, k) for j, k in self._copy.unit.changes if j in self._yy and k in self._tasks]

    def rows(self, family: Pair) -> Iterator[tuple[Constraint, Name]]:
        for t, su in enumerate(self._tasks[family[1]].su):
            if su:
                yield self.need_changeover(family, t), ("changeover", self._copy, family, t)

    def violated(self, values: Values) -> Iterator[tuple[Pair, Constraint]]:
        starting = {
            task: [t for t, su in enumerate(operation.su) if su.value(values) > VIOLATED]
            for task, operation in self._tasks.items()
        }
        for j, k in self.families():
            for t in starting[k]:
                if self.last_was(j, t).value(values) > VIOLATED:
                    row = self.need_changeover((j, k), t)
                    if row.violation(values) > VIOLATED:
                        yield (j, k), row

    def _add_memory(self, first: str | None) -> dict[str | None, dict[int, Expression]]:
        """yy by task and period, from -1. A unit that begins clean remembers None."""
        memory: dict[str | None, dict[int, Expression]] = {}
        for j in dict.fromkeys([*self._tasks, first]):
            memory[j] = {-1: ZERO + (j == first)}
            for t in self._periods:
                memory[j][t] = self._model.binary(name=("yy", self._copy, j, t))
        return memory

    def _remember_cleaning(self, cleaning: Cleaning, op: UnitOperation) -> Sequence[Expression]:
        """By point, what can be 1 only if the cleaning has run since the last batch.

        The paper has it shut down just as the next batch starts up. That loses nothing, unless the
        cleaning needs or yields something, or downtime or closed time is in the way.
        """
        model, unit = self._model, self._copy.unit
        if can_run_last(model.plant, unit, cleaning) and not (unit.down or unit.closed):
            return op.sd
        cleaned: list[Expression] = [op.sd[0]]
        for t in self._periods[1:]:
            now, sd = model.continuous(0, 1, name=("cleaned", op.name, t)), op.sd[t]
            soiled = total(task.y[t - 1] for task in self._tasks.values())
            model.add(now <= cleaned[-1] + sd, name=("cleaned_kept", op.name, t))
            model.add(now + soiled <= 1 + sd, name=("cleaned_lost", op.name, t))
            cleaned.append(now)
        return cleaned
