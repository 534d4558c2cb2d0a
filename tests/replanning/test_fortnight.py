"""Fourteen days of a small plant, each with its mishaps and its orders, rolled on every morning."""

from collections import Counter
from random import Random

import pytest

import batchwright
from tests.plants import task

DAY = 24
MAKES = {"Mix": ("Raw", "Bulk"), "Red": ("Bulk", "Red"), "Blue": ("Bulk", "Blue")}
PLANT = {
    "time": {"horizon": 2 * DAY, "step": 4, "start": "2027-03-22T02:00Z"},
    "objective": "cost",
    "calendars": [{"name": "Days", "open": [{"from": "02:00", "to": "22:00"}]}],
    "materials": [
        {"name": "Raw", "initial": 600, "purchase_price": 0.1, "lead_time": 8},
        {"name": "Bulk", "capacity": 150},
        {"name": "Red", "holding_cost": 0.001},
        {"name": "Blue", "holding_cost": 0.001},
    ],
    "units": [{"name": "Mixer", "calendar": "Days"}, {"name": "Filler"}],
    "tasks": [
        task(
            "Mix",
            "Bulk",
            unit="Mixer",
            duration=8,
            max_batch=200,
            fixed_cost=5,
            when_closed="pause",
        ),
        *(
            task(c, c, draws="Bulk", unit="Filler", duration=4, fixed_cost=1)
            for c in ("Red", "Blue")
        ),
    ],
    "changeovers": [{"from": "*", "to": "*", "duration": 4, "cost": 9, "quality": {"batches": 2}}],
    "order_defaults": {"late_cost": 0.05, "short_cost": 10, "price": 0},
}


def mishaps(plan, dice):
    """To a filling, and to a mixing that came too late to feed it."""
    rows, after = [], -DAY
    for unit in ("Filler", "Mixer"):
        begun = [
            b for b in plan.batches if b["unit"] == unit and b["start"] < DAY and b["end"] > after
        ]
        if begun and dice.random() < 0.7:
            row = dice.choice(begun)
            reports = [{"end": row["end"] + dice.choice([4, 8])}, {"yield": 0.8}, {"yield": 0}]
            rows.append({"id": row["id"], **dice.choice(reports)})
            after = row["start"]
    return rows


def new_orders(day, dice):
    return [
        {
            "name": f"SO-{day}-{n}",
            "material": dice.choice(["Red", "Blue"]),
            "amount": amount,
            "due": due,
        }
        for n in range(dice.randint(1, 2))
        for amount, due in [(dice.choice([60, 100, 150]), dice.choice([16, 20, 32, 44]))]
    ]


class Books:
    """The plant's own ledger, kept from the plans and the reports without the product's help."""

    def __init__(self):
        self.begun, self.yields, self.lost = {}, {}, set()
        self.arrived, self.shipped, self.ordered = Counter(Raw=600), Counter(), {}

    def close_day(self, problem, plan, reports, rolled):
        self.yields |= {row["id"]: row["yield"] for row in reports if "yield" in row}
        still_planned = {row["id"] for row in rolled.replan.schedule["batches"]}
        for row in plan.batches:
            assert row["id"] not in self.lost, "a dropped id is used again"
            assert row["id"] not in self.begun or row["start"] < 0, "a batch runs twice"
            if row["start"] < DAY and row["id"] not in still_planned:
                self.begun[row["id"]] = row
        self.lost |= {row["id"] for row in (plan.changes or {}).get("dropped", ())}
        self.arrived["Raw"] += sum(row["amount"] for row in plan.purchases if row["at"] < DAY + 8)
        left = {order.name: order.amount for order in rolled.orders}
        for order in problem.orders:
            gone = order.amount - left.get(order.name, 0)
            planned = (
                s["amount"] for s in plan.shipments if s["order"] == order.name and s["at"] < DAY
            )
            assert -1e-6 <= gone <= sum(planned) + 1e-6
            self.shipped[order.name] += gone
            assert self.shipped[order.name] <= self.ordered[order.name]["amount"] + 1e-6

    def stock(self, rolled):
        stock, running = Counter(self.arrived), {pin.id for pin in rolled.pinned}
        stock["Raw"] -= sum(receipt.amount for receipt in rolled.receipts)
        for name, row in self.begun.items():
            draws, makes = MAKES[row["task"]]
            stock[draws] -= row["size"]
            stock[makes] += 0 if name in running else row["size"] * self.yields.get(name, 1)
        for name, amount in self.shipped.items():
            stock[self.ordered[name]["material"]] -= amount
        return stock


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_a_fortnight_balances_from_the_first_day_to_the_last(seed):
    dice, books, document = Random(seed), Books(), {**PLANT, "orders": []}
    for day in range(14):
        orders = [order for order in document["orders"] if dice.random() > 0.1]  # or cancelled
        new = new_orders(day, dice)
        books.ordered |= {order["name"]: order for order in new}
        problem = batchwright.load({**document, "orders": orders + new})
        plan = batchwright.solve(problem, search="exact", gap=0.05, time_limit=120)
        assert plan.status in ("optimal", "feasible"), (day, plan.conflicts)
        assert batchwright.check(problem, plan).violations == ()
        reports = mishaps(plan, dice)
        rolled = batchwright.roll(problem, plan, DAY, actuals={"batches": reports}, move_cost=0.5)
        books.close_day(problem, plan, reports, rolled)
        expected = books.stock(rolled)
        for material in rolled.materials:
            assert material.initial == pytest.approx(expected[material.name], abs=1e-4), day
        document = rolled.document
    assert document["time"]["start"] == "2027-04-05T02:00:00+00:00"
    assert 0 in books.yields.values() and sum(books.shipped.values()) > 1000
