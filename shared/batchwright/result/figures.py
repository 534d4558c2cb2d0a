"""Numbers and times as a result writes them."""

from __future__ import annotations

import math

from batchwright.problem.clock import plain
from batchwright.problem.model import JSON, Time


def amount(value: float) -> float:
    """A decision, with enough digits to be replayed."""
    return plain(round(float(value), 10))


def figure(value: float) -> float:
    """A sum, without the noise of adding."""
    return plain(round(float(value), 6))


def worth(value: float | None) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return round(float(f"{value:.12g}"), 9) + 0.0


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
