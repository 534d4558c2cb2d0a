"""The annealing of penalties alone, for a solution that breaks a rule."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from batchwright.search.dispatch.core.annealing import Annealer
from batchwright.search.dispatch.core.decoder import Decoder
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.params import ANNEALING, MENDING


class Mender:
    """Sets the annealer's penalty weight, and anneals the parts of a solution that are at fault."""

    def __init__(self, annealer: Annealer, decoder: Decoder) -> None:
        self._annealer, self._decoder = annealer, decoder
        self._breach = decoder.timetable.breach
        self._least_weight = annealer.penalty_weight
        self._next_adaptation = 0

    def adapt_weight(self, hot: float) -> None:
        """Dearer while the current solution breaks a rule, and cheaper while it does not."""
        annealer = self._annealer
        if annealer.steps < self._next_adaptation:
            return
        self._next_adaptation = annealer.steps + MENDING.adapt_every
        factor = MENDING.dearer if annealer.penalty > 1e-6 else MENDING.cheaper
        least = max(hot, self._least_weight) / self._breach
        weight = min(max(annealer.penalty_weight * factor, least), self._most_weight())
        if weight != annealer.penalty_weight:
            annealer.penalty_weight = weight
            annealer.start_from(annealer.current)

    def settle(self, progress: Callable[[], float]) -> None:
        """Anneal the repairs of what pins and receipts leave broken, with no order to slow it."""
        annealer, whole = self._annealer, self._annealer.current
        repairs = [lot for lot in whole.lots if lot.piece.demand is None]
        if not repairs or whole.kept:  # a replan can drop old batches instead
            return
        record = annealer.best, annealer.best_cost, annealer.best_penalty
        until = annealer.steps + MENDING.steps_per_repair * len(repairs)
        with self._penalties_first():
            annealer.best_penalty = math.inf
            annealer.start_from(PriorityList(repairs, whole.kept))
            broken = annealer.best_penalty
            while annealer.best_penalty and annealer.steps < until and progress() < 1:
                annealer.run(ANNEALING.work_per_slice // 4)
        if annealer.best_penalty < broken:
            others = [lot for lot in whole.lots if lot.piece.demand is not None]
            whole = PriorityList(annealer.best.lots + others, whole.kept)
        annealer.best, annealer.best_cost, annealer.best_penalty = record
        annealer.start_from(whole)

    def mend(self, progress: Callable[[], float], hot: float) -> Iterator[None]:
        """Anneal a window about the first lot that is penalised, until none is."""
        annealer, decoder, size = self._annealer, self._decoder, MENDING.window
        with self._penalties_first():
            annealer.start_from(annealer.current)
            annealer.cost_share = min(MENDING.heat * hot / annealer.temperature, 1.0)
            while progress() < 1 and annealer.penalty > 1e-6:
                annealer.start_from(annealer.current)
                until, first = annealer.steps + MENDING.steps_per_lot * size, decoder.sound()
                span = first - size, first + size // 2
                with self._window(*(span if first < decoder.position else (0, first))):
                    while annealer.penalty > 1e-6 and annealer.steps < until and progress() < 1:
                        annealer.margin = 4 * annealer.temperature
                        annealer.run(ANNEALING.work_per_slice)
                        yield
                    size = size * 3 // 2 if annealer.penalty > 1e-6 else MENDING.window

    @contextmanager
    def _penalties_first(self) -> Iterator[None]:
        annealer = self._annealer
        weight, margin = annealer.penalty_weight, annealer.margin
        annealer.penalty_weight = self._most_weight()
        annealer.temperature = annealer.penalty_weight * self._breach / 4
        yield
        annealer.penalty_weight, annealer.margin, annealer.cost_share = weight, margin, 1.0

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

    def _most_weight(self) -> float:
        """A penalty weight at which the least breach outweighs any cost."""
        return 10 * (abs(self._annealer.best_cost) + self._least_weight) / self._breach
