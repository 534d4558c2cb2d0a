"""A constructor's statistics, which say when it has earned another call."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from batchwright.search.construct.constructor import Constructor
from batchwright.search.params import MAIN_LOOP
from batchwright.search.reward import Reward, shares


@dataclass
class HeuristicStatistics:
    """What a constructor has cost and gained so far, and how long it has waited."""

    constructor: Constructor
    effort: int = 0
    seconds: float = 0.0  # of its last turn
    failures: float = 0.0
    record: float = math.inf  # its best cost before any LNS
    waited: float = 0.0  # seconds of other work since its last turn
    reward: Reward = field(default_factory=Reward)

    def fits_in(self, left: float) -> bool:
        return self._next_turn(left) < left * MAIN_LOOP.max_share

    def spent_in_vain(self) -> float:
        """Its last turn, weighted. While there is no schedule, the one with the least goes next."""
        return self.seconds * (1 if self.constructor.anytime else MAIN_LOOP.anytime_lead)

    def is_due(self, lns: Reward, left: float) -> bool:
        if self.constructor.anytime:
            return self._polishing_is_over(lns) and left > MAIN_LOOP.shortest_call
        ours, theirs = shares([self.reward, lns], MAIN_LOOP.min_weight)
        penalty = 1 + MAIN_LOOP.wait_per_failure * self.failures
        wait = self._next_turn(left) * theirs / ours * penalty / 2
        wait = wait if self.seconds else max(wait, MAIN_LOOP.least_wait)
        return self.waited >= wait and self.fits_in(left)

    def _polishing_is_over(self, lns: Reward) -> bool:
        """Whether LNS has had its turn since the last call, which is longer while it gains more."""
        if not self.effort:
            context = self.constructor.context
            far = context.cost - context.bound > MAIN_LOOP.near_bound * abs(context.cost)
            return far or self.waited >= MAIN_LOOP.first_wait
        # A first call has no schedule to improve on, so its rate says nothing.
        ahead = self.effort > 1 and lns.rate > self.reward.rate
        share = MAIN_LOOP.long_polish if ahead else MAIN_LOOP.short_polish
        return self.waited >= self.seconds * share * (
            1 + MAIN_LOOP.wait_per_failure * self.failures
        )

    def _next_turn(self, left: float) -> float:
        return self.seconds * MAIN_LOOP.growth_per_effort or left * MAIN_LOOP.untried_share

    def had_turn(self, seconds: float, cost: float, best: float, close: float) -> None:
        """Record a call of the constructor.

        `cost` is that of what it built, `best` the incumbent's before, and `close` the highest cost
        that does not count as a failure.
        """
        gain = best - cost
        self.reward.add(gain if 0 < gain < math.inf else 0.0, seconds)
        if cost <= close and math.isfinite(cost):
            self.failures = 0.0
        else:
            # One that merely did not beat its own record may well do so with more effort.
            unbeaten = math.isinf(cost) and math.isfinite(self.record)
            self.failures += MAIN_LOOP.near_failure if unbeaten else 1.0
        self.record, self.waited = min(self.record, cost), 0.0
        self.effort, self.seconds = self.effort + 1, max(seconds, min(2 * self.seconds, 1e6), 0.05)
