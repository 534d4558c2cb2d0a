"""One copy of a unit as a network.

A node is a point in time with the unit idle after some task, or cleaned and ready for one. An arc
is idle time, a batch, a cleaning, or the joint between two batches of a quality run.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby

from batchwright.formulations import quality as quality_runs
from batchwright.formulations.activities import BatchStart, CleaningStart, label_of
from batchwright.formulations.cleanings import add_cleanings, can_run_last
from batchwright.formulations.model import Model, Timeline, new_timeline
from batchwright.formulations.scope import UnitCopy
from batchwright.formulations.states import State, states_of
from batchwright.plant.model import Cleaning, Quality
from batchwright.plant.timing import Timing, timings
from batchwright.solvers.algebra import ZERO, Expression, Sum, Variable, total
from batchwright.solvers.program import Name


class UnitNetwork:
    """The arcs of one copy, laid in order of time so that only reachable states get any."""

    def __init__(self, model: Model, copy: UnitCopy, batches: list[BatchStart]) -> None:
        self._model, self._copy, self._unit = model, copy, copy.unit
        self._batches = sorted(batches, key=lambda batch: (batch.start, batch.mode.task))
        self._prompt = quality_runs.prompt_batches(batches)
        self._state = states_of(copy.unit)
        # What flows into each node, less what flows out.
        self._idle: defaultdict[State, Timeline] = defaultdict(new_timeline)
        self._ready: defaultdict[str, Timeline] = defaultdict(new_timeline)
        self._entering: defaultdict[tuple[str, int], Sum] = defaultdict(Sum)
        # When each state can first be reached, since the last batch that must run.
        self._reached: dict[State, int] = {}
        self._floated: dict[tuple[State, str, Cleaning], int] = {}
        self._runs_last = {w: can_run_last(model.plant, copy.unit, w) for w in copy.unit.cleanings}
        self._latest: dict[tuple[Cleaning, int], Timing | None] = {}

    def connect(self) -> None:
        self._open()
        for start, together in groupby(self._batches, key=lambda batch: batch.start):
            batches = list(together)
            if start >= 0:
                for task, alike in groupby(batches, key=lambda batch: batch.mode.task):
                    self._enter(task, start, total(batch.runs for batch in alike))
                self._leave(batches)
        for state, timeline in self._idle.items():
            self._conserve(timeline, "idle", state, may_end=True)
        for task, timeline in self._ready.items():
            self._conserve(timeline, "ready", task, may_end=False)

    def _open(self) -> None:
        running = [batch for batch in self._batches if batch.start < 0]
        if running:
            self._leave([batch for batch in running if batch.start == running[-1].start])
        else:
            state, free = self._state[self._copy.outset.last_task], self._copy.outset.free_from
            self._idle[state][free] += ZERO + 1
            self._reached[state] = free

    def _leave(self, batches: list[BatchStart]) -> None:
        if any(batch.slot.forced for batch in batches):
            self._reached.clear()
        for batch in batches:
            state, end = self._state[batch.mode.task], max(batch.end, 0)
            self._idle[state][end] += batch.runs
            self._reached[state] = min(end, self._reached.get(state, end))

    def _enter(self, task: str, t: int, w: Expression) -> None:
        """The batches of `task` that start at t equal the arcs that lead into them."""
        changes = self._unit.changes
        if not changes:
            self._idle[None][t] -= w
            return
        arcs = self._entering.pop((task, t), None) or Sum()
        diluting = defaultdict(list)
        floating = False
        for state in self._states_before(task, t):
            change = changes.get((state, task)) if state else None
            if change is None:
                arcs += self._arc(state, t, ("free_change", self._copy, state, task, t))
                continue
            for cleaning in change.cleanings:
                if self._runs_last[cleaning]:
                    arcs += self._clean_just_before(state, task, cleaning, t)
                else:
                    self._clean_any_time(state, task, cleaning, t)
                    floating = True
            if change.quality:
                diluting[change.quality].append(state)
        if floating:
            taken = self._model.continuous(0, 1, name=("from_ready", self._copy, task, t))
            self._ready[task][t] -= taken
            arcs += taken
        for quality, states in diluting.items():
            arcs += self._dilute(states, task, quality, t)
        self._model.add(arcs == w, name=("enter", self._copy, task, t))

    def _states_before(self, task: str, t: int) -> list[State]:
        states = [state for state, since in self._reached.items() if since <= t]
        if self._model.scope.is_aggregated(t):
            # A batch is there only to finish a quality run. One of fixed lengths has its joints.
            return [s for s in states if s == self._state[task] and self._unit.modes[task].lengths]
        return states

    def _arc(self, state: State, t: int, name: Name) -> Variable:
        """A new arc out of an idle node."""
        arc = self._model.continuous(0, 1, name=name)
        self._idle[state][t] -= arc
        return arc

    def _clean_just_before(self, state: State, task: str, cleaning: Cleaning, t: int) -> Expression:
        """One arc from the idle node, through the cleaning at its latest, into the batch."""
        if (cleaning, t) not in self._latest:
            starts = range(t - cleaning.duration, self._copy.outset.free_from - 1, -1)
            fitting = (way for start in starts for way in timings(self._unit, cleaning, start, t))
            self._latest[cleaning, t] = next(fitting, None)
        timing = self._latest[cleaning, t]
        if timing is None or timing.start < self._reached[state]:
            return ZERO
        name = ("clean", self._copy, state, task, label_of(cleaning), t)
        arc = self._arc(state, timing.start, name)
        self._model.cleanings.append(CleaningStart(self._copy, cleaning, timing, arc))
        return arc

    def _clean_any_time(self, state: State, task: str, cleaning: Cleaning, by: int) -> None:
        """An arc from the idle node to the ready node, for each start that has none yet."""
        first = max(self._reached[state], self._floated.get((state, task, cleaning), 0))
        starts = range(first, by - cleaning.duration + 1)
        self._floated[state, task, cleaning] = max(first, starts.stop)
        for run in add_cleanings(self._model, self._copy, cleaning, starts, "clean", state, task):
            self._idle[state][run.start] -= run.runs
            self._ready[task][run.end] += run.runs

    def _dilute(self, states: list[State], task: str, quality: Quality, t: int) -> Expression:
        """The arcs by which a quality run begins at t, and the joints between its batches."""
        model, copy = self._model, self._copy
        if self._unit.modes[task].lengths:
            begins = quality_runs.add_flexible_run(model, self._prompt, task, quality, t)
            if begins:
                arcs = [self._arc(state, t, ("dilute", copy, state, task, t)) for state in states]
                model.add(total(arcs) == begins, name=("run_begins", copy, task, t))
            return begins
        run = quality_runs.back_to_back(self._prompt, task, t, quality.batches)
        if not run:
            return ZERO
        arcs = [self._arc(state, t, ("dilute", copy, state, task, t)) for state in states]
        q = arcs[0]
        if len(arcs) > 1:
            q = model.continuous(0, 1, name=("q", copy, task, t))
            model.add(total(arcs) == q, name=("run_begins", copy, task, t))
        if quality.hold or quality.volume:
            model.program.is_integer[q] = True
            quality_runs.dilute_and_hold(model, q, run, quality)
        if run[0].mode.max_wait:
            quality_runs.need_every_batch(model, q, run)
        for batch in run[1:]:
            self._idle[self._state[task]][batch.start] -= q
            self._entering[task, batch.start] += q
            self._clean_within_run(task, batch.start, q)
        return q

    def _clean_within_run(self, task: str, t: int, q: Variable) -> None:
        """A rule from a task to itself also holds inside a run, where it gets no time."""
        if change := self._unit.changes.get((task, task)):
            instant = total(
                run.runs
                for way in change.cleanings
                if not way.duration
                for run in add_cleanings(self._model, self._copy, way, [t], "clean_in_run", task)
            )
            self._model.add(instant == q, name=("cleaned_in_run", self._copy, task, t))

    def _conserve(self, timeline: Timeline, role: str, of: State, *, may_end: bool) -> None:
        """At each node, what waited and what arrives equals what leaves and what waits on."""
        model, copy, symbol = self._model, self._copy, f"{role}_node"
        *points, last = sorted(timeline)
        waited = ZERO
        for t in points:
            waits = model.continuous(0, 1, name=(role, copy, of, t))
            model.add(waited + timeline[t] == waits, name=(symbol, copy, of, t))
            waited = waits
        left = waited + timeline[last]
        model.add(left >= 0 if may_end else left == 0, name=(symbol, copy, of, last))
