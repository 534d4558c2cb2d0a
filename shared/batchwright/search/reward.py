"""What a way of searching has lately gained for its time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

_HALF_LIFE = 2.5  # seconds of its own


@dataclass
class Reward:
    gained: float = 0.0
    spent: float = 0.0

    def add(self, gain: float, seconds: float) -> None:
        kept = 0.5 ** (seconds / _HALF_LIFE) * 0.95
        self.gained, self.spent = self.gained * kept + gain, self.spent * kept + seconds

    @property
    def rate(self) -> float:
        return self.gained / self.spent if self.spent else 0.0


def shares(rewards: Sequence[Reward], least: float) -> list[float]:
    """Each one's share of the time. One that gains nothing still gets `least` of the best one's."""
    highest = max(reward.rate for reward in rewards)
    weights = [max(reward.rate / highest, least) if highest else 1.0 for reward in rewards]
    return [weight / sum(weights) for weight in weights]
