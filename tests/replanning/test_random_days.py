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
from tests.formulations.solving import VARIANTS, near, optimum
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
    "seeds", [range(12), pytest.param(range(12, 90), marks=pytest.mark.slow)], ids=str
)
def test_rolling_on_with_nothing_changed_leaves_the_rest_of_the_plan_valid(seeds):
    seen = roll_at_every_now(seeds)
    assert seen["batches"] and (len(seeds) < 50 or len(seen) == 4), seen


def without_requirements(document):
    """So that only facts could make it infeasible."""
    document["objective"] = "lateness" if document["objective"] == "lateness" else "profit"
    document["pinned"] = [pin for pin in document.get("pinned", ()) if pin["start"] < 0]
    for order in document["orders"]:
        order.setdefault("short_cost", 3)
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
    "seeds", [range(8), pytest.param(range(8, 60), marks=pytest.mark.slow)], ids=str
)
def test_no_actuals_leave_a_plant_without_a_schedule(seeds):
    disturb(seeds)
