"""Numbers and times as a result writes them."""

from __future__ import annotations

import math

from batchwright.problem.clock import plain
from batchwright.problem.model import JSON, Time


def amount(value: float) -> float:
    """A decision, with enough digits to be replayed."""
    return plain(round(float(value), decimals(10, abs(value))))


def figure(value: float, magnitude: float = 1.0) -> float:
    """A sum of amounts of this magnitude, without the noise of adding."""
    return plain(round(float(value), decimals(6, magnitude)))


def decimals(usual: int, magnitude: float) -> int:
    """The usual number, and one more for each zero that a small magnitude has after its point."""
    return usual - math.floor(math.log10(magnitude)) - 1 if 0 < magnitude < 0.1 else usual


def worth(value: float | None, magnitude: float = 1.0) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return round(float(f"{value:.12g}"), decimals(9, magnitude)) + 0.0


def gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return abs(bound - objective) / max(abs(objective), 1e-9)


def times(time: Time, **points: int) -> JSON:
    """Points as numbers in the time unit, and beside them as instants where time 0 is known."""
    return with_instants(time, {key: time.at(point) for key, point in points.items()})


def with_instants(time: Time, numbers: JSON) -> JSON:
    written = dict(numbers)
    for key, number in numbers.items():
        if instant := time.instant(number):
            written[f"{key}_time"] = instant.isoformat()
    return written
