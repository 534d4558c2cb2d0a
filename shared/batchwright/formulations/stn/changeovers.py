"""Equations 7 and 8: a row for each ruled pair of tasks and each pair of times.

If task j ends at t1 and task k starts at t2, then between them lies another batch or one of the
pair's cleanings, or else k begins a quality run.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from batchwright.formulations.model import BatchStart, CleaningStart, Model
from batchwright.formulations.rules.changeovers import BROKEN, Pair
from batchwright.formulations.rules.quality import add_quality_runs
from batchwright.formulations.scope import Lane
from batchwright.solvers.program import (
    Column,
    Constraint,
    Program,
    Terms,
    Values,
    minus,
    ones,
    value_of,
)

Kind = tuple[Pair, int]  # with the periods from one batch's end to the next one's start
_SHORT = 4  # periods; a sum over so few is no longer than its running totals


class Tally:
    """How many of some starts lie in a span of time.

    Written out, the T² rows would hold T³ terms. With running totals each sum takes two.
    """

    def __init__(
        self, program: Program, starts: Iterable[tuple[int, Column]], periods: int, totals: bool
    ) -> None:
        self._at: list[Terms] = [[] for _ in range(periods + 1)]
        for point, column in starts:
            if point >= 0:
                self._at[point].append((column, 1.0))
        self._before = [program.continuous(0, 0)] if totals else []
        for terms in self._at if totals else ():
            total = program.continuous()
            program.equal([(total, -1), (self._before[-1], 1), *terms], 0)
            self._before.append(total)

    def during(self, first: int, last: int) -> Terms:
        """From `first` to `last`, both included."""
        if self._before and last - first >= _SHORT:
            return [(self._before[last + 1], 1.0), (self._before[first], -1.0)]
        return [term for point in range(first, last + 1) for term in self._at[point]]


class LaneChanges:
    def __init__(
        self,
        model: Model,
        lane: Lane,
        batches: list[BatchStart],
        cleanings: list[CleaningStart],
        *,
        totals: bool,
    ) -> None:
        program, self.periods = model.program, model.plant.periods
        self.changes = lane.unit.changes
        self.starts: defaultdict[str, dict[int, Terms]] = defaultdict(dict)
        self.ends: defaultdict[str, dict[int, Terms]] = defaultdict(dict)
        latest_running = max((b.start for b in batches if b.start < 0), default=0)
        for batch in batches:
            if batch.start >= 0:
                self.starts[batch.mode.task].setdefault(batch.start, []).append((batch.runs, 1))
            if batch.start >= latest_running:
                self.ends[batch.mode.task].setdefault(max(batch.end, 0), []).append((batch.runs, 1))
        if lane.last_task:
            self.ends[lane.last_task][0] = ones([program.continuous(1, 1)])
        self._batches = Tally(program, ((b.start, b.runs) for b in batches), self.periods, totals)
        self._cleanings = {
            cleaning: Tally(
                program,
                ((run.start, run.runs) for run in cleanings if run.cleaning == cleaning),
                self.periods,
                totals,
            )
            for cleaning in dict.fromkeys(run.cleaning for run in cleanings)
        }
        self._runs = add_quality_runs(model, lane, batches)

    def row(self, pair: Pair, ended: int, started: int) -> Constraint:
        change = self.changes[pair]
        ways = self._batches.during(ended, started - 1)
        for cleaning in change.cleanings:
            if cleaning in self._cleanings:
                ways += self._cleanings[cleaning].during(ended, started - cleaning.duration)
        if change.quality and (run := self._runs.get((pair[1], change.quality, started))):
            ways.append((run.runs, 1.0))
        return Constraint(
            [*self.ends[pair[0]][ended], *self.starts[pair[1]][started], *minus(ways)], "<", 1
        )

    def families(self) -> Iterator[Kind]:
        return ((pair, gap) for gap in range(self.periods) for pair in self.changes)

    def rows(self, kind: Kind) -> Iterator[Constraint]:
        pair, gap = kind
        for ended in self.ends[pair[0]]:
            if ended + gap in self.starts[pair[1]]:
                yield self.row(pair, ended, ended + gap)

    def violated(self, values: Values) -> Iterator[tuple[Kind, Constraint]]:
        started: defaultdict[int, list[tuple[str, float]]] = defaultdict(list)
        for task, point, share in _in_use(self.starts, values):
            started[point].append((task, share))
        for before, ended, room in _in_use(self.ends, values):
            for point in range(ended, self.periods):
                for after, share in started.get(point, ()):
                    pair = (before, after)
                    if pair in self.changes and room + share > 1 + BROKEN:
                        row = self.row(pair, ended, point)
                        if row.violation(values) > BROKEN:
                            yield (pair, point - ended), row
                room -= sum(share for _, share in started.get(point, ()))
                if room <= BROKEN:
                    break


def _in_use(
    events: dict[str, dict[int, Terms]], values: Values
) -> Iterator[tuple[str, int, float]]:
    for task, by_point in events.items():
        for point, terms in by_point.items():
            if (share := value_of(terms, values)) > BROKEN:
                yield task, point, share
