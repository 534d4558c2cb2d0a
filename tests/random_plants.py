"""Tiny random problems, as documents. The same seed always gives the same one.

Amounts are round and times are whole steps, so that limits bind and ties are common.
"""

import copy
from random import Random

from tests.random_rules import RULES

OBJECTIVES = ["profit"] * 6 + ["cost", "production", "makespan", "batches", "changeover_cost"]


def random_plant(seed, rules=()):
    """Any feature of a problem, in any mixture. Most are feasible.

    `rules` adds those of `RULES` that it names, or with True a random mixture of them all.
    """
    document, dice = _Dice(seed).plant(), _Dice(f"rules {seed}")
    if rules is True:
        share = dice.choice([0.2, 0.4, 0.7])
        rules = [name for name in RULES if dice.chance(share)]
    for name in rules:
        RULES[name](document, dice)
    return document


def random_replan(document, schedule, seed):
    """`document` disturbed at a random time, with `schedule` on its grid as the old plan."""
    dice, changed = _Dice(seed), copy.deepcopy(document)
    now = dice.randint(0, document["time"]["horizon"])
    changed["time"]["horizon"] += dice.choice([0, 0, 1, 2])
    if dice.chance(0.4):
        rush = {"name": "Rush", "material": dice.choice(["P", "Q"]), "amount": 20, "price": 30}
        changed["orders"].append({**rush, "earliest": now, "short_cost": 5})
    if dice.chance(0.3):
        start = now + dice.randint(0, 2)
        dice.choice(changed["units"]).setdefault("downtime", []).append(_span(start, 1))
    move_cost = dice.choice([0, 0, 3, 50])
    changed["replan"] = {"now": now, "move_cost": move_cost, "schedule": tables_of(schedule)}
    return changed


def tables_of(schedule):
    """A schedule on a grid of 1, as the tables of a result."""
    renamed = {"from_task": "from", "to_task": "to"}
    return {
        table: [{renamed.get(key, key): value for key, value in r._asdict().items()} for r in rows]
        for table, rows in vars(schedule).items()
    }


def _span(start, length):
    return {"from": start, "to": start + length}


class _Dice(Random):
    def chance(self, probability):
        return self.random() < probability

    def some(self, **options):
        """Each key is present with its probability, and then has one of its values."""
        return {
            key: self.choice(values)
            for key, (probability, *values) in options.items()
            if self.chance(probability)
        }

    def subset(self, names):
        return self.sample(names, self.randint(1, len(names)))

    def plant(self):
        self.horizon = self.randint(4, 7)
        self.units = ["U", "V"][: self.choice([1, 1, 2])]
        self.names = ["A", "B", "C"][: self.choice([2, 3, 3])]
        materials, tasks = self.materials(), [self.task(name) for name in self.names]
        units = [self.unit(name) for name in self.units]
        return {
            "time": {"horizon": self.horizon, "step": 1},
            "materials": materials,
            "units": units,
            "tasks": tasks,
            "resources": [self.crew()],
            "cleanings": [self.cleaning(name) for name in ("Rinse", "Steam")],
            "changeovers": [self.rule(tasks) for _ in range(self.choice([0, 2, 3, 3, 4, 5]))],
            "orders": [self.order(f"O{n}") for n in range(self.choice([0, 1, 2, 2]))],
            "receipts": [self.receipt() for _ in range(self.choice([0, 0, 1]))],
            "tanks": [self.tank(name, materials) for name in ("T1", "T2") if self.chance(0.25)],
            "pinned": [
                self.pin(tasks, units) for _ in range(self.choice([0, 0, 0, 0, 0, 1, 1, 2]))
            ],
            "objective": self.choice(OBJECTIVES),
            **self.some(frozen_until=(0.15, 1, 2)),
        }

    def materials(self):
        feed = self.choice(
            [{"initial": 200}, {"purchase_price": 1}, {"initial": 60, "minimum": 10}]
        )
        product = {
            "capacity": (0.25, 0, 20, 20, 40, 40),
            "holding_cost": (0.2, 0.1, 1),
            "final_min": (0.1, 10),
            "final_max": (0.5, 20, 40),
        }
        middle = self.some(capacity=(0.5, 0, 10, 30), price=(0.3, -1, 1), purchase_price=(0.1, 2))
        return [
            {"name": "Raw", **feed, **self.some(purchase_price=(0.1, 0, 2))},
            {"name": "Mid", **middle},
            {"name": "P", "price": self.choice([3, 8]), **self.some(**product)},
            {"name": "Q", "price": self.choice([0, 5, 9, 9]), **self.some(**product)},
            {
                "name": "Buffer",
                "initial": self.choice([5, 10, 30]),
                **self.some(price=(0.3, -2, 1)),
            },
            {"name": "Waste", **self.some(price=(0.5, -1, 3), capacity=(0.3, 5, 10))},
        ]

    def unit(self, name):
        unit = {"name": name, **self.some(count=(0.3, 2, 2, 3), last_task=(0.5, *self.names))}
        if self.chance(0.25):
            unit["downtime"] = [_span(self.randrange(self.horizon), self.choice([1, 1, 2]))]
        return unit

    def task(self, name):
        source, product = {
            "A": ("Raw", self.choice(["Mid", "P", "P"])),
            "B": (self.choice(["Raw", "Raw", "Mid"]), "Q"),
            "C": (self.choice(["Raw", "Raw", "Mid", "Q"]), self.choice(["P", "Mid"])),
        }[name]
        task = {
            "name": name,
            "inputs": [{"material": source, "fraction": 1}],
            "outputs": [{"material": product, "fraction": 1, **self.some(at=(0.15, 0, 1))}],
            "runs_on": [self.mode(unit) for unit in self.subset(self.units)],
            **self.some(family=(0.4, "F")),
        }
        if self.chance(0.15):
            task["inputs"].append({"material": source, "fraction": 0.5, "at": 1})
        if self.chance(0.15):
            extra = self.choice([{"amount": 5}, {"fraction": 0.25}])
            task["outputs"].append({"material": self.choice(["Waste", "Mid"]), **extra})
        if self.chance(0.3):
            task["uses"] = [{"resource": "Crew", **self.choice([{"amount": 1}, {"per_size": 0.1}])}]
        return task

    def mode(self, unit):
        return {
            "unit": unit,
            "duration": self.choice([1, 1, 1, 2]),
            "max_batch": self.choice([10, 20]),
            **self.some(
                min_batch=(0.7, 0, 5, 5, 10),
                fixed_cost=(0.3, 2, 15),
                variable_cost=(0.2, 0.5),
                max_wait=(0.2, 1, 2),
            ),
        }

    def crew(self):
        crew = {"name": "Crew", **self.some(capacity=(0.8, 1, 2), price=(0.3, 1, 4))}
        if self.chance(0.5):
            change = self.choice([{"capacity": 0}, {"capacity": 3}, {"price": 9}, {"price": -3}])
            crew["periods"] = [
                {**_span(self.randrange(self.horizon), self.randint(1, 2)), **change}
            ]
        return crew

    def cleaning(self, name):
        parts = self.some(
            cost=(0.5, 1, 10),
            inputs=(0.4, [{"material": "Buffer", "amount": 5}]),
            outputs=(0.3, [{"material": "Waste", "amount": 5}]),
            uses=(0.4, [{"resource": "Crew", "amount": 1}]),
        )
        return {"name": name, "duration": self.choice([0, 1, 1, 2]), **copy.deepcopy(parts)}

    def rule(self, tasks):
        sides = [*self.names, "*", "*", *{task["family"] for task in tasks if "family" in task}]
        rule = {"from": self.choice(sides), "to": self.choice(sides)}
        if self.chance(0.15):
            rule["units"] = self.subset(self.units)
        ways = self.some(duration=(0.45, 0, 1, 1, 2), cost=(0.3, 2, 12))
        if self.chance(0.4):
            ways["cleanings"] = self.subset(["Rinse", "Steam"])
        if self.chance(0.5) and not rule["from"] == rule["to"] in self.names:
            ways["quality"] = self.quality()
        return {**rule, **(ways or self.choice([{"forbidden": True}, {"duration": 1}]))}

    def quality(self):
        count = {"batches": self.choice([1, 2, 2, 3])}
        dilution = {"residue": self.choice([0.15, 0.25, 0.4]), "limit": 0.01}
        kind = self.choice([count, count, dilution, {**count, **dilution}])
        return {**kind, **self.some(hold=(0.5, True, False))}

    def order(self, name):
        due = self.randint(3, self.horizon + 1)
        return {
            "name": name,
            "material": self.choice(["P", "Q"]),
            "amount": self.choice([5, 10, 10, 25]),
            "due": due,
            **self.some(
                earliest=(0.4, 0, due - 1),
                price=(0.7, 6, 20),
                late_cost=(0.5, 0, 1, 5),
                short_cost=(0.7, 0, 4, 30),
            ),
        }

    def receipt(self):
        material = self.choice(["Raw", "Mid", "Buffer"])
        return {"material": material, "amount": 10, "at": self.randint(0, self.horizon)}

    def tank(self, name, materials):
        tank = {"name": name, "capacity": self.choice([10, 25])}
        tank["materials"] = self.subset(["Mid", "P", "Q", "Waste"])
        for piping in ("fed_by", "feeds"):
            if self.chance(0.35):
                tank[piping] = self.subset(self.units)
        if self.chance(0.3):
            held = next(m for m in materials if m["name"] == tank["materials"][0])
            held["initial"] = held.get("initial", 0) + 10
            tank["holds"] = {"material": held["name"], "amount": 10}
        return tank

    def pin(self, tasks, units):
        task = self.choice(tasks)
        mode = self.choice(task["runs_on"])
        count = next(unit.get("count", 1) for unit in units if unit["name"] == mode["unit"])
        return {
            "unit": mode["unit"],
            "copy": self.randint(1, count),
            "task": task["name"],
            "start": self.choice([-1, -1, *range(self.horizon - 1)]),
            "size": self.choice([10, mode["max_batch"]]),
        }
