"""The annealing's course: a multi-pass start, and then rounds of cooling from the best so far."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search.dispatch.core.annealing import Annealer
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.core.moves import Mover, RandomStream
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.starts import keepings, passes
from batchwright.search.params import ANNEALING

_SAMPLE = 24  # uphill moves between two corrections of the starting temperature


class Annealing:
    """Anneals one plant. It knows no clock: its methods yield often, and the caller stops them."""

    def __init__(self, plant: Plant, seed: int) -> None:
        self._encoding = encoding = Encoding(plant)
        self._decoder = decoder = encoding.decoder
        random = RandomStream(seed)
        mover = Mover(random, encoding.network.nodes, decoder.old_batches, plant.periods)
        self._annealer = annealer = Annealer(decoder, mover, random)
        period = plant.step if plant.objective == "makespan" else encoding.network.period_cost
        sharing = len(decoder.timetable.machines) if plant.objective == "makespan" else 1
        annealer.effort_weight = ANNEALING.effort * period / sharing
        self._least_weight = annealer.penalty_weight = period
        self._hot = period  # the starting temperature
        self._next_adaptation = 0
        self._timing_pays = encoding.workshop.money and (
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
        annealer = self._annealer
        self._decoder.decode(annealer.best, bool(self._timing_pays))
        schedule = self._encoding.schedule()
        annealer.start_from(annealer.current)
        return schedule

    def start(self) -> Iterator[None]:
        """Try priority rules, one pass at a time. In a replan, the old plan comes first."""
        kept = keepings(self._decoder.old_batches)
        searches = [passes(self._encoding, some, self._value) for some in kept]
        while searches:
            for search in list(searches):
                if next(search, None) is None:
                    searches.remove(search)
                yield

    def cool(self, progress: Callable[[], float]) -> Iterator[None]:
        """One round, until `progress` has gone from 0 to 1."""
        annealer = self._annealer
        self._choose_timing()
        annealer.start_from(annealer.best)
        while annealer.current.lots and (done := progress()) < 1:
            if done < ANNEALING.warming:
                self._seek_temperature()
            cooled = max(done - ANNEALING.warming, 0) / (1 - ANNEALING.warming)
            annealer.temperature = self._hot / ANNEALING.cooling**cooled
            annealer.margin = ANNEALING.margin * self._hot
            annealer.run(ANNEALING.work_per_slice)
            self._adapt_penalty()
            yield

    def _value(self, solution: PriorityList) -> tuple[float, float]:
        self._annealer.start_from(solution)
        penalty = self._decoder.penalty
        return penalty if penalty > 1e-6 else 0.0, self._decoder.cost + self._decoder.spread

    def _choose_timing(self) -> None:
        """Justify at every step only where it matters, since it doubles the work."""
        annealer, decoder = self._annealer, self._decoder
        if self._timing_pays and not annealer.justified:
            decoder.decode(annealer.best, True)
            gain = annealer.best_cost - decoder.cost
            annealer.justified = gain > ANNEALING.justify_gain * abs(decoder.cost)

    def _seek_temperature(self) -> None:
        """Steer toward the temperature at which the wanted share of uphill moves is taken."""
        annealer = self._annealer
        if annealer.uphill_tried >= _SAMPLE:
            share = annealer.uphill_taken / annealer.uphill_tried
            step = min(annealer.uphill_tried / 100, 1.0) if self.work > 50_000 else 1.0
            self._hot *= 2 ** (step * max(1 - share / ANNEALING.acceptance, -1.5))
            annealer.uphill_tried = annealer.uphill_taken = 0

    def _adapt_penalty(self) -> None:
        """Dearer while the current solution breaks a rule, and cheaper while it does not."""
        annealer = self._annealer
        if annealer.steps < self._next_adaptation:
            return
        self._next_adaptation = annealer.steps + 60
        weight = annealer.penalty_weight * (1.5 if annealer.penalty > 1e-6 else 0.9)
        timetable = self._decoder.timetable
        least = max(self._hot, self._least_weight) / timetable.breach
        most = 100 * (abs(annealer.best_cost) + self._least_weight) / timetable.breach
        if (weight := min(max(weight, least), most)) != annealer.penalty_weight:
            annealer.penalty_weight = weight
            annealer.start_from(annealer.current)
