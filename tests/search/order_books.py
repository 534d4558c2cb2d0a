"""Small random plants in which orders force setups, whole batches and lead times."""

from random import Random

OBJECTIVES = ["profit", "profit", "cost", "cost", "makespan", "makespan", "makespan"]
OBJECTIVES += ["changeover_cost", "changeover_time", "batches"]


def order_book(seed):
    """Two or three products of one or two stages, on units with shifts and uneven changeovers."""
    dice = Random(seed)
    horizon, products = dice.randint(9, 13), "ABC"[: dice.choice([2, 3, 3])]
    units = [_unit(dice, name, horizon) for name in "UV"]
    materials = [{"name": "Raw", "purchase_price": 1}, {"name": "Shared"}]
    tasks = [_task(dice, "Base", "Raw", "Shared")]
    for name in products:
        materials.append({"name": name, **_stock(dice)})
        source = dice.choice(["Raw", "Shared", f"Mid{name}"])
        tasks.append(_task(dice, f"Make{name}", source, name))
        if source.startswith("Mid"):
            materials.append({"name": source, **_stock(dice)})
            tasks.append(_task(dice, f"Start{name}", "Raw", source))
    if dice.random() < 0.25:  # a by-product, a second route or a recycle
        extra = {"material": dice.choice(materials[1:])["name"], "at": dice.choice([0, 1])}
        task = dice.choice(tasks)
        if extra["material"] != task["outputs"][0]["material"]:
            task["outputs"].append(extra | dice.choice([{"fraction": 0.3}, {"amount": 2}]))
    names = [task["name"] for task in tasks]
    for unit in units:
        unit |= {"last_task": dice.choice(names)} if dice.random() < 0.4 else {}
    pinned, mode = [], dice.choice(tasks[-1]["runs_on"])
    if dice.random() < 0.2:
        start = dice.choice([-1, 0, 3])
        pinned.append({"unit": mode["unit"], "task": names[-1], "start": start, "size": 6})
    peak = {"from": dice.randint(0, 3), "to": horizon - dice.randint(0, 3), "price": 3}
    return {
        "time": {"horizon": horizon, "step": 1},
        "objective": dice.choice(OBJECTIVES),
        "materials": materials,
        "units": units,
        "tasks": tasks,
        "resources": [{"name": "Crew", "capacity": dice.choice([3, 5]), "periods": [peak]}],
        "changeovers": _rules(dice, [*names, *(task["family"] for task in tasks)]),
        "orders": [
            _order(dice, f"O{n}", products[n % len(products)], horizon)
            for n in range(dice.randint(2, 4))
        ],
        "pinned": pinned,
    }


def _unit(dice, name, horizon):
    stops = dice.sample(range(horizon), dice.choice([0, 0, 1, 2]))
    downtime = [{"from": stop, "to": stop + 1} for stop in stops]
    return {"name": name, "count": dice.choice([1, 1, 1, 2]), "downtime": downtime}


def _stock(dice):
    return {
        "initial": dice.choice([0, 0, 0, 3]),
        "holding_cost": dice.choice([0, 0.2, 1]),
        "final_min": dice.choice([0, 0, 0, 0, 0, 2]),
    }


def _task(dice, name, source, product):
    return {
        "name": name,
        "family": dice.choice("FG"),
        "inputs": [{"material": source, "fraction": 1, "at": dice.choice([0, 0, 0, 0, 1])}],
        "outputs": [{"material": product, "fraction": dice.choice([1, 1, 0.8])}],
        "uses": [{"resource": "Crew", "amount": 2}] * (dice.random() < 0.4),
        "runs_on": [
            {
                "unit": unit,
                "duration": dice.choice([1, 1, 2]),
                "min_batch": dice.choice([0, 2, 2, 6]),
                "max_batch": dice.choice([6, 10]),
                "fixed_cost": dice.choice([0, 4]),
                "max_wait": dice.choice([0, 0, 0, 0, 2]),
            }
            for unit in dice.choice(["U", "V", "U", "V", "UV"])
        ],
    }


def _rules(dice, names):
    rules = [{"from": "*", "to": "*", "duration": dice.choice([0, 1]), "cost": 6}]
    for _ in range(dice.randint(0, 3)):
        pair = {side: dice.choice(names) for side in ("from", "to")}
        ways = [{"duration": 2, "cost": 20}, {"duration": 0}, {"cost": 1}, {"forbidden": True}]
        if pair["from"] != pair["to"]:
            ways.append({"duration": 2, "cost": 9, "quality": {"batches": 2}})
        rules.append(pair | dice.choice(ways))
    return rules


def _order(dice, name, material, horizon):
    due = dice.randint(4, horizon)
    return {
        "name": name,
        "material": material,
        "amount": dice.choice([3, 6, 7, 11]),
        "due": due,
        "earliest": dice.choice([0, due - 2, due]),
        "price": 12,
        **dice.choice([{"late_cost": 1}, {"late_cost": 0.3, "short_cost": 4}, {"short_cost": 9}]),
    }
