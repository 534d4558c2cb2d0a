"""Reads the supplies and storage limits of a plant off its planted schedule."""

import math
from collections import defaultdict
from random import Random

import numpy as np
from numpy.typing import NDArray

from benchmarks.planted.model import JSON, Flow, Lot, Plant, Schedule
from benchmarks.planted.shape import DIRECT, STORED, rounded
from benchmarks.planted.shelf_lives import expiring, least_life, with_slack

Levels = NDArray[np.float64]  # the stock at each point, from `now` to the horizon


def at_least(amount: float) -> float:
    """Rounded up to two significant digits."""
    return _to_two_digits(amount, up=True)


def at_most(amount: float) -> float:
    """Rounded down to two significant digits."""
    return _to_two_digits(amount, up=False)


def _to_two_digits(amount: float, *, up: bool) -> float:
    if amount < 1e-9:
        return 0
    digit = 10 ** (math.floor(math.log10(amount)) - 1)
    return rounded(digit * (math.ceil(amount / digit - 1e-9) if up else amount // digit))


class Materials:
    """The problem's `materials` and `receipts`, and the planted `purchases` and `disposals`."""

    def __init__(
        self, plant: Plant, schedule: Schedule, sold: list[Lot], spare: Lot, random: Random
    ) -> None:
        """`sold` is what ships and when, and `spare` is what no limit may count on."""
        self.plant, self.schedule, self.spare, self.random = plant, schedule, spare, random
        self.receipts: list[JSON] = []
        self.purchases: list[JSON] = []
        self.disposals: list[JSON] = []
        self.entries: list[JSON] = []
        moves = defaultdict(lambda: np.zeros(schedule.horizon + 1))
        arrivals = defaultdict(lambda: np.zeros(schedule.horizon + 1))
        for batch in schedule.batches:
            for material, at, amount in batch.moves():
                moves[material][at] += amount
                arrivals[material][at] += max(amount, 0)
            for flow in batch.task.outputs:  # a recycled feed is of no use while it is held
                if flow.material == "Solvent" and batch.held_until > (at := batch.arrival(flow)):
                    moves["Solvent"][at] -= flow.of(batch.size)
                    moves["Solvent"][batch.held_until] += flow.of(batch.size)
        for material, amount, at in sold:
            moves[material][at] -= amount
        consumed = dict.fromkeys(flow.material for flow in _inputs(plant))
        made = dict.fromkeys(flow.material for task in plant.tasks for flow in task.outputs)
        for name in consumed | made:
            past, coming = np.split(moves[name], [schedule.now])
            if name in consumed and name not in plant.makers and name not in plant.storage:
                entry = self.raw_material(name, coming.cumsum())
            else:
                initial = schedule.opening_stock.get(name, 0) + float(past.sum())
                initial = initial if initial > 1e-7 * plant.shape.scale else 0
                entry = self.made_material(name, initial, initial + coming.cumsum())
                entry |= self.keeping(name, entry, arrivals[name][schedule.now :], coming)
            self.entries.append({"name": name, **entry})

    def raw_material(self, name: str, levels: Levels) -> JSON:
        """Bought at will, delivered at intervals, or all there at the outset."""
        shape, random, now = self.plant.shape, self.random, self.schedule.now
        needed = np.maximum.accumulate(np.maximum(-levels, 0))  # by each point
        delivered = shape.has("receipts") and (name == "Base" or random.random() < 0.3)
        if shape.has("purchases") and not delivered and name != "Solvent":
            price = rounded(random.uniform(100, 300) / shape.scale, 2)
            return {"purchase_price": price, **self.buy(name, needed)}
        interval = math.ceil(len(needed) / (random.randint(3, 6) if delivered else 1))
        supplied, amounts = 0.0, {}
        for at in range(0, len(needed), interval):
            amounts[at] = at_least(
                float(needed[: at + interval][-1]) * (1 + shape.slack) - supplied
            )
            supplied += amounts[at]
        initial = amounts.pop(0) or shape.scale
        self.receipts += [
            {"material": name, "amount": amount, "at": now + at}
            for at, amount in amounts.items()
            if amount
        ]
        return self.with_minimum({"initial": initial})

    def buy(self, name: str, needed: Levels) -> JSON:
        """Just in time, on terms that are returned. Initial stock bridges a lead time."""
        shape, terms = self.plant.shape, {}
        if shape.has("lead times"):
            lead_time = math.ceil(len(needed) * self.random.uniform(0.1, 0.3))
            terms = {
                "lead_time": lead_time,
                "initial": at_least(needed[lead_time - 1] * (1 + shape.slack)),
            }
        if shape.has("least purchases"):
            terms["min_purchase"] = at_most(needed[-1] / self.random.randint(3, 8))
        supplied = terms.get("initial", 0.0)
        for at, total in enumerate(needed.tolist()):
            if total > supplied:
                amount = max(total - supplied, terms.get("min_purchase", 0))
                self.purchases.append(
                    {"material": name, "at": self.schedule.now + at, "amount": amount}
                )
                supplied = max(total, supplied + terms.get("min_purchase", 0))
        return terms

    def keeping(self, name: str, entry: JSON, arrivals: Levels, moves: Levels) -> JSON:
        """A safety stock, and a shelf life that the planted schedule just obeys."""
        plant, shape, random = self.plant, self.plant.shape, self.random
        maker, policy = plant.makers.get(name), plant.storage.get(name, "unlimited")
        terms: JSON = {}
        if maker is None or policy in DIRECT:
            return terms
        value = plant.values.get(name, 500 / shape.scale)
        if shape.has("safety stock") and name in plant.values and random.random() < 0.6:
            terms["safety_stock"] = rounded(maker.modes[0].max_batch / 2)
            terms["safety_cost"] = 0.02 * value / shape.grid.per_day
        if not shape.has("shelf lives") or random.random() < 0.25:
            return terms
        arrived, left = entry.get("initial", 0) + arrivals.cumsum(), (arrivals - moves).cumsum()
        is_kept = name == self.spare.material or entry.keys() & {"minimum", "final_min", "price"}
        wastes = shape.has("waste") and policy in STORED and not is_kept
        used = np.minimum(arrived, left[-1]) if wastes else arrived
        life = with_slack(least_life(used, left, 1e-9 * shape.scale), shape.slack)
        if wastes and shape.has("quality runs"):  # what a run holds cannot be thrown away
            life = max(life, 4 * max(mode.duration for mode in maker.modes))
        if life >= len(moves) - 1:
            return terms
        if wastes:
            terms["waste_cost"] = rounded(random.choice((0, 0.1)) * value)
            self.disposals += [
                {"material": name, "at": self.schedule.now + at, "amount": amount}
                for at, amount in enumerate(expiring(arrived, left, life).tolist())
                if amount > 1e-9 * shape.scale
            ]
        return terms | {"shelf_life": life}

    def made_material(self, name: str, initial: float, levels: Levels) -> JSON:
        plant, shape, random = self.plant, self.plant.shape, self.random
        entry: JSON = {"initial": initial} if initial else {}
        policy, left = plant.storage.get(name, "unlimited"), max(float(levels[-1]), 0)
        value = plant.values.get(name, 500 / shape.scale)
        if shape.has("holding costs") and name in plant.makers:
            entry["holding_cost"] = 0.005 * value / shape.grid.per_day
        if policy not in STORED:
            return entry | {"capacity": 0}
        maker = plant.makers.get(name)
        batch = max(mode.max_batch for mode in maker.modes) if maker else shape.scale
        if policy == "finite" or (name in plant.values and shape.has("finite warehouse")):
            peak = max(initial, float(levels.max()), batch)
            entry["capacity"] = at_least(peak * (1 + shape.slack))
        if name in plant.values:
            return self.with_minimum(entry | self.product_terms(name, left))
        if shape.has("final limits"):
            entry["final_max"] = at_least(left * (1 + shape.slack))
        if not maker and name not in plant.storage:  # a by-product: sold, or paid to be taken away
            entry["price"] = rounded(random.choice((-0.2, 0.1)) * value)
        return entry

    def product_terms(self, name: str, left: float) -> JSON:
        shape, value = self.plant.shape, self.plant.values[name]
        terms: JSON = {}
        for_stock = shape.orders == "none"
        if shape.objective in ("profit", "production") and for_stock:
            terms["price"] = value
            if shape.has("final limits"):  # the market takes only so much
                terms["final_max"] = at_least(max(left, shape.scale) * (1 + shape.slack))
        left -= self.spare.amount if name == self.spare.material else 0
        if shape.has("final limits") or (for_stock and "price" not in terms):
            least = at_most(left / 2 if "price" in terms else left)
            terms |= {"final_min": least} if least > 0.01 * shape.scale else {}
        return terms

    def with_minimum(self, entry: JSON) -> JSON:
        """Puts a safety stock under everything, where the plant keeps one."""
        if not self.plant.shape.has("minimum stock") or self.random.random() < 0.4:
            return entry
        least = self.plant.shape.scale
        raised = {key: entry[key] + least for key in entry.keys() & set(_LEVELS)}
        return entry | {"initial": least, "minimum": least} | dict(sorted(raised.items()))


_LEVELS = ("initial", "capacity", "final_min", "final_max")


def _inputs(plant: Plant) -> list[Flow]:
    recipes = [*plant.tasks, *plant.cleanings()]
    return [flow for recipe in recipes for flow in recipe.inputs]
