"""The prover and one improver take turns on a core, by which of them is closing the gap.

A solver cannot be asked to pause, so the prover is suspended. An improver rests between two
steps instead, since its steps are timed by the wall clock.
"""

from __future__ import annotations

import math
import time

from batchwright.processes.hand import Hand
from batchwright.processes.messages import Rest

_LEAST_SHARE = 0.12
_SHORTEST_TURN, _LONGEST_TURN = 0.5, 5.0
_MEMORY = 0.5  # the weight of earlier rounds


class Rota:
    def __init__(self, prover: Hand, improver: Hand, *, opening: float) -> None:
        """The prover has the first `opening` seconds."""
        self._prover, self._improver = prover, improver
        self._began = time.monotonic()
        self._proving = True
        self._turn_ends = self._began + opening
        self._turn_began = self._began
        self._gained = {prover: 0.0, improver: 0.0}
        self._spent = {prover: 0.0, improver: 0.0}
        self._worked: dict[Hand, float] = {}
        improver.tell(Rest(True))

    def credit(self, hand: Hand, gain: float) -> None:
        if hand in self._gained and math.isfinite(gain):
            self._gained[hand] += gain

    def improver_rests(self) -> None:
        if self._proving:
            self._prover.suspend(False)

    def tick(self, *, searching: bool) -> None:
        """`searching` is whether there is still no schedule."""
        now = time.monotonic()
        if now < self._turn_ends:
            return
        self._spent[self._prover if self._proving else self._improver] += now - self._turn_began
        self._proving, self._turn_began = not self._proving, now
        share = 0.3 if searching else self._provers_share()
        round_length = min(max((now - self._began) / 4, 3 * _SHORTEST_TURN), 2 * _LONGEST_TURN)
        self._turn_ends = now + round_length * (share if self._proving else 1 - share)
        self._improver.tell(Rest(self._proving))
        if not self._proving:
            self._prover.suspend(True)
            for tally in (self._gained, self._spent):
                tally.update({hand: amount * _MEMORY for hand, amount in tally.items()})

    def end(self) -> None:
        self._prover.suspend(False)
        self._improver.tell(Rest(False))

    def _provers_share(self) -> float:
        proving, improving = (
            self._gained[hand] / max(self._spent[hand], 1e-3)
            for hand in (self._prover, self._improver)
        )
        share = proving / (proving + improving) if proving + improving else 0.5
        return min(max(share, _LEAST_SHARE), 1 - _LEAST_SHARE)
