"""Rewards for adaptive selection: what a heuristic has lately gained for its time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from batchwright.search.params import REWARD


@dataclass
class Reward:
    """Gain and running time, both with exponential decay."""

    gained: float = 0.0
    spent: float = 0.0

    def add(self, gain: float, seconds: float) -> None:
        kept = 0.5 ** (seconds / REWARD.half_life) * REWARD.decay_per_call
        self.gained, self.spent = self.gained * kept + gain, self.spent * kept + seconds

    @property
    def rate(self) -> float:
        return self.gained / self.spent if self.spent else 0.0


def shares(rewards: Sequence[Reward], least: float) -> list[float]:
    """Each heuristic's share of the time, by reward rate. None weighs under `least` of the best."""
    highest = max(reward.rate for reward in rewards)
    weights = [max(reward.rate / highest, least) if highest else 1.0 for reward in rewards]
    return [weight / sum(weights) for weight in weights]
