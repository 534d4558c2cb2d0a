"""A made-up three-stage factory of any size, for measuring how a solve grows with it."""

import math
from random import Random
from typing import Any

JSON = dict[str, Any]
FAMILIES = ("light", "medium", "dark")
PACKS = {"pail": 1400, "drum": 1000}  # the price of a tonne


def factory(size: int, seed: int = 0) -> JSON:
    """12 products and 30 orders for each step of `size`, on two shifts with one crew.

    A larger factory has more lines and a longer horizon, so that its load stays the same. Each task
    runs on two neighbouring lines, so the plant does not fall into parts.
    """
    random = Random(seed)
    lines = math.ceil(size**0.7)
    horizon = 24 * round(12 * size / lines)
    nights = [{"from": max(0, t - 2), "to": min(horizon, t + 6)} for t in range(0, horizon + 1, 24)]
    units = {
        kind: [f"{kind}{number + 1}" for number in range(per_line * lines)]
        for kind, per_line in (("Mill", 1), ("Mixer", 2), ("Filler", 1))
    }
    materials: list[JSON] = [
        {"name": "Binder", "purchase_price": 250},
        {"name": "Powder", "purchase_price": 400},
    ]
    tasks, products = [], {}
    for number in range(6 * size):
        name, family = f"C{number + 1:03}", FAMILIES[number // lines % len(FAMILIES)]
        line, base, bulk = number % lines, f"{name}-base", f"{name}-bulk"
        materials += [{"name": base, "capacity": 4}, {"name": bulk, "capacity": 6}]
        mills = _modes(units["Mill"], line, 2, duration=random.choice((2, 2.5, 3)), size=3)
        mixers = _modes(units["Mixer"], 2 * line, 4, duration=random.choice((4, 5)), size=5, wait=2)
        tasks += [
            _task(f"Mill-{name}", family, {"Binder": 0.5, "Powder": 0.5}, base, mills, crew=1),
            _task(f"Mix-{name}", family, {base: 0.4, "Binder": 0.6}, bulk, mixers, crew=0),
        ]
        for pack, price in PACKS.items():
            product = f"{name}-{pack}"
            products[product] = price
            materials.append({"name": product, "holding_cost": 0.1})
            fillers = _modes(units["Filler"], line, 2, duration=1, size=2)
            tasks.append(_task(f"Fill-{product}", family, {bulk: 1}, product, fillers, crew=1))
    names = list(products)
    wanted = names + random.choices(names, k=30 * size - len(names))
    return {
        "name": f"Factory, {len(products)} products",
        "time": {"horizon": horizon, "step": 0.5},
        "materials": materials,
        "units": [{"name": name, "downtime": nights} for names in units.values() for name in names],
        "tasks": tasks,
        "resources": [{"name": "Operators", "capacity": math.ceil(1.7 * lines)}],
        "changeovers": [
            {"from": "*", "to": "*", "duration": 0.5, "cost": 60},
            {"from": "*", "to": "*", "units": units["Mixer"], "duration": 1, "cost": 120}
            | {"quality": {"batches": 2}},
            {"from": "dark", "to": "light", "duration": 2, "cost": 300},
        ],
        "orders": [
            _order(f"SO-{number}", product, products[product], horizon, random)
            for number, product in enumerate(wanted, 1)
        ],
    }


def _modes(
    units: list[str], first: int, count: int, *, duration: float, size: float, wait: float = 0
) -> list[JSON]:
    sizes = {"min_batch": size / 4, "max_batch": size}
    return [
        {"unit": unit, "duration": duration, **sizes, "fixed_cost": 15 * size, "max_wait": wait}
        for unit in (units[first:] + units[:first])[:count]
    ]


def _task(
    name: str, family: str, inputs: dict[str, float], output: str, modes: list[JSON], crew: int
) -> JSON:
    return {
        "name": name,
        "family": family,
        "inputs": [{"material": material, "fraction": share} for material, share in inputs.items()],
        "outputs": [{"material": output, "fraction": 1}],
        "uses": [{"resource": "Operators", "amount": crew}] if crew else [],
        "runs_on": modes,
    }


def _order(name: str, product: str, price: float, horizon: int, random: Random) -> JSON:
    due = 24 * random.randint(2, horizon // 24) - 2
    return {
        "name": name,
        "material": product,
        "amount": round(random.uniform(3, 10), 1),
        "due": due,
        "earliest": max(0, due - 72),
        "price": price,
        "late_cost": price / 250,
        "short_cost": price / 4,
    }
