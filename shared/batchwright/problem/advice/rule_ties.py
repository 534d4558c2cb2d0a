"""Warnings of a changeover rule that loses to an easier one only by standing earlier."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from batchwright.problem.errors import Finding
from batchwright.problem.matching import Matching
from batchwright.problem.model import Changeover, Cleaning, Problem, Quality
from batchwright.problem.wording import shown


class _Ease(NamedTuple):
    """The least that a rule lets a change get away with."""

    duration: float
    cost: float
    quality: Quality | None

    def undercuts(self, other: _Ease) -> bool:
        other_run = self.quality is not None and self.quality != other.quality
        return self.duration < other.duration or self.cost < other.cost or other_run


def tie_warnings(problem: Problem, matching: Matching) -> Iterator[Finding]:
    rules = problem.changeovers
    cleanings = {cleaning.name: cleaning for cleaning in problem.cleanings}
    eases = [_ease(rule, cleanings) for rule in rules] if matching.ties else []
    told = set()
    for (loser, winner), (unit, before, after) in matching.ties.items():
        if loser in told or not eases[winner].undercuts(eases[loser]):
            continue
        told.add(loser)
        lost = "forbids it" if rules[loser].forbidden else "asks for more"
        message = (
            f"this rule ({_sides(rules[winner])}) decides the change from {before} to {after} on "
            f"{unit} only because it stands later. The rule at /changeovers/{loser} "
            f"({_sides(rules[loser])}) is as narrow, and {lost}. "
            "Put that one last, or settle it with a narrower rule."
        )
        yield Finding(f"/changeovers/{winner}", "rule_tie", message)


def _ease(rule: Changeover, cleanings: Mapping[str, Cleaning]) -> _Ease:
    ways = [(float(cleanings[name].duration), cleanings[name].cost) for name in rule.cleanings]
    if rule.duration is not None or rule.cost is not None:
        ways.append((float(rule.duration or 0), rule.cost or 0))
    durations, costs = zip(*ways, (math.inf, math.inf), strict=True)
    return _Ease(min(durations), min(costs), rule.quality)


def _sides(rule: Changeover) -> str:
    return f"{shown(rule.from_)} to {shown(rule.to)}"
