"""The annealing's course: a multi-pass start, and then rounds of cooling from the best so far."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import zip_longest
from random import Random
from statistics import fmean

from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search.dispatch.core.annealing import Annealer
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.core.moves import Mover
from batchwright.search.dispatch.core.random_stream import RandomStream
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.keeping import keepings
from batchwright.search.dispatch.population import Population
from batchwright.search.dispatch.starts import Pass, Passes
from batchwright.search.params import ANNEALING, PASSES

_SAMPLE = 400  # the latest uphill moves, from which the starting temperature is set
_FEW = 30  # too few of them to stop looking


class Annealing:
    """Anneals one plant. It knows no clock: its methods yield often, and the caller stops them."""

    def __init__(self, plant: Plant, seed: int, mix: Mapping[str, float] | None = None) -> None:
        self._encoding = encoding = Encoding(plant, mix)
        self._decoder = decoder = encoding.decoder
        random = RandomStream(seed)
        mover = Mover(random, encoding.network.nodes, decoder.old_batches, plant.periods)
        self._annealer = annealer = Annealer(decoder, mover, random)
        period = encoding.network.period_cost
        annealer.effort_weight = ANNEALING.effort * period
        if plant.weights.makespan:
            period = plant.step
            annealer.effort_weight = ANNEALING.load * period / len(decoder.timetable.machines)
        annealer.close_calls, annealer.directed = ANNEALING.close_calls, ANNEALING.directed
        self._seed, self._random = seed, Random(seed)
        self._passes: list[Passes] = []
        self._challenger: PriorityList | None = None  # the best pass, if it is new
        self._promising: tuple[float, PriorityList] | None = None  # it only lets something spoil
        self._least_weight = annealer.penalty_weight = period
        self._hot = period  # the starting temperature
        self._next_adaptation = 0
        self._timing_pays = plant.weights.running_cost and (
            any(material.holding_cost for material in plant.materials.values())
        )

    @property
    def record(self) -> tuple[float, float]:
        """The best solution's penalty, which is 0 if it breaks no rule, and its cost."""
        return self._annealer.best_penalty, self._annealer.best_cost

    @property
    def work(self) -> int:
        """Lots decoded so far."""
        return self._decoder.work

    def best_schedule(self) -> Schedule:
        return self._schedule(self._annealer.best)

    def promising_schedule(self) -> Schedule | None:
        """One that costs clearly less than the best, and whose only fault is that stock spoils."""
        if self._promising is None:
            return None
        cost, solution = self._promising
        return self._schedule(solution) if self._promises(cost) else None

    def _promises(self, cost: float) -> bool:
        return cost < self._annealer.best_cost - ANNEALING.promise * abs(cost)

    def _schedule(self, solution: PriorityList) -> Schedule:
        self._decoder.decode(solution, bool(self._timing_pays))
        schedule = self._encoding.schedule()
        self._annealer.start_from(self._annealer.current)
        return schedule

    def start(self) -> Iterator[None]:
        """Try priority rules, one pass at a time. In a replan, the old plan comes first."""
        self._passes = [
            Passes(self._encoding, kept, self._seed) for kept in keepings(self._decoder)
        ]
        for row in zip_longest(*(passes.descend() for passes in self._passes)):
            for done in row:
                self._note(done)
            yield

    def cool(self, progress: Callable[[], float]) -> Iterator[None]:
        """One round, until `progress` has gone from 0 to 1."""
        annealer = self._annealer
        if not annealer.best.lots:
            return
        yield from self._evolve(lambda: progress() / PASSES.share)
        self._choose_timing()
        yield from self._make_valid(_rest_of(progress))
        annealer.start_from(annealer.best)
        yield from self._descend(_rest_of(progress))

    def _evolve(self, progress: Callable[[], float]) -> Iterator[None]:
        """Try more priority rules, unless the annealing has left them far behind."""
        annealer, passes = self._annealer, min(self._passes, key=lambda some: some.best.value)
        lead = passes.best.cost - annealer.best_cost
        behind = passes.best.penalty or lead > PASSES.near * abs(annealer.best_cost)
        stalled = 0 if annealer.best_penalty or not behind else PASSES.patience
        while progress() < 1 and stalled < PASSES.patience:
            record = passes.best
            self._note(passes.evolve())
            stalled = stalled + 1 if passes.best is record else 0
            if annealer.best_penalty and passes.best is not record:
                self._challenger = passes.best.solution
            yield

    def _note(self, done: Pass | None) -> None:
        if done is None:
            return
        if (done.penalty, done.cost) < self.record:
            self._annealer.start_from(done.solution)
        if done.only_spoils and (not self._promising or done.cost < self._promising[0]):
            self._promising = done.cost, done.solution

    def _make_valid(self, progress: Callable[[], float]) -> Iterator[None]:
        """Mend the best solution, and others that break a rule but may come to beat it."""
        annealer = self._annealer
        if annealer.best_penalty and self._challenger not in (None, annealer.best):
            annealer.start_from(self._challenger or annealer.best)
            self._settle(lambda: progress() / ANNEALING.settling)
            yield from self._mend(lambda: 2 * progress() / ANNEALING.mending)
        self._challenger = None
        if annealer.best_penalty:
            annealer.start_from(annealer.best)
            self._settle(lambda: progress() / ANNEALING.settling)
            yield from self._mend(lambda: progress() / ANNEALING.mending)
        if self._promising and not annealer.best_penalty:
            cost, solution = self._promising
            if self._promises(cost):
                annealer.start_from(solution)
                yield from self._mend(lambda: progress() / ANNEALING.mending)
                self._promising = annealer.cost, annealer.current

    def _descend(self, progress: Callable[[], float]) -> Iterator[None]:
        """Cool geometrically: the current solution, or with steps to spare a population of it."""
        annealer = self._annealer
        first_step, annealer.patient = annealer.steps, True
        while (done := progress()) < ANNEALING.warming * (10 if len(annealer.rises) < _FEW else 1):
            self._seek_temperature()
            annealer.temperature = self._hot / ANNEALING.cooling**done
            yield from self._run()
        annealer.patient = False
        lots = len(annealer.current.lots)
        steps = (annealer.steps - first_step) / max(done, ANNEALING.warming)
        size = min(int(steps / (ANNEALING.steps_per_pair * lots**2)), ANNEALING.most_replicas)
        population = Population(annealer.current, max(size, 1), self._random)
        while (done := progress()) < 1:
            annealer.temperature = self._hot / ANNEALING.cooling**done
            if size > 1:
                annealer.start_from(population.next(annealer.temperature))
            until, energies = annealer.steps + (ANNEALING.sweeps * lots if size > 1 else 1), []
            while annealer.steps < until and progress() < 1:
                yield from self._run()
                energies.append(annealer.energy)
            population.put(annealer.current, fmean(energies or [annealer.energy]))

    def _run(self) -> Iterator[None]:
        self._annealer.run(ANNEALING.work_per_slice)
        self._adapt_penalty()
        yield

    @contextmanager
    def _window(self, start: int, stop: int) -> Iterator[None]:
        """Anneal only these lots, and leave those after them out of account."""
        annealer = self._annealer
        lots, reach = annealer.current.lots, annealer.mover.reach
        annealer.window_start, annealer.truncated = max(start, 0), stop < len(lots)
        annealer.mover.reach = stop - start
        annealer.start_from(PriorityList(lots[:stop], annealer.current.kept))
        yield
        annealer.window_start, annealer.truncated, annealer.mover.reach = 0, False, reach
        annealer.start_from(
            PriorityList(annealer.current.lots + lots[stop:], annealer.current.kept)
        )

    def _settle(self, progress: Callable[[], float]) -> None:
        """Anneal the repairs of what pins and receipts leave broken, with no order to slow it."""
        annealer, whole = self._annealer, self._annealer.current
        repairs = [lot for lot in whole.lots if lot.piece.demand is None]
        if not repairs or whole.kept:  # a replan can drop old batches instead
            return
        record = annealer.best, annealer.best_cost, annealer.best_penalty
        weight, until = annealer.penalty_weight, annealer.steps + 100 * len(repairs)
        annealer.best_penalty, annealer.penalty_weight = math.inf, self._most_weight()
        annealer.temperature = annealer.penalty_weight * self._decoder.timetable.breach / 4
        annealer.start_from(PriorityList(repairs, whole.kept))
        broken = annealer.best_penalty
        while annealer.best_penalty and annealer.steps < until and progress() < 1:
            annealer.run(ANNEALING.work_per_slice // 4)
        if annealer.best_penalty < broken:
            others = [lot for lot in whole.lots if lot.piece.demand is not None]
            whole = PriorityList(annealer.best.lots + others, whole.kept)
        annealer.best, annealer.best_cost, annealer.best_penalty = record
        annealer.penalty_weight = weight
        annealer.start_from(whole)

    def _mend(self, progress: Callable[[], float]) -> Iterator[None]:
        """Anneal a window about the first lot that is penalised, until none is."""
        annealer, decoder = self._annealer, self._decoder
        size, weight, margin = ANNEALING.window, annealer.penalty_weight, annealer.margin
        annealer.penalty_weight = self._most_weight()
        annealer.start_from(annealer.current)
        annealer.temperature = annealer.penalty_weight * decoder.timetable.breach / 4
        annealer.cost_share = min(ANNEALING.mending_heat * self._hot / annealer.temperature, 1.0)
        while progress() < 1 and annealer.penalty > 1e-6:
            annealer.start_from(annealer.current)
            until, first = annealer.steps + 20 * size, decoder.sound()
            span = first - size, first + size // 2
            with self._window(*(span if first < decoder.position else (0, first))):
                while annealer.penalty > 1e-6 and annealer.steps < until and progress() < 1:
                    annealer.margin = 4 * annealer.temperature
                    annealer.run(ANNEALING.work_per_slice)
                    yield
                size = size * 3 // 2 if annealer.penalty > 1e-6 else ANNEALING.window
        annealer.penalty_weight, annealer.margin, annealer.cost_share = weight, margin, 1.0

    def _most_weight(self) -> float:
        """A penalty weight at which the least breach outweighs any cost."""
        return (
            10
            * (abs(self._annealer.best_cost) + self._least_weight)
            / self._decoder.timetable.breach
        )

    def _choose_timing(self) -> None:
        """Justify at every step only where it matters, since it doubles the work."""
        annealer, decoder = self._annealer, self._decoder
        if self._timing_pays and not annealer.justified:
            decoder.decode(annealer.best, True)
            gain = annealer.best_cost - decoder.cost
            annealer.justified = gain > ANNEALING.justify_gain * abs(decoder.cost)

    def _seek_temperature(self) -> None:
        """Set the starting temperature by how far a typical reordering raises the energy."""
        annealer = self._annealer
        del annealer.rises[:-_SAMPLE]
        if len(rises := sorted(annealer.rises)) >= 10:
            small, usual = rises[len(rises) // 10], rises[len(rises) // 2]
            self._hot = ANNEALING.heat * max(small, ANNEALING.least_rise * usual)
            annealer.margin = annealer.margin or usual

    def _adapt_penalty(self) -> None:
        """Dearer while the current solution breaks a rule, and cheaper while it does not."""
        annealer = self._annealer
        if annealer.steps < self._next_adaptation:
            return
        self._next_adaptation = annealer.steps + 60
        weight = annealer.penalty_weight * (1.5 if annealer.penalty > 1e-6 else 0.9)
        timetable = self._decoder.timetable
        least = max(self._hot, self._least_weight) / timetable.breach
        most = self._most_weight()
        if (weight := min(max(weight, least), most)) != annealer.penalty_weight:
            annealer.penalty_weight = weight
            annealer.start_from(annealer.current)


def _rest_of(progress: Callable[[], float]) -> Callable[[], float]:
    """The progress through what is still to go."""
    began = progress()
    return lambda: (progress() - began) / (1 - began) if began < 1 else 1.0
