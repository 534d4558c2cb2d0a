"""One copy of a unit as a network.

A node is a point in time with the unit idle after some task, or cleaned and ready for one. An arc
is idle time, a batch, a cleaning, or the joint between two batches of a quality run.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby

from batchwright.formulations.model import BatchStart, CleaningStart, Model, QualityStart
from batchwright.formulations.rules import quality as quality_rules
from batchwright.formulations.rules.batches import add_cleanings, is_binding
from batchwright.formulations.rules.states import State, states_of
from batchwright.formulations.scope import Lane, is_up
from batchwright.plant.model import Cleaning, Quality
from batchwright.solvers.program import Column, Terms, minus, ones


class Network:
    def __init__(self, model: Model, lane: Lane, batches: list[BatchStart]) -> None:
        self._model, self._program, self._lane = model, model.program, lane
        self._batches = sorted(batches, key=lambda batch: (batch.start, batch.mode.task))
        self._prompt = quality_rules.prompt_batches(batches)
        self._state = states_of(lane.unit)
        # What flows into each node, less what flows out.
        self._idle: defaultdict[State, defaultdict[int, Terms]] = defaultdict(_timeline)
        self._ready: defaultdict[str, defaultdict[int, Terms]] = defaultdict(_timeline)
        self._entering: defaultdict[tuple[str, int], Terms] = defaultdict(list)
        # When each state can first be reached, since the last batch that must run.
        self._reached: dict[State, int] = {}
        self._floated: dict[tuple[State, str, Cleaning], int] = {}

    def connect(self) -> None:
        self._open()
        for start, together in groupby(self._batches, key=lambda batch: batch.start):
            batches = list(together)
            if start >= 0:
                for task, alike in groupby(batches, key=lambda batch: batch.mode.task):
                    self._enter(task, start, ones(batch.runs for batch in alike))
                self._leave(batches)
        for timeline in self._idle.values():
            self._conserve(timeline, may_end=True)
        for timeline in self._ready.values():
            self._conserve(timeline, may_end=False)

    def _open(self) -> None:
        running = [batch for batch in self._batches if batch.start < 0]
        if running:
            self._leave([batch for batch in running if batch.start == running[-1].start])
        else:
            state = self._state[self._lane.last_task]
            self._idle[state][self._lane.opens].append((self._program.continuous(1, 1), 1))
            self._reached[state] = self._lane.opens

    def _leave(self, batches: list[BatchStart]) -> None:
        if any(batch.forced for batch in batches):
            self._reached.clear()
        for batch in batches:
            state, end = self._state[batch.mode.task], max(batch.end, 0)
            self._idle[state][end].append((batch.runs, 1))
            self._reached[state] = min(end, self._reached.get(state, end))

    def _enter(self, task: str, start: int, runs: Terms) -> None:
        """Every way in which a batch of `task` can come to start at `start`."""
        if not self._lane.unit.changes:
            self._idle[None][start] += minus(runs)
            return
        arcs = self._entering.pop((task, start), [])
        diluting = defaultdict(list)
        floating = False
        # Beside the aggregate relaxation, a batch is there only to finish a quality run.
        aggregate_from = self._model.scope.aggregate_from
        finishing = aggregate_from is not None and start >= aggregate_from
        for state, since in () if finishing else self._reached.items():
            if since > start:
                continue
            change = self._lane.unit.changes.get((state, task)) if state else None
            if change is None:
                arcs += self._arc_from(state, start)
                continue
            for cleaning in change.cleanings:
                if cleaning.uses or is_binding(self._model.plant, cleaning):
                    self._clean_any_time(state, task, cleaning, since, start)
                    floating = True
                else:
                    arcs += self._clean_just_before(state, cleaning, since, start)
            if change.quality:
                diluting[change.quality].append(state)
        if floating:
            arcs.append((taken := self._program.continuous(0, 1), 1))
            self._ready[task][start].append((taken, -1))
        for quality, states in diluting.items():
            arcs += self._dilute(states, task, quality, start)
        self._program.equal(arcs + minus(runs), 0)

    def _arc_from(self, state: State, point: int) -> Terms:
        arc = self._program.continuous(0, 1)
        self._idle[state][point].append((arc, -1))
        return [(arc, 1)]

    def _clean_just_before(self, state: State, cleaning: Cleaning, since: int, by: int) -> Terms:
        """A cleaning that needs nothing but the unit loses nothing by running as late as it can."""
        for start in range(by - cleaning.duration, since - 1, -1):
            if is_up(self._lane.unit, start, end := start + cleaning.duration):
                arc = self._arc_from(state, start)
                run = CleaningStart(self._lane, cleaning, start, end, arc[0][0])
                self._model.cleanings.append(run)
                return arc
        return []

    def _clean_any_time(
        self, state: State, task: str, cleaning: Cleaning, since: int, by: int
    ) -> None:
        first = max(since, self._floated.get((state, task, cleaning), since))
        starts = range(first, by - cleaning.duration + 1)
        self._floated[state, task, cleaning] = max(first, starts.stop)
        for run in add_cleanings(self._model, self._lane, cleaning, starts):
            self._idle[state][run.start].append((run.runs, -1))
            self._ready[task][run.end].append((run.runs, 1))

    def _dilute(self, states: list[State], task: str, quality: Quality, start: int) -> Terms:
        batches = quality_rules.back_to_back(self._prompt, task, start, quality.batches)
        if not batches:
            return []
        arcs = [arc for state in states for arc in self._arc_from(state, start)]
        runs = arcs[0][0]
        if len(arcs) > 1:
            runs = self._program.continuous(0, 1)
            self._program.equal([(runs, -1), *arcs], 0)
        run = QualityStart(quality, batches, runs)
        if quality_rules.depends_on_sizes(quality):
            self._program.is_integer[runs] = True
            quality_rules.dilute_and_hold(self._model, run)
        if batches[0].mode.max_wait:
            quality_rules.need_every_batch(self._model, run)
        for batch in batches[1:]:
            self._idle[self._state[task]][batch.start].append((runs, -1))
            self._entering[task, batch.start].append((runs, 1))
            self._clean_within_run(task, batch.start, runs)
        return [(runs, 1)]

    def _clean_within_run(self, task: str, point: int, runs: Column) -> None:
        """A rule from a task to itself also holds inside a run, where it gets no time."""
        if change := self._lane.unit.changes.get((task, task)):
            instant = [
                run.runs
                for cleaning in change.cleanings
                if not cleaning.duration
                for run in add_cleanings(self._model, self._lane, cleaning, [point])
            ]
            self._program.equal([(runs, -1), *ones(instant)], 0)

    def _conserve(self, timeline: dict[int, Terms], *, may_end: bool) -> None:
        points = sorted(timeline)
        waited: Terms = []
        for point in points[:-1]:
            waits = self._program.continuous(0, 1)
            self._program.equal([*waited, *timeline[point], (waits, -1)], 0)
            waited = [(waits, 1)]
        balance = self._program.at_least if may_end else self._program.equal
        balance(waited + timeline[points[-1]], 0)


def _timeline() -> defaultdict[int, Terms]:
    return defaultdict(list)
