"""Equations 7 and 8: a row for each ruled pair of tasks and each pair of times."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from batchwright.formulations.activities import Activity, BatchStart, CleaningStart, label_of
from batchwright.formulations.model import Ledger, Model, new_ledger, new_timeline
from batchwright.formulations.quality import add_quality_runs
from batchwright.formulations.scope import UnitCopy
from batchwright.formulations.separation import VIOLATED, Pair
from batchwright.solvers.algebra import ZERO, Constraint, Expression, Values, total
from batchwright.solvers.program import Name

Family = tuple[Pair, int]  # with the periods from one batch's end to the next one's start
_SHORT = 4  # periods; a sum over so few is no longer than its running totals


class PairwiseChangeovers:
    """The changeover rows of one copy of a unit."""

    def __init__(
        self,
        model: Model,
        copy: UnitCopy,
        batches: list[BatchStart],
        cleanings: list[CleaningStart],
        *,
        lazy: bool,
    ) -> None:
        self._copy, self._changes, self._periods = copy, copy.unit.changes, model.plant.periods
        self._starts, self._ends = new_ledger(), new_ledger()  # w by task, and by start or end
        latest_running = max((b.start for b in batches if b.start < 0), default=0)
        for batch in batches:
            if batch.start >= 0:
                self._starts[batch.mode.task][batch.start] += batch.runs
            if batch.start >= latest_running:
                self._ends[batch.mode.task][max(batch.end, 0)] += batch.runs
        if copy.outset.last_task:
            self._ends[copy.outset.last_task][0] += model.continuous(1, 1, name=("outset", copy))
        self._batches = StartCount(model, batches, None if lazy else (copy, "batches"))
        self._cleanings = {
            way: StartCount(
                model,
                (run for run in cleanings if run.cleaning == way),
                None if lazy else (copy, label_of(way)),
            )
            for way in dict.fromkeys(run.cleaning for run in cleanings)
        }
        self._q = add_quality_runs(model, copy, batches)

    def need_changeover(self, pair: Pair, t1: int, t2: int) -> Constraint:
        """Equation 8: Σ[m] Σ[t] w[i,m,t] >= w[i,j,t1] + w[i,k,t2] - Σ[n] Σ[t] w[i,n,t] - 1 - q.

        If j ends at t1 and k starts at t2, then between them lies one of the pair's cleanings m or
        another batch n, or else k begins a quality run q. Without q it is equation 7.
        """
        (j, k), change = pair, self._changes[pair]
        ways_across = [self._batches.during(t1, t2 - 1)]
        for m in change.cleanings:
            if m in self._cleanings:
                ways_across.append(self._cleanings[m].during(t1, t2 - m.duration))
        if change.quality:
            ways_across.append(self._q.get((k, change.quality, t2), ZERO))
        return self._ends[j][t1] + self._starts[k][t2] <= total(ways_across) + 1

    def families(self) -> Iterator[Family]:
        return ((pair, gap) for gap in range(self._periods) for pair in self._changes)

    def rows(self, family: Family) -> Iterator[tuple[Constraint, Name]]:
        pair, gap = family
        starts = self._starts[pair[1]]
        for t1 in self._ends[pair[0]]:
            if (t2 := t1 + gap) in starts:
                yield self.need_changeover(pair, t1, t2), ("changeover", self._copy, pair, t1, t2)

    def violated(self, values: Values) -> Iterator[tuple[Family, Constraint]]:
        started: defaultdict[int, list[tuple[str, float]]] = defaultdict(list)
        for k, t2, share in _in_use(self._starts, values):
            started[t2].append((k, share))
        for j, t1, room in _in_use(self._ends, values):
            for t2 in range(t1, self._periods):
                for k, share in started.get(t2, ()):
                    if (j, k) in self._changes and room + share > 1 + VIOLATED:
                        row = self.need_changeover((j, k), t1, t2)
                        if row.violation(values) > VIOLATED:
                            yield ((j, k), t2 - t1), row
                room -= sum(share for _, share in started.get(t2, ()))
                if room <= VIOLATED:
                    break


class StartCount:
    """How many of some activities start within a span of time.

    Written out, the T² rows would hold T³ terms. With running totals, which are made if they are
    given subscripts, each sum takes two.
    """

    def __init__(self, model: Model, activities: Iterable[Activity], totals: Name | None) -> None:
        at = new_timeline()
        for activity in activities:
            at[activity.start] += activity.runs
        self._at = [at[t] for t in range(model.plant.periods + 1)]
        self._before = [ZERO]
        if totals:
            for t, starting in enumerate(self._at):
                so_far = model.continuous(name=("started", totals, t))
                model.add(so_far == self._before[-1] + starting, name=("count", totals, t))
                self._before.append(so_far)

    def during(self, first: int, last: int) -> Expression:
        """From `first` to `last`, both included."""
        if last - first >= _SHORT and len(self._before) > 1:
            return self._before[last + 1] - self._before[first]
        return total(self._at[first : max(last + 1, 0)])


def _in_use(events: Ledger, values: Values) -> Iterator[tuple[str, int, float]]:
    for task, by_point in events.items():
        for point, w in by_point.items():
            if (share := w.value(values)) > VIOLATED:
                yield task, point, share
