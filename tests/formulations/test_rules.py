"""One rule at a time, on plants small enough that a comment can argue the optimum.

Unless a test says otherwise there is one reactor, and a batch is 10 litres and takes an hour.
"""

import pytest

from tests.formulations.solving import VARIANTS, near, optimum, plant_of


@pytest.fixture(params=VARIANTS)
def solve(request):
    return lambda document: optimum(plant_of(document), request.param)


def task(name, unit="R", inputs=(), uses=(), **mode):
    """It makes the material of its own name in lower case."""
    return {
        "name": name,
        "inputs": [{"material": material, "fraction": 1} for material in inputs],
        "outputs": [{"material": name.lower(), "fraction": 1}],
        "uses": list(uses),
        "runs_on": [{"unit": unit, "duration": 1, "min_batch": 10, "max_batch": 10, **mode}],
    }


def plant(horizon, materials, tasks=None, reactor=None, **parts):
    tasks = tasks or [task(name.upper()) for name in materials if len(name) == 1]
    units = dict.fromkeys(each["runs_on"][0]["unit"] for each in tasks)
    return {
        "time": {"horizon": horizon, "step": 1},
        "materials": [{"name": name, **material} for name, material in materials.items()],
        "units": [{"name": name, **(reactor or {} if name == "R" else {})} for name in units],
        "tasks": tasks,
        **parts,
    }


AFTER_A = {"last_task": "A"}
ONLY_B_PAYS = {"a": {}, "b": {"price": 1}}
CREW = [{"resource": "Crew", "amount": 1}]


def a_to_b(**ways):
    return [{"from": "A", "to": "B", **ways}]


def test_idle_time_washes_nothing_away(solve):
    document = plant(4, ONLY_B_PAYS, reactor=AFTER_A, changeovers=a_to_b(forbidden=True))
    assert solve(document).objective == near(0)


def test_a_third_product_must_really_run_to_bridge_a_change(solve):
    # A to C and C to B are free. One hour goes on C, which beats the cleaning's two.
    materials = {**ONLY_B_PAYS, "c": {}}
    document = plant(4, materials, reactor=AFTER_A, changeovers=a_to_b(duration=2))
    assert solve(document).objective == near(30)


def test_the_cleaning_of_another_pair_waives_nothing(solve):
    # B to A takes one hour, but A to B takes three and leaves one batch.
    rules = [*a_to_b(duration=3), {"from": "B", "to": "A", "duration": 1}]
    assert solve(plant(4, ONLY_B_PAYS, reactor=AFTER_A, changeovers=rules)).objective == near(10)


def test_a_cleaning_runs_early_when_its_crew_leaves(solve):
    # B's feed arrives at 3, and the crew is there for the first hour only.
    document = plant(
        4,
        {**ONLY_B_PAYS, "feed": {}},
        [task("A"), task("B", inputs=["feed"])],
        AFTER_A,
        receipts=[{"material": "feed", "amount": 10, "at": 3}],
        resources=[{"name": "Crew", "periods": [{"from": 1, "to": 4, "capacity": 0}]}],
        cleanings=[{"name": "Wash", "duration": 1, "uses": CREW}],
        changeovers=a_to_b(cleanings=["Wash"]),
    )
    objective, schedule = solve(document)
    assert objective == near(10)
    assert [(run.cleaning, run.start) for run in schedule.cleanings] == [("Wash", 0)]


def test_a_cleaning_runs_before_downtime_and_its_batch_after(solve):
    reactor = {**AFTER_A, "downtime": [{"from": 1, "to": 3}]}
    document = plant(4, ONLY_B_PAYS, reactor=reactor, changeovers=a_to_b(duration=1))
    assert solve(document).objective == near(10)


def test_a_cleaning_that_pays_runs_only_as_part_of_a_change(solve):
    # A wash yields 100, but only on the way from A to B. Five hours hold wash, B, A, wash, B.
    wash = {"name": "Wash", "duration": 1, "outputs": [{"material": "slop", "amount": 100}]}
    materials = {"a": {}, "b": {}, "slop": {"price": 1}}
    rules = a_to_b(cleanings=["Wash"])
    document = plant(5, materials, reactor=AFTER_A, cleanings=[wash], changeovers=rules)
    assert solve(document).objective == near(200)


def test_a_cleaning_draws_its_buffer(solve):
    # The wash needs 5 and there are 4, which leaves the plain cleaning of two hours.
    wash = {"name": "Wash", "duration": 1, "inputs": [{"material": "buffer", "amount": 5}]}
    materials = {**ONLY_B_PAYS, "buffer": {"initial": 4}}
    rules = a_to_b(cleanings=["Wash"], duration=2)
    document = plant(4, materials, reactor=AFTER_A, cleanings=[wash], changeovers=rules)
    assert solve(document).objective == near(20)


@pytest.mark.parametrize(("batches", "best"), [(1, 40), (4, 40), (5, 20)])
def test_a_quality_run_must_fit_in_the_horizon(solve, batches, best):
    # A run of five does not fit in four hours, so two of them go on cleaning.
    rules = a_to_b(duration=2, quality={"batches": batches})
    assert solve(plant(4, ONLY_B_PAYS, reactor=AFTER_A, changeovers=rules)).objective == near(best)


def test_a_quality_run_cannot_span_downtime(solve):
    # Only hours 2 and 3 lie back to back, so hour 0 is lost.
    reactor = {**AFTER_A, "downtime": [{"from": 1, "to": 2}]}
    rules = a_to_b(quality={"batches": 2})
    assert solve(plant(4, ONLY_B_PAYS, reactor=reactor, changeovers=rules)).objective == near(20)


def test_dilution_needs_volume_even_at_a_loss(solve):
    # The order is for 5, but 0.18 / 0.01 takes 18 litres at 1 each.
    document = plant(
        2,
        {"a": {}, "b": {}},
        [task("A"), task("B", min_batch=1, variable_cost=1)],
        AFTER_A,
        changeovers=a_to_b(quality={"residue": 0.18, "limit": 0.01}),
        orders=[{"name": "O", "material": "b", "amount": 5}],
        objective="cost",
    )
    assert solve(document).objective == near(18)


@pytest.mark.parametrize(("hold", "best"), [(False, 0), (True, 20)])
def test_held_output_ships_only_when_the_run_ends(solve, hold, best):
    # Held from hour 1 to hour 3, the 10 litres are two hours late.
    order = {"name": "O", "material": "b", "amount": 10, "due": 1, "late_cost": 1}
    rules = a_to_b(quality={"batches": 3, "hold": hold})
    parts = {"changeovers": rules, "orders": [order], "objective": "cost"}
    assert solve(plant(3, {"a": {}, "b": {}}, reactor=AFTER_A, **parts)).objective == near(best)


@pytest.mark.parametrize(("way", "best"), [({"cost": 1}, 28), ({"duration": 1}, 0)])
def test_a_rule_from_a_task_to_itself_holds_inside_a_run(solve, way, best):
    # Three batches pay twice for it. If it takes time, they cannot run back to back.
    rules = [*a_to_b(quality={"batches": 3}), {"from": "B", "to": "B", **way}]
    assert solve(plant(3, ONLY_B_PAYS, reactor=AFTER_A, changeovers=rules)).objective == near(best)


def test_each_copy_has_its_own_last_task(solve):
    # All three are dirty and the crew washes one an hour, so they make 3, 2 and 1 batches.
    document = plant(
        4,
        ONLY_B_PAYS,
        reactor={**AFTER_A, "count": 3},
        resources=[{"name": "Crew", "capacity": 1}],
        cleanings=[{"name": "Wash", "duration": 1, "uses": CREW}],
        changeovers=a_to_b(cleanings=["Wash"]),
    )
    objective, schedule = solve(document)
    assert objective == near(60)
    assert sorted(run.copy for run in schedule.cleanings) == [1, 2, 3]


def test_a_running_batch_sets_the_last_task_and_holds_its_crew(solve):
    # It ends at 1 and the cleaning at 2, for two of B. C has the crew for the last three hours.
    tasks = [task("A", uses=CREW, duration=2), task("B"), task("C", "S", uses=CREW)]
    document = plant(
        4,
        {**ONLY_B_PAYS, "c": {"price": 10}},
        tasks,
        {"last_task": "B"},
        resources=[{"name": "Crew", "capacity": 1}],
        changeovers=a_to_b(duration=1),
        pinned=[{"unit": "R", "task": "A", "start": -1, "size": 10}],
    )
    assert solve(document).objective == near(320)


@pytest.mark.parametrize(
    "pins", [[("A", -1), ("B", -1)], [("A", 1), ("B", 1)], [("A", 1), ("A", 1)]], ids=str
)
def test_two_pins_cannot_share_a_copy(solve, pins):
    pinned = [{"unit": "R", "task": name, "start": start, "size": 10} for name, start in pins]
    assert solve(plant(3, ONLY_B_PAYS, pinned=pinned)).objective is None


@pytest.mark.parametrize(("max_wait", "best"), [(0, 0), (1, 10)])
def test_a_batch_waits_in_its_unit_for_a_zero_wait_material(solve, max_wait, best):
    # A is pinned to end at 1 but S opens at 2. Without waiting, a has nowhere to go.
    tasks = [task("A", max_wait=max_wait), task("B", "S", inputs=["a"])]
    pinned = [{"unit": "R", "task": "A", "start": 0, "size": 10}]
    document = plant(3, {"a": {"capacity": 0}, "b": {"price": 1}}, tasks, pinned=pinned)
    document["units"][1]["downtime"] = [{"from": 0, "to": 2}]
    assert solve(document).objective == (near(best) if best else None)


def test_a_tank_holds_one_material(solve):
    # There is room for 15 of either. Sharing it, 10 of b and 5 of a would make 25.
    materials = {"a": {"price": 1, "capacity": 0}, "b": {"price": 2, "capacity": 0}}
    tanks = [{"name": "T", "capacity": 15, "materials": ["a", "b"]}]
    tasks = [task("A", min_batch=5), task("B")]
    assert solve(plant(3, materials, tasks, tanks=tanks)).objective == near(20)


def test_a_tank_is_filled_only_by_the_units_piped_to_it(solve):
    # b pays more, but S cannot reach the tank.
    materials = {"a": {"price": 1, "capacity": 0}, "b": {"price": 2, "capacity": 0}}
    tanks = [{"name": "T", "capacity": 20, "materials": ["a", "b"], "fed_by": ["R"]}]
    document = plant(2, materials, [task("A"), task("B", "S")], tanks=tanks)
    assert solve(document).objective == near(20)


def test_a_tank_is_emptied_only_into_the_units_piped_to_it(solve):
    # All the feed lies in a tank that reaches only R.
    materials = {"a": {"price": 1}, "b": {"price": 2}, "feed": {"initial": 10}}
    holds = {"material": "feed", "amount": 10}
    tanks = [{"name": "T", "capacity": 10, "materials": ["feed"], "feeds": ["R"], "holds": holds}]
    tasks = [task("A", inputs=["feed"]), task("B", "S", inputs=["feed"])]
    assert solve(plant(2, materials, tasks, tanks=tanks)).objective == near(10)


def test_a_replan_finishes_the_quality_run_under_way(solve):
    # One B ran with no cleaning, so two more must follow at 1 each before A earns 50.
    old = {"batches": [{"unit": "R", "task": "B", "start": 0, "size": 10}]}
    document = plant(
        4,
        {"a": {"price": 5}, "b": {"price": 0.1}},
        reactor=AFTER_A,
        changeovers=a_to_b(duration=1, quality={"batches": 3}),
        replan={"now": 1, "schedule": old},
    )
    assert solve(document).objective == near(53)
