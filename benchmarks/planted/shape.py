"""The shape of a plant: every choice that makes it one kind of plant and not another."""

from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple, TypeVar

Choice = TypeVar("Choice")

FEWEST_BATCHES, MOST_BATCHES = 30, 600
STORED = ("unlimited", "finite")  # what is left over may stay
DIRECT = ("zero wait", "wait in unit")  # one batch goes straight into the next
TANKED = ("tanks", "piped tanks")


class Grid(NamedTuple):
    unit: str
    step: float
    per_day: int  # periods


GRIDS = {
    Grid("hour", 1, 24): 6,
    Grid("hour", 0.5, 48): 4,
    Grid("hour", 0.25, 96): 1,
    Grid("hour", 2, 12): 1,
    Grid("minute", 20, 72): 1,
    Grid("minute", 30, 48): 1,
    Grid("day", 0.125, 8): 1,
}
OBJECTIVES = {
    "profit": 8,
    "cost": 4,
    "makespan": 3,
    "production": 2,
    "changeover_cost": 2,
    "batches": 1,
}
LINKS = {
    "unlimited": 5,
    "finite": 5,
    "zero wait": 2,
    "wait in unit": 3,
    "tanks": 2,
    "piped tanks": 2,
}
# The chance of each. `Shape.features` keeps those that the rest of the shape has a place for.
FEATURES = {
    "multipurpose units": 0.2,
    "dedicated units": 0.3,
    "count": 0.25,
    "min batch": 0.5,
    "fixed batches": 0.2,
    "fed batches": 0.2,
    "timed outputs": 0.15,
    "by-product": 0.15,
    "recycle": 0.2,
    "shifts": 0.35,
    "maintenance": 0.2,
    "crew": 0.35,
    "tariff": 0.2,
    "purchases": 0.5,
    "receipts": 0.3,
    "initial stock": 0.25,
    "minimum stock": 0.15,
    "final limits": 0.15,
    "finite warehouse": 0.12,
    "holding costs": 0.35,
    "changeovers": 0.75,
    "named cleanings": 0.3,
    "quality runs": 0.5,
    "forbidden changes": 0.2,
    "last task": 0.25,
    "running batches": 0.2,
    "pins": 0.15,
    "frozen": 0.1,
    "windows": 0.6,
    "oversold": 0.3,
    "odd durations": 0.1,
}
# Half of the plants have none of these. The others have each with its chance, and one at least.
RULES = {
    "calendars": 0.45,
    "pauses": 0.3,
    "timed uses": 0.2,
    "durations by size": 0.3,
    "batch multiples": 0.2,
    "delays": 0.25,
    "periodic cleaning": 0.3,
    "shelf lives": 0.35,
    "waste": 0.2,
    "safety stock": 0.2,
    "lead times": 0.2,
    "least purchases": 0.15,
    "complete orders": 0.2,
}
NEEDS = {
    "pauses": {"calendars", "shifts"},
    "calendars": {"shifts"},
    "timed uses": {"crew"},
    "waste": {"shelf lives"},
    "lead times": {"purchases"},
    "least purchases": {"purchases"},
}


@dataclass(frozen=True)
class Shape:
    links: tuple[str, ...]  # the storage policy after each stage but the last
    network: str
    products: int
    batches: int  # about so many
    objective: str
    orders: str
    grid: Grid
    scale: float  # a batch is some 2 to 10 times this
    slack: float  # the share by which dates, supplies and storage exceed the planted need
    features: frozenset[str]

    @property
    def stages(self) -> int:
        return len(self.links) + 1

    def has(self, feature: str) -> bool:
        if feature not in FEATURES and feature not in RULES:
            raise KeyError(feature)
        return feature in self.features

    def kinds(self) -> tuple[str, ...]:
        """The groups that the plant belongs to, in a sweep's report."""
        return (
            f"objective: {self.objective}",
            f"orders: {self.orders}",
            f"stages: {self.stages}",
            f"network: {self.network}",
            *(f"link: {link}" for link in LINKS if link in self.links),
            f"slack: {self.slack:.0%}",
            f"scale: {self.scale:g}",
            *(feature for feature in (*FEATURES, *RULES) if feature in self.features),
        )


def pick(random: Random, weights: dict[Choice, int]) -> Choice:
    return random.choices(list(weights), list(weights.values()))[0]


def rounded(amount: float, digits: int = 3) -> float:
    """To significant digits, as a person would write it."""
    return float(f"{amount:.{digits}g}")


def roll_shape(random: Random) -> Shape:
    links = tuple(pick(random, LINKS) for _ in range(pick(random, {0: 2, 1: 4, 2: 4, 3: 2})))
    objective = pick(random, OBJECTIVES)
    priced = objective in ("profit", "cost")
    books = {"firm": 3, "late": 2, "none": 2 if objective in ("profit", "production") else 1}
    orders = pick(
        random, books | ({"optional": 2, "late or short": 4, "mixed": 3} if priced else {})
    )
    features = {feature for feature, chance in FEATURES.items() if random.random() < chance}
    if objective == "changeover_cost":
        features.add("changeovers")
    if "changeovers" not in features:
        features -= {"named cleanings", "quality runs", "forbidden changes", "last task"}
    if orders not in ("optional", "late or short", "mixed"):
        features.discard("oversold")
    if orders == "none":
        features.discard("windows")
    if not any(link in STORED for link in links):
        features.discard("multipurpose units")
    if "fixed batches" in features:
        features.discard("min batch")
    networks = {"serial": 3, "divergent": 3, "convergent": 2, "mixed": 2}
    batches = round(FEWEST_BATCHES * (MOST_BATCHES / FEWEST_BATCHES) ** random.random())
    return Shape(
        links=links,
        network=pick(random, networks) if links else "serial",
        products=random.randint(2, max(3, min(24, batches // (4 * len(links) + 4)))),
        batches=batches,
        objective=objective,
        orders=orders,
        grid=pick(random, GRIDS),
        scale=pick(random, {0.01: 1, 1: 4, 25: 2, 1000: 2}),
        slack=pick(random, {0.02: 2, 0.1: 3, 0.25: 3, 0.5: 1}),
        features=frozenset(features),
    )


def with_rules(shape: Shape, random: Random) -> Shape:
    """The shape with some of `RULES`, and perhaps the objective lateness or changeover_time."""
    objective = pick(random, {shape.objective: 14, "lateness": 5, "changeover_time": 1})
    rules = {rule for rule, chance in RULES.items() if random.random() < chance} or {"calendars"}
    features = set(shape.features).union(rules, *(NEEDS.get(rule, ()) for rule in rules))
    orders = shape.orders
    if objective != shape.objective:
        orders = "priorities" if objective == "lateness" else "firm"
        features.discard("oversold")
    if objective == "changeover_time":
        features.add("changeovers")
    if objective not in ("profit", "cost"):
        features.discard("safety stock")
    if orders == "none":
        features.discard("complete orders")
    return replace(shape, objective=objective, orders=orders, features=frozenset(features))
