"""Schedules written by hand and passed by the checker, so that a view's contents are known."""

from batchwright.checker import replay
from batchwright.plant.build import build_plant
from batchwright.problem.reading import read_problem
from batchwright.result.build import build_result
from batchwright.result.model import ProgressPoint, SolveReport
from batchwright.schedule import Batch, CleaningRun, Disposal, Schedule, Shipment, Transfer


def checked(document, schedule):
    """The problem, and the result's document."""
    problem = read_problem(document)
    plant = build_plant(problem)
    verdict = replay(plant, schedule)
    assert verdict.valid, verdict.violations
    report = SolveReport("stn", "cbc", 2, progress=(ProgressPoint(1, verdict.objective, None),))
    ending = {"status": "feasible", "stopped_by": "user", "bound": None, "solve": report}
    return problem, build_result(problem, plant, schedule, verdict, **ending).to_dict()


def task(name, output, units, duration=1, **more):
    sizes = {"min_batch": 10, "max_batch": 100}
    return {
        "name": name,
        "outputs": [{"material": output, "fraction": 1}],
        "runs_on": [{"unit": unit, "duration": duration, **sizes, **more} for unit in units],
    }


def night_shift():
    """One of everything that the chart can show, in the night when the clocks go forward."""
    crew = [{"resource": "Crew", "amount": 1, "per_size": 0.01}]
    return {
        "name": "Night shift",
        "time": {"start": "2027-03-27T22:00", "zone": "Europe/Berlin", "horizon": 12, "step": 1},
        "materials": [{"name": "White", "capacity": 120}, {"name": "Cream"}],
        "units": [
            {"name": "Mixer", "downtime": [{"from": 10, "to": 12}]},
            {"name": "Spare", "count": 2},
        ],
        "tasks": [
            task("Mix white", "White", ["Mixer", "Spare"], 2, max_wait=1),
            task("Mix cream", "Cream", ["Mixer"]) | {"uses": crew},
        ],
        "resources": [
            {"name": "Crew", "capacity": 3, "periods": [{"from": 4, "to": 6, "capacity": 2}]}
        ],
        "cleanings": [
            {"name": "Rinse", "duration": 1, "uses": [{"resource": "Crew", "amount": 2}]}
        ],
        "changeovers": [
            {"from": "Mix white", "to": "Mix cream", "quality": {"residue": 0.5, "limit": 0.002}},
            {"from": "Mix cream", "to": "Mix white", "cleanings": ["Rinse"]},
        ],
        "orders": [
            {"name": "SO-1", "material": "White", "amount": 100, "due": 6, "price": 2},
            {"name": "SO-2", "material": "Cream", "amount": 300, "due": 3, "price": 3}
            | {"late_cost": 0.1, "short_cost": 1},
        ],
        "tanks": [{"name": "Tote", "capacity": 50, "materials": ["White"]}],
        "pinned": [{"unit": "Mixer", "task": "Mix white", "start": -1, "size": 100}],
    }


NIGHT = Schedule(
    batches=(
        Batch("Mixer", 1, "Mix white", -1, 1, 100),
        Batch("Mixer", 1, "Mix cream", 2, 3, 100),
        Batch("Mixer", 1, "Mix cream", 3, 4, 100),
        Batch("Mixer", 1, "Mix cream", 4, 5, 80),
        Batch("Mixer", 1, "Mix white", 7, 10, 60),
        Batch("Spare", 2, "Mix white", 2, 4, 50),
    ),
    cleanings=(CleaningRun("Mixer", 1, "Mix cream", "Mix white", "Rinse", 5, 6),),
    shipments=(Shipment("SO-1", 6, 100), Shipment("SO-2", 5, 280)),
    transfers=(Transfer("Tote", "White", 4, 30, None),),
)


def creamery():
    """Shifts from 06:00 to 14:00, a batch that pauses overnight, and cream that goes off."""
    loading = {"resource": "Operator", "amount": 1, "duration": 1}
    ripen = task("Ripen", "Cream", ["Vat"], 4, when_closed="pause")
    ripen["uses"] = [loading, {"resource": "Steam", "amount": 2}]
    pack = task("Pack", "Pots", ["Line"], 1, duration_per_size=0.02, max_wait=1)
    pack["inputs"] = [{"material": "Cream", "fraction": 1}]
    pack["outputs"][0]["delay"] = 3
    return {
        "name": "Creamery",
        "labels": {"site": "North"},
        "time": {"start": "2027-03-01T06:00", "zone": "Europe/Berlin", "horizon": 36, "step": 1},
        "objective": "lateness",
        "calendars": [{"name": "Days", "open": [{"from": "06:00", "to": "14:00"}]}],
        "materials": [
            {"name": "Cream", "shelf_life": 4, "waste_cost": 1},
            {"name": "Pots", "safety_stock": 40, "safety_cost": 1, "colour": "#203070"},
        ],
        "units": [
            {"name": "Vat", "calendar": "Days", "labels": {"hall": "East"}},
            {"name": "Line", "calendar": "Days"},
        ],
        "tasks": [ripen, pack],
        "resources": [{"name": "Operator", "capacity": 1, "calendar": "Days"}, {"name": "Steam"}],
        "orders": [
            {"name": "SO-1", "material": "Pots", "amount": 80, "due": 30, "priority": 2}
            | {"labels": {"customer": "Corner shop"}}
        ],
    }


CREAM = Schedule(
    batches=(Batch("Vat", 1, "Ripen", 5, 25, 100), Batch("Line", 1, "Pack", 25, 28, 80)),
    shipments=(Shipment("SO-1", 31, 80),),
    disposals=(Disposal("Cream", 29, 20),),
)


def two_stages():
    """Two mixers feed a filler. Stock costs money, so each order is made just in time."""
    tasks = []
    for colour in ("Red", "Blue"):
        mix = task(f"Mix {colour.lower()}", f"{colour} bulk", ["Mixer A", "Mixer B"], 3)
        fill = task(f"Fill {colour.lower()}", colour, ["Filler"], 2, fixed_cost=20)
        for mode, cost in zip(mix["runs_on"], (20, 30), strict=True):
            mode["fixed_cost"] = cost
        tasks.append(mix | {"inputs": [{"material": "Base", "fraction": 1}]})
        tasks.append(fill | {"inputs": [{"material": f"{colour} bulk", "fraction": 1}]})
    terms = {"amount": 100, "late_cost": 1, "short_cost": 100, "labels": {"customer": "Acme"}}
    return {
        "name": "Two stages",
        "time": {"start": "2021-03-01T06:00", "zone": "Europe/Berlin", "horizon": 48, "step": 1},
        "objective": "cost",
        "materials": [
            {"name": "Base", "initial": 1000},
            *({"name": name, "holding_cost": 0.01} for name in ("Red bulk", "Blue bulk")),
            {"name": "Red", "holding_cost": 0.02, "colour": "#b3261e"},
            {"name": "Blue", "holding_cost": 0.02},
        ],
        "units": [
            {"name": "Mixer A"},
            {"name": "Mixer B", "downtime": [{"from": 20, "to": 24}]},
            {"name": "Filler"},
        ],
        "tasks": tasks,
        "changeovers": [{"from": "Mix blue", "to": "Mix red", "duration": 1}],
        "orders": [
            {"name": f"SO-{number}", "material": material, "due": due, **terms}
            for number, (material, due) in enumerate((("Red", 8), ("Blue", 14), ("Red", 36)), 1)
        ],
    }


def busy_works(periods=1000, units=8):
    """Three batches in every eight periods of each unit: a quality run, and then a cleaning."""
    names = [f"Reactor {number}" for number in range(1, units + 1)]
    grades = [f"Grade {number}" for number in range(1, 9)]
    batches, cleanings, shipments, orders = [], [], [], []
    for index, unit in enumerate(names):
        for start in range(0, periods - 7, 8):
            turn = index + start // 4
            first, second, third = (grades[(turn + step) % 8] for step in range(3))
            size = 40 + (7 * start + 13 * index) % 60
            for offset, grade in ((0, first), (2, second), (4, second)):
                batches.append(
                    Batch(unit, 1, f"Make {grade}", start + offset, start + offset + 2, size)
                )
            if start + 15 < periods:
                change = (f"Make {second}", f"Make {third}")
                cleanings.append(CleaningRun(unit, 1, *change, None, start + 6, start + 7))
    for grade in grades:
        for due in range(50, periods + 1, 50):
            made = [
                b.size for b in batches if b.task == f"Make {grade}" and due - 50 < b.end <= due
            ]
            name = f"{grade}/{due}"
            orders.append(
                {"name": name, "material": grade, "amount": sum(made), "due": due, "price": 1}
            )
            shipments.append(Shipment(name, due, sum(made)))
    dilution = {"batches": 2, "residue": 0.15, "limit": 0.002, "hold": False}
    rule = {"from": "*", "to": "*", "duration": 1, "quality": dilution}
    steam = {"uses": [{"resource": "Steam", "per_size": 0.1}]}
    document = {
        "name": "Busy works",
        "time": {
            "start": "2027-03-01T06:00",
            "zone": "Europe/Berlin",
            "horizon": periods,
            "step": 1,
        },
        "materials": [{"name": grade, "capacity": 3000} for grade in grades],
        "units": [{"name": name} for name in names],
        "tasks": [task(f"Make {grade}", grade, names, 2) | steam for grade in grades],
        "resources": [{"name": "Steam", "capacity": 10 * units}],
        "changeovers": [rule],
        "orders": orders,
    }
    return checked(document, Schedule(tuple(batches), tuple(cleanings), tuple(shipments)))
