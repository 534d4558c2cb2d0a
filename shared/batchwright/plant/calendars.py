"""Downtime, closed time and the periods of resources, step by step."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from batchwright.plant.model import Resource
from batchwright.problem import limits
from batchwright.problem import model as stated
from batchwright.problem.calendars import closed_steps, intervals_of, openings_of
from batchwright.problem.model import Interval, Problem, Time


def down_periods(downtime: Iterable[Interval], time: Time) -> frozenset[int]:
    periods = range(time.periods)
    return frozenset(t for part in _merged(downtime) for t in periods[_touched(part, time)])


def closed_periods(problem: Problem) -> dict[str, frozenset[int]]:
    """Each calendar's closed periods, from the start of the earliest running batch on."""
    time = problem.time
    starts = [pin.start for pin in problem.pinned]
    starts += [row["start"] for row in (problem.outset or {}).get("batches", ())]
    first = max(min([0, *map(time.down, starts)]), -limits.PERIODS)
    return {each.name: closed_steps(each.openings, time, first) for each in problem.calendars}


def place_resource(resource: stated.Resource, problem: Problem) -> Resource:
    time = problem.time
    periods = [
        (each, period) for period in resource.periods for each in intervals_of(problem, period)
    ]
    usual = math.inf if resource.capacity is None else resource.capacity
    capacities = [(each, p.capacity) for each, p in periods if p.capacity is not None]
    # The highest price is the lowest of the negated ones.
    prices = [(each, -p.price) for each, p in periods if p.price is not None]
    step = float(time.step)
    capacity = _lowest(usual, capacities, time)
    if resource.calendar:
        for period in closed_steps(openings_of(problem, resource.calendar), time):
            capacity[period] = 0.0
    return Resource(
        resource.name,
        tuple(capacity),
        tuple(0.0 - price * step for price in _lowest(-resource.price, prices, time)),
        resource.calendar,
    )


def _lowest(usual: float, others: Sequence[tuple[Interval, float]], time: Time) -> list[float]:
    """For each step, the lowest value that holds at any moment of it."""
    values = np.full(time.periods, float(usual))
    for covered in _merged(interval for interval, _ in others):
        values[_clipped(time.up(covered.from_), time.down(covered.to), time)] = math.inf
    for interval, value in others:
        steps = _touched(interval, time)
        values[steps] = np.minimum(values[steps], value)
    return [float(value) for value in values]


def _merged(intervals: Iterable[Interval]) -> list[Interval]:
    merged: list[tuple[Fraction, Fraction]] = []
    for start, end in sorted((interval.from_, interval.to) for interval in intervals):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return [Interval(start, end) for start, end in merged]


def _touched(interval: Interval, time: Time) -> slice:
    if interval.from_ == interval.to:
        return slice(0, 0)
    return _clipped(time.down(interval.from_), time.up(interval.to), time)


def _clipped(first: int, last: int, time: Time) -> slice:
    return slice(min(max(first, 0), time.periods), min(max(last, 0), time.periods))
