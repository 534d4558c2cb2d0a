"""Changeover rules as the ways across between two tasks."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction

from batchwright.plant.model import Change, Cleaning, Mode, Quality
from batchwright.plant.recipes import periods_up, place_cleaning
from batchwright.problem import limits
from batchwright.problem import model as stated
from batchwright.problem.matching import Pair

_FREE = Cleaning(None, 0, 0.0)


class ChangeBook:
    """Resolves each rule once for each size of unit, however many pairs it holds for."""

    def __init__(self, problem: stated.Problem) -> None:
        self._problem = problem
        self.named = {c.name: place_cleaning(c, problem.time) for c in problem.cleanings}
        self._resolved: dict[tuple[int, float], Change | None] = {}  # None if it is free

    def changes(self, holding: Mapping[Pair, int], modes: Mapping[str, Mode]) -> dict[Pair, Change]:
        changes, resolved = {}, self._resolved
        for pair, index in holding.items():
            key = (index, modes[pair[1]].max_batch)
            if key not in resolved:
                made = self._change(self._problem.changeovers[index], key[1])
                resolved[key] = None if made.cleanings == (_FREE,) else made
            if (change := resolved[key]) is not None:
                changes[pair] = change
        return changes

    def _change(self, rule: stated.Changeover, max_batch: float) -> Change:
        cleanings = [self.named[name] for name in rule.cleanings]
        if rule.duration is not None or rule.cost is not None:
            duration = periods_up(rule.duration or Fraction(0), self._problem.time)
            cleanings.insert(0, Cleaning(None, duration, float(rule.cost or 0)))
        return Change(tuple(cleanings), _quality(rule.quality, max_batch) if rule.quality else None)


def _quality(quality: stated.Quality, max_batch: float) -> Quality:
    # In decimal, as written: in floats 0.14 / 0.002 is just over 70, and would need a batch more.
    volume = Fraction(0)
    if quality.residue is not None:
        volume = Fraction(str(quality.residue)) / Fraction(str(quality.limit))
    volume = min(volume, Fraction(limits.NUMBER) ** 2)
    fewest = min(max(math.ceil(volume / Fraction(str(max_batch))), 1), limits.PERIODS + 1)
    hold = quality.residue is not None if quality.hold is None else quality.hold
    return Quality(quality.batches or fewest, float(volume), hold, quality.residue)
