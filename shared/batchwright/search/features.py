"""The features that a plant uses, by which a search method says what it supports.

Every field of `plant.model` is in `FIELDS`, and a test holds that. So a rule that is added later is
refused by each constructor that builds no model, until someone decides that it can cope.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from typing import Any, NamedTuple

from batchwright.plant import model
from batchwright.plant.model import Plant


class Feature(Enum):
    """Something that only some plants have. The value is its name in the log."""

    MONEY_OBJECTIVE = "an objective in money"
    PRODUCTION_OBJECTIVE = "the production objective"
    MAKESPAN_OBJECTIVE = "the makespan objective"
    COUNTING_OBJECTIVE = "an objective that counts batches or changeovers"
    LATENESS_OBJECTIVE = "the lateness objective"

    INTERMEDIATES = "intermediates"
    BY_PRODUCTS = "by-products"
    TIMED_FLOWS = "flows in the course of a batch"
    FIXED_AMOUNTS = "flows of a fixed amount"
    ALTERNATIVE_MODES = "several ways to make a material"
    UNIT_COPIES = "units with a count"
    WAITING = "waiting in the unit"
    DOWNTIME = "downtime"
    CLOSED_TIME = "units with a calendar"
    PAUSES = "batches that pause or run on through closed time"
    DURATION_BY_SIZE = "durations that depend on size"
    BATCH_MULTIPLES = "batch multiples"
    DELAYS = "outputs that arrive after a delay"

    CHANGEOVERS = "changeovers"
    CLEANING_FLOWS = "cleanings that draw or put out material"
    QUALITY_RUNS = "quality runs"
    PERIODIC_CLEANING = "a cleaning every so many batches"

    FINITE_STORAGE = "finite storage"
    SAFETY_STOCK = "a minimum stock"
    SAFETY_COSTS = "safety stock at a cost"
    SHELF_LIFE = "shelf life"
    WASTE = "waste"
    FINAL_MINIMUM = "a least final stock"
    FINAL_MAXIMUM = "a greatest final stock"
    STOCK_VALUE = "a price on final stock"
    HOLDING_COSTS = "holding costs"
    PURCHASES = "purchases"
    LEAD_TIMES = "lead times"
    LEAST_PURCHASES = "least purchases"
    RECEIPTS = "receipts"
    TANKS = "tanks"

    RESOURCES = "crews or utilities"
    RESOURCE_CALENDARS = "crews or utilities that vary in time"
    TIMED_USES = "crews or utilities for part of a batch"

    FIRM_ORDERS = "firm orders"
    FLEXIBLE_ORDERS = "orders that may fall short"
    LATE_ORDERS = "orders that may be late"
    COMPLETE_ORDERS = "orders that ship complete"

    PINS = "pinned batches"
    FROZEN_START = "a frozen start"
    REPLAN = "a replan's past"


# What the general constructor has been taught. A plant with any other feature falls to the rolling
# horizon, which is right for every rule but slow on a fine grid.
DISPATCHED = frozenset(
    {
        *(Feature.MONEY_OBJECTIVE, Feature.PRODUCTION_OBJECTIVE, Feature.MAKESPAN_OBJECTIVE),
        *(Feature.COUNTING_OBJECTIVE, Feature.LATENESS_OBJECTIVE, Feature.INTERMEDIATES),
        *(Feature.BY_PRODUCTS, Feature.TIMED_FLOWS, Feature.FIXED_AMOUNTS),
        *(Feature.ALTERNATIVE_MODES, Feature.UNIT_COPIES, Feature.WAITING, Feature.DOWNTIME),
        *(Feature.CLOSED_TIME, Feature.PAUSES, Feature.DURATION_BY_SIZE, Feature.BATCH_MULTIPLES),
        *(Feature.DELAYS, Feature.CHANGEOVERS, Feature.CLEANING_FLOWS, Feature.QUALITY_RUNS),
        *(Feature.PERIODIC_CLEANING, Feature.FINITE_STORAGE, Feature.SAFETY_STOCK),
        *(Feature.SAFETY_COSTS, Feature.SHELF_LIFE, Feature.WASTE, Feature.FINAL_MINIMUM),
        *(Feature.FINAL_MAXIMUM, Feature.STOCK_VALUE, Feature.HOLDING_COSTS, Feature.PURCHASES),
        *(Feature.LEAD_TIMES, Feature.LEAST_PURCHASES, Feature.RECEIPTS, Feature.TANKS),
        *(Feature.RESOURCES, Feature.RESOURCE_CALENDARS, Feature.TIMED_USES, Feature.FIRM_ORDERS),
        *(Feature.FLEXIBLE_ORDERS, Feature.LATE_ORDERS, Feature.COMPLETE_ORDERS, Feature.PINS),
        *(Feature.FROZEN_START, Feature.REPLAN),
    }
)


class Sign(NamedTuple):
    """A field shows this feature if the test holds for its object. With no test: if it is set."""

    feature: Feature
    test: Callable[[Any], bool] | None = None


def _objective(feature: Feature, *names: str) -> Sign:
    return Sign(feature, lambda plant: plant.objective in names)


def _has_intermediates(plant: Plant) -> bool:
    made = {flow.material for mode in plant.modes for flow in mode.outputs}
    return any(flow.material in made for mode in plant.modes for flow in mode.inputs)


def _has_alternative_modes(plant: Plant) -> bool:
    makers = Counter(flow.material for mode in plant.modes for flow in mode.outputs)
    return any(count > 1 for count in makers.values())


def _all(signs: list[Sign], *fields: str) -> dict[str, list[Sign]]:
    return dict.fromkeys(fields, signs)


ALWAYS: list[Sign] = []  # every method must cope with the field

FIELDS: dict[type, dict[str, list[Sign]]] = {
    model.Flow: {
        **_all(ALWAYS, "material", "fraction"),
        "amount": [Sign(Feature.FIXED_AMOUNTS)],
        "at": [Sign(Feature.TIMED_FLOWS)],
        "delay": [Sign(Feature.DELAYS)],
    },
    model.Use: {
        **_all([Sign(Feature.RESOURCES)], "resource", "amount", "per_size"),
        **_all([Sign(Feature.TIMED_USES)], "at", "duration"),
    },
    model.Mode: {
        **_all(ALWAYS, "task", "unit", "duration", "min_batch", "max_batch", "inputs"),
        **_all(ALWAYS, "fixed_cost", "variable_cost"),
        "max_wait": [Sign(Feature.WAITING)],
        "when_closed": [Sign(Feature.PAUSES, lambda mode: mode.when_closed != "never")],
        "lengths": [Sign(Feature.DURATION_BY_SIZE)],
        "batch_multiple": [Sign(Feature.BATCH_MULTIPLES)],
        "outputs": [Sign(Feature.BY_PRODUCTS, lambda mode: len(mode.outputs) > 1)],
        "uses": [Sign(Feature.RESOURCES)],
    },
    model.Cleaning: {
        **_all([Sign(Feature.CHANGEOVERS)], "name", "duration", "cost"),
        **_all([Sign(Feature.CLEANING_FLOWS)], "inputs", "outputs"),
        "uses": [Sign(Feature.RESOURCES)],
    },
    model.Quality: _all([Sign(Feature.QUALITY_RUNS)], "batches", "volume", "hold", "residue"),
    model.Change: {
        "cleanings": [Sign(Feature.CHANGEOVERS)],
        "quality": [Sign(Feature.QUALITY_RUNS)],
    },
    model.CleanEvery: _all([Sign(Feature.PERIODIC_CLEANING)], "batches", "cleaning", "since"),
    model.Outset: _all([Sign(Feature.REPLAN)], "last_task", "free_from", "since"),
    model.Unit: {
        **_all(ALWAYS, "name", "calendar", "modes"),
        **_all([Sign(Feature.CHANGEOVERS)], "last_task", "changes"),
        "count": [Sign(Feature.UNIT_COPIES, lambda unit: unit.count > 1)],
        "down": [Sign(Feature.DOWNTIME)],
        "closed": [Sign(Feature.CLOSED_TIME)],
        "outsets": [Sign(Feature.REPLAN)],
        "clean_every": [Sign(Feature.PERIODIC_CLEANING)],
    },
    model.Material: {
        **_all(ALWAYS, "name", "initial"),
        "capacity": [Sign(Feature.FINITE_STORAGE, lambda m: m.capacity < math.inf)],
        "minimum": [Sign(Feature.SAFETY_STOCK)],
        "final_min": [Sign(Feature.FINAL_MINIMUM, lambda m: m.final_min > m.minimum)],
        "final_max": [Sign(Feature.FINAL_MAXIMUM, lambda m: m.final_max < math.inf)],
        "price": [Sign(Feature.STOCK_VALUE)],
        "holding_cost": [Sign(Feature.HOLDING_COSTS)],
        "purchase_price": [Sign(Feature.PURCHASES, lambda m: m.purchase_price is not None)],
        "receipts": [Sign(Feature.RECEIPTS)],
        **_all(
            [Sign(Feature.SHELF_LIFE, lambda m: m.shelf_life is not None)], "shelf_life", "expiring"
        ),
        "waste_cost": [Sign(Feature.WASTE, lambda m: m.waste_cost is not None)],
        **_all([Sign(Feature.SAFETY_COSTS)], "safety_stock", "safety_cost"),
        **_all(
            [Sign(Feature.LEAD_TIMES, lambda m: m.lead_time > 0)], "lead_time", "purchases_from"
        ),
        "min_purchase": [Sign(Feature.LEAST_PURCHASES)],
    },
    model.Resource: {
        **_all([Sign(Feature.RESOURCES)], "name", "calendar"),
        "capacity": [Sign(Feature.RESOURCE_CALENDARS, lambda r: len(set(r.capacity)) > 1)],
        "price": [Sign(Feature.RESOURCE_CALENDARS, lambda r: len(set(r.price)) > 1)],
    },
    model.Order: {
        **_all(
            [
                Sign(Feature.FIRM_ORDERS, lambda order: order.required),
                Sign(Feature.FLEXIBLE_ORDERS, lambda order: not order.required),
            ],
            *("name", "material", "amount", "earliest", "due", "price"),
            *("short_cost", "required", "optional"),
        ),
        **_all([Sign(Feature.LATE_ORDERS, lambda o: o.latest > o.due)], "latest", "late_cost"),
        "complete": [Sign(Feature.COMPLETE_ORDERS)],
    },
    model.Tank: _all(
        [Sign(Feature.TANKS)], "name", "capacity", "materials", "fed_by", "feeds", "holds"
    ),
    model.Pin: _all([Sign(Feature.PINS)], "unit", "copy", "task", "start", "size", "end"),
    model.FixedFlow: _all([Sign(Feature.REPLAN)], "unit", "material", "at", "amount", "release"),
    model.Past: _all([Sign(Feature.REPLAN)], "now", "schedule", "move_cost"),
    model.Plant: {
        **_all(ALWAYS, "periods", "step", "materials", "resources", "orders", "tanks", "pins"),
        "objective": [
            _objective(Feature.MONEY_OBJECTIVE, "profit", "cost"),
            _objective(Feature.PRODUCTION_OBJECTIVE, "production"),
            _objective(Feature.MAKESPAN_OBJECTIVE, "makespan"),
            _objective(Feature.COUNTING_OBJECTIVE, "batches", "changeover_cost", "changeover_time"),
            _objective(Feature.LATENESS_OBJECTIVE, "lateness"),
        ],
        "units": [
            Sign(Feature.INTERMEDIATES, _has_intermediates),
            Sign(Feature.ALTERNATIVE_MODES, _has_alternative_modes),
        ],
        "frozen_until": [Sign(Feature.FROZEN_START)],
        **_all([Sign(Feature.REPLAN)], "past", "under_way"),
    },
}


def features_of(plant: Plant) -> frozenset[Feature]:
    """The features that the plant uses."""
    return frozenset(
        feature
        for part in _parts(plant)
        for name, signs in FIELDS[type(part)].items()
        for feature, test in signs
        if (test(part) if test else getattr(part, name))
    )


def in_words(features: Iterable[Feature]) -> str:
    """The features as a list for the log, always in the same order."""
    chosen = set(features)
    return ", ".join(feature.value for feature in Feature if feature in chosen)


def _parts(plant: Plant) -> Iterator[object]:
    """The plant, and every object of `plant.model` in it."""
    yield from (plant, *plant.pins, *([plant.past] if plant.past else []))
    for named in (plant.materials, plant.units, plant.resources, plant.orders, plant.tanks):
        yield from named.values()
    changes = {change for unit in plant.units.values() for change in unit.changes.values()}
    yield from changes
    yield from (change.quality for change in changes if change.quality)
    recipes: list[model.Mode | model.Cleaning] = [*plant.modes]
    recipes += [cleaning for unit in plant.units.values() for cleaning in unit.cleanings]
    for recipe in recipes:
        yield from (recipe, *recipe.inputs, *recipe.outputs, *recipe.uses)
