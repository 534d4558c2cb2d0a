"""From a seed to a problem and its checked, planted schedule."""

import math
from dataclasses import dataclass
from itertools import count
from random import Random

import batchwright
from benchmarks.planted import documents
from benchmarks.planted.dispatcher import NoRoomError, lay_down
from benchmarks.planted.materials import Materials
from benchmarks.planted.model import JSON, Lot, Plant, Schedule
from benchmarks.planted.orders import hold_back, read_orders
from benchmarks.planted.outset import roll_pins, start_midway
from benchmarks.planted.plant import roll_plant
from benchmarks.planted.rules import add_rules
from benchmarks.planted.shape import FEWEST_BATCHES, MOST_BATCHES, RULES, roll_shape, with_rules
from benchmarks.planted.tanks import read_tanks


@dataclass(frozen=True)
class Planted:
    """A problem, and a schedule for it that `batchwright.check` accepts."""

    problem: JSON
    schedule: JSON
    objective: float  # of that schedule
    description: str
    kinds: tuple[str, ...]  # the groups that it belongs to, such as "link: zero wait" or "crew"
    spare_order: JSON  # a firm order that is not in the book, and that the schedule could fill


def planted(seed: int) -> Planted:
    """The plant of a seed: always the same one."""
    has_rules = Random(f"{seed}/rules").random() < 0.5
    for attempt in count():
        random = Random(f"{seed}/{attempt}")
        # The rules have dice of their own, so that they leave the other plants as they are.
        rules, shape = Random(f"{seed}/{attempt}/rules"), roll_shape(random)
        plant = roll_plant(with_rules(shape, rules) if has_rules else shape, random)
        add_rules(plant, rules)
        try:
            schedule = lay_down(plant, random)
        except NoRoomError:
            continue
        if plant.shape.has("running batches"):
            start_midway(plant, schedule, random)
        batches = sum(batch.end > schedule.now for batch in schedule.batches)
        if FEWEST_BATCHES <= batches <= MOST_BATCHES:
            break
    return _read_off(f"Planted {seed}", plant, schedule, random)


def checked_objective(problem: JSON, schedule: JSON) -> float:
    check = batchwright.check(problem, schedule)
    if check.violations or check.objective is None:
        raise AssertionError(f"{problem['name']} is badly planted: {check.violations[:3]}")
    return check.objective


def _read_off(name: str, plant: Plant, schedule: Schedule, random: Random) -> Planted:
    shape, now = plant.shape, schedule.now
    batches = [batch for batch in schedule.batches if batch.end > now]
    end = max(batch.delivered for batch in batches)
    schedule.horizon = end + math.ceil(shape.slack * (end - now))
    spare = hold_back(schedule, random)
    orders, shipments = read_orders(plant, schedule, random)
    products = {order["name"]: order["material"] for order in orders}
    sold = [lot for lot in schedule.lots if lot.ready < now]
    sold += [Lot(products[row["order"]], row["amount"], row["at"]) for row in shipments]
    materials = Materials(plant, schedule, sold, spare, random)
    tanks, transfers = read_tanks(plant, schedule)
    pins, frozen_until = roll_pins(plant, schedule, random)
    problem = {
        "name": name,
        "time": {"horizon": schedule.horizon, "step": shape.grid.step, "unit": shape.grid.unit}
        | documents.write_clock(plant, now),
        "objective": shape.objective,
        "materials": materials.entries,
        **documents.write_equipment(plant, schedule),
        "tanks": tanks,
        "receipts": materials.receipts,
        "orders": orders,
        "pinned": [documents.as_pin(documents.write_batch(batch)) for batch in pins],
        "frozen_until": frozen_until if frozen_until > now else None,
    }
    result = {
        "batches": [documents.write_batch(batch) for batch in batches],
        "cleanings": documents.write_cleanings(batches),
        "shipments": shipments,
        "purchases": materials.purchases,
        "transfers": transfers,
    }
    if materials.disposals:
        result["disposals"] = materials.disposals
    due = min(schedule.horizon, spare.ready + math.ceil(shape.slack * (spare.ready - now)))
    order = {"name": "Rush", "material": spare.material, "amount": spare.amount, "due": due}
    order |= {"price": plant.values[spare.material]} if shape.objective == "profit" else {}
    problem = {key: value for key, value in problem.items() if value}
    problem, result, order = documents.on_the_clock([problem, result, order], now, shape.grid.step)
    size = next(limit for limit in (75, 150, 300, MOST_BATCHES) if len(batches) <= limit)
    forbids = any("forbidden" in rule for rule in problem.get("changeovers", []))
    kinds = (kind for kind in shape.kinds() if forbids or kind != "forbidden changes")
    return Planted(
        problem,
        result,
        checked_objective(problem, result),
        description=(
            f"{shape.objective}, orders {shape.orders}, {shape.network}, "
            f"{' > '.join(shape.links) or 'one stage'}, {len(batches)} batches, "
            f"{schedule.horizon - now} periods, slack {shape.slack:.0%}"
            + "".join(f", {rule}" for rule in RULES if shape.has(rule))
        ),
        kinds=(f"batches: up to {size}", *kinds),
        spare_order=order,
    )
