"""What is dated in a plant, and the steady plant that is left without it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from batchwright.plant.model import Plant, Resource
from batchwright.search.features import Feature

DATED = frozenset(
    {
        *(Feature.DOWNTIME, Feature.PINS, Feature.FROZEN_START, Feature.RESOURCE_CALENDARS),
        *(Feature.FIRM_ORDERS, Feature.FLEXIBLE_ORDERS, Feature.LATE_ORDERS),
        *(Feature.RECEIPTS, Feature.FINAL_MINIMUM, Feature.FINAL_MAXIMUM),
    }
)


def steady(plant: Plant) -> Plant:
    """The plant without its dated features, so that every period is like the next."""
    resources = {}
    for name, resource in plant.resources.items():
        capacity, price = _usual(resource)
        resources[name] = Resource(name, (capacity,) * plant.periods, (price,) * plant.periods)
    return replace(
        plant,
        units={name: replace(unit, down=frozenset()) for name, unit in plant.units.items()},
        materials={
            name: replace(material, receipts={}, final_min=0.0, final_max=math.inf)
            for name, material in plant.materials.items()
        },
        resources=resources,
        orders={},
        pins=(),
        frozen_until=0,
    )


def dated_spans(plant: Plant, margin: int) -> list[range]:
    """The spans of time within `margin` periods of something dated. Those that touch are joined."""
    spans: list[range] = []
    for point in sorted(set(_dated_points(plant))):
        first, last = max(point - margin, 0), min(point + margin + 1, plant.periods)
        if spans and first <= spans[-1].stop:
            first = spans.pop().start
        spans.append(range(first, last))
    return spans


def _dated_points(plant: Plant) -> Iterator[int]:
    yield from range(plant.frozen_until)
    yield from (order.due for order in plant.orders.values())
    for pin in plant.pins:
        end = pin.end or pin.start + plant.units[pin.unit].modes[pin.task].duration
        yield from range(max(pin.start, 0), max(end, 1))
    for unit in plant.units.values():
        yield from unit.down
    for material in plant.materials.values():
        yield from material.receipts
        if material.final_min > material.minimum or material.final_max < math.inf:
            yield plant.periods
    for resource in plant.resources.values():
        usual = _usual(resource)
        terms = zip(resource.capacity, resource.price, strict=True)
        yield from (period for period, these in enumerate(terms) if these != usual)


def _usual(resource: Resource) -> tuple[float, float]:
    """The capacity and price of most periods."""
    return Counter(zip(resource.capacity, resource.price, strict=True)).most_common(1)[0][0]
