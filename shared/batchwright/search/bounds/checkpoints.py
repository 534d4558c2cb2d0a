"""Choosing the checkpoints of a relaxation: both ends of the horizon, and where things happen."""

from __future__ import annotations

from typing import TypeVar

from batchwright.plant.model import Plant

_Value = TypeVar("_Value")


def checkpoints(plant: Plant, first: int, *, dense: int, events: int) -> set[int]:
    """`dense` points at either end, then ever fewer, and up to `events` where things happen."""
    points = {first, plant.periods}
    distance = 0
    while distance < plant.periods - first:
        points |= {first + distance, plant.periods - distance}
        distance += 1 if distance < dense else max(distance - dense, 2, dense // 2) * 2
    return points | _spread(sorted(point for point in _events(plant) if point > first), events)


def _events(plant: Plant) -> set[int]:
    points = {order.due for order in plant.orders.values()}
    points |= {order.earliest - 1 for order in plant.orders.values() if order.earliest < order.due}
    points |= {point - 1 for material in plant.materials.values() for point in material.receipts}
    for material in plant.materials.values():
        points |= {material.purchases_from - 1, *(last for last, _ in material.expiring)}
    for resource in plant.resources.values():
        terms = list(zip(resource.capacity, resource.price, strict=True))
        points |= {point for point in range(1, plant.periods) if terms[point] != terms[point - 1]}
    return {point for point in points if point <= plant.periods}


def _spread(points: list[int], most: int) -> set[int]:
    """Up to `most` of the points, with more of the early ones."""
    if len(points) <= most:
        return set(points)
    return {points[int((index / most) ** 1.5 * len(points))] for index in range(most)}


def due_dates(plant: Plant, most: int) -> list[int]:
    """Up to `most` of the points before the horizon at which orders are due, evenly chosen."""
    dues = sorted({plant.periods, *(order.due for order in plant.orders.values())}, reverse=True)
    return sorted(evenly(dues, most + 1)[1:])


def evenly(values: list[_Value], most: int) -> list[_Value]:
    """Up to `most` of the values at even steps, the first among them."""
    count = min(most, len(values))
    return [values[index * len(values) // count] for index in range(count)]
