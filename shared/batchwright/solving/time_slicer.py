"""Time slicing: the prover and one improver share a core, by which of them is closing the gap.

A solver cannot be asked to pause, so the prover is suspended. An improver pauses between two
steps instead, since its steps are timed by the wall clock.
"""

from __future__ import annotations

import math
import time

from batchwright.processes.messages import Pause
from batchwright.processes.search_process import SearchProcess
from batchwright.search.bounds.time_share import ProverShare
from batchwright.search.reward import Reward
from batchwright.solving.params import TIME_SLICES


class TimeSlicer:
    """Gives the core to the prover and the improver in turns."""

    def __init__(self, prover: SearchProcess, improver: SearchProcess, share: ProverShare) -> None:
        self._prover, self._improver, self._share = prover, improver, share
        self._began = self._turn_began = time.monotonic()
        self._turn = share.opening
        self._turn_ends = math.inf  # the prover's turn counts from when the improver pauses
        self._proving, self._opening = True, True
        self._gained = 0.0
        self._rewards = {True: Reward(), False: Reward()}
        improver.send(Pause(True))

    def credit(self, process: SearchProcess, gain: float) -> None:
        """Count a gain in cost or bound toward the reward of the process whose turn it is."""
        if process is (self._prover if self._proving else self._improver) and math.isfinite(gain):
            self._gained += gain

    def improver_paused(self) -> None:
        if self._proving and self._turn_ends == math.inf:
            self._prover.suspend(False)
            self._turn_began = time.monotonic()
            self._turn_ends = self._turn_began + self._turn

    def tick(self, gap: float) -> None:
        """Switch turns if it is time. `gap` is cost less bound, and may be infinite."""
        now = time.monotonic()
        if now < self._turn_ends:
            return
        # The first bounds come cheaply, and say nothing of what the next will cost.
        if not self._opening:
            noticed = self._gained if self._gained > gap * TIME_SLICES.noticeable else 0.0
            self._rewards[self._proving].add(noticed, now - self._turn_began)
        share = self._provers_share(gap)
        self._proving, self._opening = not self._proving, False
        self._turn_began, self._gained = now, 0.0
        length = min(max((now - self._began) / 3, TIME_SLICES.min_round), TIME_SLICES.max_round)
        self._turn = length * share
        self._turn_ends = math.inf if self._proving else now + length - self._turn
        self._improver.send(Pause(self._proving))
        if not self._proving:
            self._prover.suspend(True)

    def end(self) -> None:
        self._prover.suspend(False)
        self._improver.send(Pause(False))

    def _provers_share(self, gap: float) -> float:
        proving, improving = self._rewards[True], self._rewards[False]
        waited = time.monotonic() - self._began > TIME_SLICES.first_schedule
        if not proving.spent or not (waited or math.isfinite(gap)):
            return self._share.least
        total = proving.rate + improving.rate if math.isfinite(gap) else 0.0
        lead = proving.rate / total if total else TIME_SLICES.neutral_lead
        return self._share.least + (self._share.most - self._share.least) * lead
