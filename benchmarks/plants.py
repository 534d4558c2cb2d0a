"""The listed instances, and variants of them with another horizon or order book."""

import json
from pathlib import Path
from random import Random

ROOT = Path(__file__).resolve().parent.parent
INSTANCES = ROOT / "tests" / "instances"
PUBLIC = ROOT.parent / "shared" / "instances" / "public"  # other people's data, read when present


def listed(name):
    return json.loads((INSTANCES / f"{name}.json").read_text())


def kondili(case, horizon, *, run=None, tanks=1.0):
    """`run` is the length of a quality run, and `tanks` scales the storage."""
    plant = listed(f"scale/kondili-300-{case}")
    plant["time"]["horizon"] = horizon
    for rule in plant.get("changeovers", []) if run else ():
        rule["quality"] = {"batches": run}
    for material in plant["materials"]:
        if "capacity" in material:
            material["capacity"] *= tanks
    return plant


def kondili_to_order(horizon, objective, *, load=0.8, orders=1):
    """Firm orders, evenly spread, for `load` of what the plant could make."""
    plant = kondili("quality-tanks", horizon)
    plant["objective"] = objective
    for material in plant["materials"]:
        material.pop("price", None)
    for task in plant["tasks"]:
        for mode in task["runs_on"]:
            mode["fixed_cost"] = 10
    plant["orders"] = [
        {
            "name": f"{product}-{number}",
            "material": product,
            "amount": round(rate * load * horizon / orders),
            "earliest": 0,
            "due": 8 + (horizon - 8) * number // orders,
        }
        for product, rate in (("Product1", 12.8), ("Product2", 24.7))
        for number in range(1, orders + 1)
    ]
    return plant


def works(seed, *, horizon=168, orders=24, load=1.0):
    """The twelve-product works with another order book."""
    plant, random = listed("scale/works-12-week"), Random(seed)
    products = sorted({order["material"] for order in plant["orders"]})
    mean = 6.8 * load * horizon / orders
    plant["time"]["horizon"] = horizon
    plant["orders"] = [
        {
            "name": f"SO-{number}",
            "material": products[number % len(products)],
            "amount": round(mean * random.uniform(0.5, 1.5)),
            "due": 12 * random.randint(3, horizon // 12),
            "price": random.choice((150, 180, 220)),
            "late_cost": random.choice((1, 2)),
            "short_cost": 50,
        }
        for number in range(orders)
    ]
    return plant
