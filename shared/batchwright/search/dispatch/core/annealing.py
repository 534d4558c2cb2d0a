"""Simulated annealing over solutions, each priced by decoding it."""

from __future__ import annotations

from math import log

from batchwright.search.dispatch.core.decoder import Decoder
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.core.moves import Mover
from batchwright.search.dispatch.core.random_stream import RandomStream


class MoveRecord:
    """How often a kind of move has lately changed the solution, for the work that it took."""

    successes: float
    work: float
    weight: float


class Annealer:
    """Keeps a current solution and the best one, and steps from the current one."""

    current: PriorityList
    best: PriorityList
    best_cost: float
    best_penalty: float
    energy: float  # of the current solution: its cost, with weighted penalty and effort
    cost: float
    penalty: float
    temperature: float
    cost_share: float  # of the temperature, for a neighbour that has the same penalty
    directed: float  # the share of moves that are about a lot in conflict (min-conflicts)
    penalty_weight: float
    effort_weight: float
    justified: bool
    margin: float  # how far a neighbour may fall behind on the way, before it is given up
    close_calls: float  # the share of better neighbours that should use over half of the margin
    window_start: int  # moves are about the lots from this position on
    truncated: bool  # the current solution is only the beginning of one
    steps: int
    rises: list[float]  # of the energy, by the latest reorderings that were decoded to the end
    patient: bool  # no neighbour is given up
    mover: Mover
    _decoder: Decoder
    _random: RandomStream
    _records: list[MoveRecord]
    _total_weight: float
    _partial: list[float]  # the current solution's energy after so many lots
    _trial: list[float]
    _signatures: list[int]  # likewise, of its timetable
    _trial_signatures: list[int]
    _rejoined: bool  # the last neighbour's timetable came to be the current solution's
    _focus: float
    _conflicts: list[int]  # in the current solution
    _late_penalty: float  # the part of its penalty that shows only after the last lot
    _lag: float  # how far the last neighbour fell behind on the way

    def __init__(self, decoder: Decoder, mover: Mover, random: RandomStream) -> None:
        self._decoder = decoder
        self.mover = mover
        self._random = random
        self.best_cost = self.best_penalty = 1e300
        self.temperature = self.effort_weight = self.margin = self.close_calls = self._focus = 0.0
        self.penalty_weight = self.cost_share = 1.0
        self.directed = 0.0
        self.justified = self.truncated = self.patient = False
        self.window_start = self.steps = 0
        self.rises = []
        self._records = []
        for _ in mover.moves:
            record = MoveRecord()
            record.successes = 1.0
            record.work = 100.0
            self._records.append(record)
        self._reweigh()

    def start_from(self, solution: PriorityList) -> float:
        """Make a solution the current one. The result is its energy."""
        decoder = self._decoder
        self._partial = [0.0] * (len(solution.lots) + 1)
        self._trial = self._partial.copy()
        self._signatures = [0] * len(self._partial)
        self._trial_signatures = self._signatures.copy()
        decoder.begin(PriorityList([], solution.kept))
        decoder.begin(solution)
        self._follow(solution, len(solution.lots) + 1, 0.0)
        self._accept(solution, 0)
        self._note_best(solution)
        return self.energy

    def run(self, work: int) -> None:
        """Step until so many more lots have been decoded."""
        decoder = self._decoder
        until = decoder.work + work
        while decoder.work < until and self.current.lots:
            began = decoder.work
            kind = self._kind()
            record = self._records[kind]
            if self._step(kind):
                record.successes += 1
            decoder.work += 1
            record.work += decoder.work - began + 2
            self.steps += 1
            if self.steps % 256 == 0:
                self._reweigh()

    def _step(self, kind: int) -> bool:
        """Whether a neighbour of a clearly other energy was taken."""
        decoder = self._decoder
        size = len(self.current.lots) - self.window_start
        # Successive moves lie close together, so that little must be decoded twice.
        self._focus = (self._focus + 0.5 + size / 200) % size
        at = self.window_start + int(self._focus)
        if self._conflicts and self._random.uniform() < self.directed:
            at = max(self._conflicts[self._random.below(len(self._conflicts))], self.window_start)
        neighbour = self.mover.neighbour(self.current, kind, at)
        if neighbour is None:
            return False
        allowed: float = -self.temperature * log(self._random.uniform())
        if self.mover.must_gain:
            allowed = -0.01 * self.temperature - 1e-10 * abs(self.energy)
        decoder.begin(neighbour)
        first = decoder.position
        change: float = 1e300
        leeway = allowed + self.margin + self.penalty_weight * self._late_penalty
        if self._follow(neighbour, self.mover.last, 1e300 if self.patient else leeway):
            change = self._energy() - self.energy
            if abs(decoder.penalty - self.penalty) < 1e-6:
                allowed *= self.cost_share
            self._note_best(neighbour)
        elif self._rejoined:
            if not self.mover.must_gain:
                self._adopt(neighbour, first)
            return False
        noise = 1e-11 * abs(self.energy)
        if self.patient and change > noise and self.mover.moves[kind].reorders:
            self.rises.append(change)
        if change > allowed + noise:
            return False
        self._accept(neighbour, first)
        if change < -0.1 * self.temperature - noise:
            self._learn_margin(self._lag - allowed)
        return abs(change) > 0.1 * self.temperature + noise

    def _learn_margin(self, lag: float) -> None:
        """Track twice a high quantile of how far the better neighbours fell behind."""
        self.margin *= 1.5 if 2 * lag > self.margin else 1 - 0.4 * self.close_calls
        self.margin = max(self.margin, self.temperature)

    def _follow(self, solution: PriorityList, comparable: int, allowed: float) -> bool:
        """Decode the rest. From `comparable` on it has the same lots behind it as the current."""
        decoder = self._decoder
        trail = decoder.timetable.trail
        self._lag = 0.0
        self._rejoined = False
        while decoder.position < len(solution.lots):
            decoder.advance()
            energy = trail.cost - trail.inventory + self.penalty_weight * trail.penalty
            energy += self.effort_weight * trail.effort
            self._trial[decoder.position] = energy
            self._trial_signatures[decoder.position] = trail.signature
            if decoder.position >= comparable:
                current: float = self._partial[decoder.position]
                if abs(energy - current) <= 1e-11 * abs(current) and (
                    trail.signature == self._signatures[decoder.position]
                ):
                    self._rejoined = True
                    return False
                self._lag = max(self._lag, energy - current)
                if self._lag > allowed:
                    return False
        decoder.finish(self.justified, self.truncated)
        return True

    def _energy(self) -> float:
        decoder = self._decoder
        effort = self.effort_weight * decoder.timetable.trail.effort
        return decoder.cost + decoder.spread + self.penalty_weight * decoder.penalty + effort

    def _accept(self, solution: PriorityList, first: int) -> None:
        self.energy = self._energy()
        decoder = self._decoder
        self.penalty = decoder.penalty
        self.cost = decoder.cost
        self._late_penalty = max(decoder.penalty - decoder.timetable.trail.penalty, 0.0)
        self._conflicts = decoder.conflicts(self.truncated) if self.penalty > 1e-6 else []
        self._adopt(solution, first)

    def _adopt(self, solution: PriorityList, first: int) -> None:
        self.current = solution
        stop = self._decoder.position + 1
        self._partial[first + 1 : stop] = self._trial[first + 1 : stop]
        self._signatures[first + 1 : stop] = self._trial_signatures[first + 1 : stop]

    def _note_best(self, solution: PriorityList) -> None:
        if self.truncated:
            return
        cost = self._decoder.cost
        penalty = self._decoder.penalty if self._decoder.penalty > 1e-6 else 0.0
        if penalty < self.best_penalty or (
            penalty == self.best_penalty and cost < self.best_cost - 1e-9 * abs(cost)
        ):
            self.best = solution
            self.best_cost = cost
            self.best_penalty = penalty

    def _kind(self) -> int:
        draw = self._random.uniform() * self._total_weight
        for kind in range(len(self._records)):
            draw -= self._records[kind].weight
            if draw <= 0:
                return kind
        return 0

    def _reweigh(self) -> None:
        """Roulette weights by recent success, with a floor so that no kind dies out."""
        highest: float = 0.0
        for record in self._records:
            record.successes *= 0.98
            record.work = record.work * 0.98 + 1
            highest = max(highest, record.successes / record.work)
        self._total_weight = 0.0
        for record in self._records:
            record.weight = 0.1 + record.successes / record.work / (highest + 1e-300)
            self._total_weight += record.weight
