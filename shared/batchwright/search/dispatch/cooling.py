"""The annealing's course: a multi-pass start, and then rounds of cooling from the best so far."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import zip_longest
from random import Random

from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search.dispatch.assignments import with_assignments
from batchwright.search.dispatch.core.annealing import Annealer
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.core.moves import Mover
from batchwright.search.dispatch.core.random_stream import RandomStream
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.keeping import keepings
from batchwright.search.dispatch.memetic import Member, Population
from batchwright.search.dispatch.mending import Mender
from batchwright.search.dispatch.starts import Pass, Passes
from batchwright.search.params import ANNEALING, MEMETIC, MENDING, PASSES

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
            period, decoder.bottleneck_weight = plant.step, ANNEALING.bottleneck
            annealer.effort_weight = ANNEALING.load * period / len(decoder.timetable.machines)
        annealer.close_calls, annealer.directed = ANNEALING.close_calls, ANNEALING.directed
        self._seed, self._random = seed, Random(seed)
        self._passes: list[Passes] = []
        self._challenger: PriorityList | None = None  # the best pass, if it is new
        self._promising: tuple[float, PriorityList] | None = None  # it only lets something spoil
        self._hot = annealer.penalty_weight = period  # the starting temperature
        self._rise = period  # the median of the rises in energy
        self._mender, self._population = Mender(annealer, decoder), Population(self._random)
        self._next_assignment = 0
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
        return cost < self._annealer.best_cost - MENDING.promise * abs(cost)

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
        if not self._annealer.best.lots:
            return
        yield from self._evolve(lambda: progress() / PASSES.share)
        self._choose_timing()
        yield from self._make_valid(_rest_of(progress))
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
        annealer, mender = self._annealer, self._mender
        if annealer.best_penalty and self._challenger not in (None, annealer.best):
            annealer.start_from(self._challenger or annealer.best)
            mender.settle(lambda: progress() / MENDING.settling)
            yield from mender.mend(lambda: 2 * progress() / MENDING.share, self._hot)
        self._challenger = None
        restart = False
        while annealer.best_penalty and progress() < MENDING.share:
            annealer.start_from(self._passes[0].any_solution() if restart else annealer.best)
            mender.settle(lambda: progress() / MENDING.settling)
            yield from mender.mend(self._or_stalled(lambda: progress() / MENDING.share), self._hot)
            restart = not restart
            yield
        if self._promising and not annealer.best_penalty:
            cost, solution = self._promising
            if self._promises(cost):
                annealer.start_from(solution)
                yield from mender.mend(lambda: progress() / MENDING.share, self._hot)
                self._promising = annealer.cost, annealer.current

    def _or_stalled(self, progress: Callable[[], float]) -> Callable[[], float]:
        """A progress that is over too, once the least penalty has long stood still."""
        annealer = self._annealer
        least, since = annealer.best_penalty, annealer.steps
        patience = MENDING.stall_per_lot * len(annealer.best.lots)

        def done() -> float:
            nonlocal least, since
            if annealer.best_penalty < least:
                least, since = annealer.best_penalty, annealer.steps
            return 1.0 if annealer.steps - since > patience else progress()

        return done

    def _descend(self, progress: Callable[[], float]) -> Iterator[None]:
        """Cool the best solution once or, with steps to spare, a population's children in turn."""
        annealer = self._annealer
        annealer.start_from(annealer.best)
        best, first_step, annealer.patient = self._current(), annealer.steps, True
        while (done := progress()) < ANNEALING.warming * (10 if len(annealer.rises) < _FEW else 1):
            self._seek_temperature()
            yield from self._run(self._hot / ANNEALING.cooling**done)
        annealer.patient = False
        steps = (annealer.steps - first_step) / max(done, ANNEALING.warming)
        length = max(MEMETIC.steps_per_pair * len(annealer.best.lots) ** 2, MEMETIC.least_steps)
        if (children := steps / length) >= MEMETIC.least_children:
            self._population.add(best, 0.0)
            self._population.add(self._current(), 0.0)
            yield from self._breed(progress, min(children**0.5, MEMETIC.most_members), length)
        while (done := progress()) < 1:
            yield from self._run(self._hot / ANNEALING.cooling**done)

    def _breed(self, progress: Callable[[], float], size: float, length: float) -> Iterator[None]:
        """Cool each child for so many steps, while the population shrinks from its size to two."""
        annealer = self._annealer
        coldest = MEMETIC.coldest * self._rise
        low, high = MEMETIC.least_heat * self._rise, max(MEMETIC.most_heat * self._rise, self._hot)
        while (done := progress()) < 1:
            annealer.start_from(self._population.breed(max(round(size * (1 - done)), 2)))
            hot = low * (high / low) ** self._random.random()
            first_step, child = annealer.steps, self._current()
            while (share := (annealer.steps - first_step) / length) < 1 and progress() < 1:
                yield from self._run(hot * (coldest / hot) ** share)
                if share < 0.5 or self._current().value < child.value:  # it has left its start
                    child = self._current()
            self._population.add(child, coldest)

    def _current(self) -> Member:
        annealer = self._annealer
        penalty = annealer.penalty if annealer.penalty > 1e-6 else 0.0
        energy = annealer.energy - annealer.penalty_weight * annealer.penalty
        return Member((penalty, energy), annealer.current)

    def _run(self, temperature: float) -> Iterator[None]:
        annealer = self._annealer
        annealer.temperature = temperature
        annealer.run(ANNEALING.work_per_slice)
        self._mender.adapt_weight(self._hot)
        if annealer.steps >= self._next_assignment:
            self._fix_assignments()
        yield

    def _fix_assignments(self) -> None:
        annealer, free = self._annealer, self._annealer.current
        self._next_assignment = annealer.steps + ANNEALING.assign_every * len(free.lots)
        allowed = annealer.start_from(free) + annealer.temperature
        if annealer.start_from(with_assignments(free, self._encoding)) > allowed:
            annealer.start_from(free)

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
            small, self._rise = rises[len(rises) // 10], rises[len(rises) // 2]
            self._hot = ANNEALING.heat * max(small, ANNEALING.least_rise * self._rise)
            annealer.margin = annealer.margin or self._rise


def _rest_of(progress: Callable[[], float]) -> Callable[[], float]:
    """The progress through what is still to go."""
    began = progress()
    return lambda: (progress() - began) / (1 - began) if began < 1 else 1.0
