"""What a problem insists on. With all of it waived, doing nothing is a schedule."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from batchwright.explain.case import Case
from batchwright.explain.demands import order_words
from batchwright.explain.restrictions import shelf_life_words
from batchwright.plant.model import Pin, Plant
from batchwright.problem.wording import number

# Each limit on a stock: its value when waived, and its words.
LEVELS = {
    "capacity": (math.inf, "the capacity of {name} is {value}"),
    "minimum": (0.0, "the stock of {name} may not fall below {value}"),
    "final_max": (math.inf, "the plant must end with at most {value} of {name}"),
    "final_min": (0.0, "the plant must end with {value} of {name}"),
}


class Requirement(NamedTuple):
    """One thing that a problem insists on, with its place in the document."""

    kind: str  # pin, order, shelf_life, or one of LEVELS
    name: str
    path: str
    words: str
    pin: Pin | None = None


def requirements(case: Case) -> list[Requirement]:
    """All requirements, the firmest first: of those that clash, the last is the one to change."""
    found = [
        Requirement("pin", pin.task, path, f"a batch of {case.pin(pin)} is pinned", pin)
        for path, pin in case.pins
    ]
    for name, material in case.plant.materials.items():
        if material.shelf_life is not None:
            path = f"{case.path('materials', name)}/shelf_life"
            found.append(Requirement("shelf_life", name, path, shelf_life_words(case, name)))
    for key, (waived, words) in LEVELS.items():
        for name, material in case.plant.materials.items():
            if (value := getattr(material, key)) != waived:
                path = f"{case.path('materials', name)}/{key}"
                found.append(
                    Requirement(key, name, path, words.format(name=name, value=number(value)))
                )
    for name, order in case.plant.orders.items():
        if order.required and order.amount:
            found.append(
                Requirement("order", name, case.path("orders", name), order_words(case, order))
            )
    return found


def waive(plant: Plant, waived: Iterable[Requirement]) -> Plant:
    """The plant without these requirements."""
    materials, orders, pins = dict(plant.materials), dict(plant.orders), list(plant.pins)
    for kind, name, _, _, pin in waived:
        if pin:
            pins.remove(pin)
        elif kind == "order":
            orders[name] = replace(orders[name], required=False)
        elif kind == "shelf_life":
            materials[name] = replace(materials[name], shelf_life=None, expiring=())
        else:
            level: dict[str, Any] = {kind: LEVELS[kind][0]}
            materials[name] = replace(materials[name], **level)
    return replace(plant, materials=materials, orders=orders, pins=tuple(pins))
