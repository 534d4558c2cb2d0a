"""A plant with every kind of rule, and a schedule for it that was worked out by hand."""

from tests.plants import batch, order, task

CREW = [{"resource": "Crew", "amount": 1}]
PROBLEM = {
    "time": {"horizon": 10, "step": 1},
    "materials": [
        {"name": "Raw", "initial": 350, "minimum": 20, "purchase_price": 1},
        {"name": "A", "capacity": 60, "price": 2, "final_min": 10, "final_max": 50},
        {"name": "B", "holding_cost": 0.01},
        {"name": "Dry", "price": 7},
        {"name": "Soap", "initial": 5},
    ],
    "units": [
        {"name": "Reactor", "downtime": [{"from": 8, "to": 9}]},
        {"name": "Dryer", "count": 2},
    ],
    "tasks": [
        task("MakeA", "A", uses=CREW, fixed_cost=10, variable_cost=0.1),
        task("MakeB", "B", max_wait=1),
        task("Drying", "Dry", draws="A", unit="Dryer", uses=CREW, duration=2, fixed_cost=5),
    ],
    "resources": [{"name": "Crew", "capacity": 2, "price": 3}],
    "cleanings": [
        {"name": "CIP", "duration": 1, "cost": 20, "inputs": [{"material": "Soap", "amount": 5}]}
    ],
    "changeovers": [
        {"from": "MakeA", "to": "MakeB", "duration": 2, "cost": 40},
        {"from": "MakeB", "to": "MakeA", "cleanings": ["CIP"]},
    ],
    "orders": [
        order("Firm", "B", 100, 4, earliest=2),
        order("Loose", "B", 80, 3, late_cost=0.5, short_cost=2),
    ],
    "tanks": [
        {"name": "T", "capacity": 50, "materials": ["A", "B"], "fed_by": ["Reactor"]},
    ],
    "pinned": [batch("Drying", -1, 30, "Dryer"), batch("MakeA", 0)],
    "frozen_until": 1,
}
PROBLEM["changeovers"][0]["quality"] = {"residue": 0.3, "limit": 0.002}

SCHEDULE = {
    "batches": [
        batch("Drying", -1, 30, "Dryer"),
        batch("MakeA", 0),
        batch("MakeB", 1, 80),
        batch("MakeB", 2, 80),
        batch("MakeA", 5, 20),
        batch("Drying", 2, 100, "Dryer", copy=2),
    ],
    "cleanings": [{"unit": "Reactor", "cleaning": "CIP", "start": 3}],
    "shipments": [
        {"order": "Firm", "at": 3, "amount": 100},
        {"order": "Loose", "at": 5, "amount": 60},
    ],
    "purchases": [{"material": "Raw", "at": 0, "amount": 15}],
    "transfers": [
        {"tank": "T", "material": "A", "at": 1, "amount": 40, "unit": "Reactor"},
        {"tank": "T", "material": "A", "at": 2, "amount": -40},
    ],
}
