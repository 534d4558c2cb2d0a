"""Where a forecast looks closely: at its start, at the horizon, and where something is due."""

from __future__ import annotations

from batchwright.plant.model import Plant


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
    for resource in plant.resources.values():
        terms = list(zip(resource.capacity, resource.price, strict=True))
        points |= {point for point in range(1, plant.periods) if terms[point] != terms[point - 1]}
    return points


def _spread(points: list[int], most: int) -> set[int]:
    """More of the early ones."""
    if len(points) <= most:
        return set(points)
    return {points[int((index / most) ** 1.5 * len(points))] for index in range(most)}
