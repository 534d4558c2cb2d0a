"""Rolling on and actuals, on tiny plants with every feature."""

from collections import Counter
from random import Random

import numpy as np
import pytest

import batchwright
from batchwright.checker import replay
from batchwright.plant.build import build_plant, outlook_of
from batchwright.replanning import replan_problem
from batchwright.result.build import build_result
from batchwright.result.model import SolveReport
from batchwright.result.saved import whole_document
from batchwright.result.whole import Joiner
from batchwright.search.dispatch.cooling import Annealing
from tests.formulations.solving import VARIANTS, near, optimum
from tests.plants import order, task
from tests.random_plants import random_plant
from tests.replanning.days import rest_of


def rules_of(seed):
    """None, any, or those under which a batch may pause."""
    return [(), True, True, ["when_closed", "delay", "timed_use", "clean_every"]][seed % 4]


def result_of(problem, plant, schedule):
    verdict = replay(plant, schedule)
    how = {"status": "feasible", "stopped_by": "gap", "bound": None, "solve": SolveReport("", "")}
    return build_result(problem, plant, schedule, verdict, **how)


def planned(document):
    problem = batchwright.load(document)
    plant = build_plant(problem)
    schedule = optimum(plant, "flow").schedule
    return problem, schedule and result_of(problem, plant, schedule).to_dict()


def under_way(plan, now):
    def meets(rows):
        return any(row["start"] < now < row["end"] for row in rows)

    pauses = [pause for row in plan["batches"] for pause in row.get("pauses", ())]
    kinds = {kind: plan[kind] for kind in ("batches", "cleanings", "quality_runs")}
    return [kind for kind, rows in {**kinds, "pauses": pauses}.items() if meets(rows)]


def rolled_on(problem, plan, now):
    """The rolled problem with the rest of the plan, which must be valid and move the same stock."""
    rolled = batchwright.roll(problem, plan, now, horizon=plan["time"]["horizon"] - now)
    rest, lead_times = rest_of(plan, now), {m.name: m.lead_time for m in problem.materials}
    # What has been ordered is a receipt by now.
    rest["purchases"] = [p for p in rest["purchases"] if p["at"] >= lead_times[p["material"]]]
    assert batchwright.check(rolled, rest).violations == ()
    plant = build_plant(rolled)
    assert replay(plant, plant.past.schedule).violations == ()  # so a search starts from it
    shown = whole_document(rolled, rest)
    for name, levels in plan["stock"].items():
        assert shown["stock"][name] == pytest.approx(levels[now:], abs=1e-4)
    assert [row["id"] for row in shown["batches"]] == [row["id"] for row in rest["batches"]]
    return rolled, shown


def roll_at_every_now(seeds):
    seen = Counter()
    for seed in seeds:
        problem, plan = planned(random_plant(seed, rules=rules_of(seed)))
        for now in range(plan["time"]["horizon"] if plan else 0):
            print(seed, now)
            rolled, rest = rolled_on(problem, plan, now)
            seen.update(under_way(plan, now))
            if rest["time"]["horizon"] > 1:
                rolled_on(rolled, rest, 1)
    return seen


@pytest.mark.parametrize(
    "seeds", [range(8), pytest.param(range(8, 50), marks=pytest.mark.slow)], ids=str
)
def test_rolling_on_with_nothing_changed_leaves_the_rest_of_the_plan_valid(seeds):
    assert roll_at_every_now(seeds)["batches"]


def busy_plant(seed):
    """Long batches, cleanings and quality runs, which tiny plants seldom have under way."""
    dice = Random(seed)
    mix = {"unit": "Mixer", "duration": 3, "when_closed": "pause", "max_wait": 1}
    tasks = [
        task(f"Mix{m}", m, uses=[{"resource": "Crew", "amount": 1, "duration": 1}], **mix)
        for m in "AB"
    ]
    tasks += [
        task(f"Fill{m}", f"Can{m}", draws=m, unit="Filler", duration_per_size=0.01) for m in "AB"
    ]
    tasks[2]["outputs"][0]["delay"] = 2
    tasks[1]["inputs"].append({"material": "Raw", "amount": 5, "at": 2})
    return {
        "time": {
            "horizon": 30,
            "step": 1,
            "start": f"2027-03-27T{dice.randint(12, 18)}:00",
            "zone": "Europe/Berlin",
        },
        "calendars": [{"name": "Days", "open": [{"from": "01:00", "to": "22:00"}]}],
        "materials": [
            {"name": "Raw", "initial": 400, "purchase_price": 0.1, "lead_time": 3},
            {"name": "A", "capacity": 50, "shelf_life": 9, "waste_cost": 1},
            {"name": "B", "capacity": 200},
            {"name": "CanA"},
            {"name": "CanB"},
        ],
        "tanks": [{"name": "Tank", "capacity": 200, "materials": ["A", "B"], "fed_by": ["Mixer"]}],
        "resources": [{"name": "Crew", "capacity": 1}],
        "units": [
            {"name": "Mixer", "count": 2, "calendar": "Days", "last_task": "MixA"},
            {"name": "Filler", "clean_every": {"batches": 4, "cleaning": "Rinse"}},
        ],
        "tasks": tasks,
        "cleanings": [{"name": "Rinse", "duration": 2}],
        "changeovers": [
            {"from": "MixA", "to": "MixB", "quality": {"batches": 2, "hold": True}},
            {"from": "MixB", "to": "MixA", "duration": 3},
            {"from": "FillA", "to": "FillB", "cleanings": ["Rinse"]},
        ],
        "orders": [
            order(
                f"O{n}",
                f"Can{'AB'[n % 2]}",
                dice.choice([130, 200]),
                dice.randint(8, 28),
                late_cost=0.1,
                short_cost=9,
            )
            for n in range(6)
        ],
    }


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
def test_a_roll_in_the_middle_of_a_cleaning_a_pause_or_a_quality_run(seed):
    problem = batchwright.load(busy_plant(seed))
    annealing = Annealing(plant := build_plant(problem), seed)
    list(annealing.start())
    plan = result_of(problem, plant, annealing.best_schedule()).to_dict()
    for now in range(30):
        rolled_on(problem, plan, now)
    seen = {kind for now in range(30) for kind in under_way(plan, now)}
    assert seen == {"batches", "cleanings", "quality_runs", "pauses"}


def without_requirements(document):
    """So that only facts could make it infeasible."""
    document["objective"] = "lateness" if document["objective"] == "lateness" else "profit"
    document["pinned"] = [pin for pin in document.get("pinned", ()) if pin["start"] < 0]
    for entry in document["orders"]:
        entry.setdefault("short_cost", 3)
    for material in document["materials"]:
        material.pop("final_min", None)
    return document


def random_actuals(plan, now, dice):
    """At most one batch on each copy, so that no two reports contradict each other."""
    begun = {
        (row["unit"], row["copy"]): row
        for row in dice.sample(plan["batches"], len(plan["batches"]))
        if row["start"] < now
    }
    rows = []
    for row in begun.values():
        reports = [
            {"end": max(row["end"], 0) + dice.randint(1, 3)},
            {"yield": dice.choice([0, 0.5, 1.2])},
            {"size": row["size"] + 7},
        ]
        if row["start"] >= 0:
            reports += [{"skipped": True}, {"start": row["start"] + 1, "end": row["end"] + 1}]
        rows.append({"id": row["id"], **dice.choice(reports)})
    counted = dice.sample(sorted(plan["stock"]), dice.choice([0, 1, 1, 2]))
    return {
        "batches": rows,
        "stock": [{"material": m, "amount": dice.choice([0, 5, 300])} for m in counted],
    }


def best_after_facts(problem, variant):
    for eased in (False, True):
        outlook = outlook_of(problem, eased=eased)
        best = optimum(outlook.plant, variant)
        if best.schedule is not None:
            assert optimum(outlook.plant, "flow").objective == near(best.objective)
            return Joiner(problem, outlook)(result_of(problem, outlook.plant, best.schedule))
    raise AssertionError("the facts leave no schedule")


def disturb(seeds):
    for seed in seeds:
        dice = Random(seed)
        problem, plan = planned(without_requirements(random_plant(seed, rules=rules_of(seed))))
        if plan is None:
            continue
        now = dice.randint(1, plan["time"]["horizon"] - 1)
        actuals = random_actuals(plan, now, dice)
        print(seed, now, actuals)
        variant = VARIANTS[seed % len(VARIANTS)]
        result = best_after_facts(replan_problem(problem, plan, now, 0, actuals), variant).to_dict()
        checked = batchwright.check(problem, result)
        assert (checked.violations, checked.objective) == ((), near(result["objective"]))
        assert len({row["id"] for row in result["batches"]}) == len(result["batches"])
        rolled = batchwright.roll(
            problem, plan, now, actuals=actuals, horizon=plan["time"]["horizon"] - now
        )
        tomorrow = best_after_facts(rolled, variant).to_dict()
        assert batchwright.check(rolled, tomorrow).violations == ()
        later = best_after_facts(replan_problem(problem, result, now + 1), "flow").to_dict()
        assert later["changes"]["ruled_out"] == []
        for name, levels in result["stock"].items():
            assert np.allclose(later["stock"][name][: now + 1], levels[: now + 1], atol=1e-4)


@pytest.mark.parametrize(
    "seeds", [range(6), pytest.param(range(6, 50), marks=pytest.mark.slow)], ids=str
)
def test_no_actuals_leave_a_plant_without_a_schedule(seeds):
    disturb(seeds)
