import pytest

from tests.plants import plant_of, reactor, task

TASKS = [task("MakeA", "A", family="Light"), task("MakeB", "B", family="Dark")]


def changes(*rules, **more):
    """Each rule costs its position, from 1."""
    listed = [
        {"from": a, "to": b, "cost": n, **dict(*rest)} for n, (a, b, *rest) in enumerate(rules, 1)
    ]
    unit = plant_of(reactor(**{"tasks": TASKS, "changeovers": listed, **more})).units["Reactor"]
    return {pair: change.cleanings[0].cost for pair, change in unit.changes.items()}


@pytest.mark.parametrize(
    ("rules", "winner"),
    [
        ([("MakeA", "MakeB"), ("Light", "MakeB"), ("*", "*")], 1),
        ([("Light", "MakeB"), ("MakeA", "*", {"units": ["Reactor"]})], 1),
        ([("Light", "Dark", {"units": ["Reactor"]}), ("MakeA", "*")], 1),
        ([("Light", "Dark"), ("MakeA", "*")], 2),
        ([("Light", "Dark"), ("Light", "Dark")], 2),
    ],
)
def test_the_narrowest_rule_holds_then_one_with_units_then_the_later(rules, winner):
    assert changes(*rules)["MakeA", "MakeB"] == winner


def test_a_task_follows_itself_freely_unless_a_rule_names_it_twice():
    found = changes(("*", "*"), ("Light", "Light"), ("MakeA", "*"), ("MakeB", "MakeB"))
    assert found == {("MakeA", "MakeB"): 3, ("MakeB", "MakeA"): 1, ("MakeB", "MakeB"): 4}


def test_a_last_task_that_no_longer_runs_there_still_leaves_its_residue():
    old = {**task("Old", "A"), "runs_on": []}
    found = changes(("Old", "*"), tasks=[*TASKS, old], units__0__last_task="Old")
    assert found == {("Old", "MakeA"): 1, ("Old", "MakeB"): 1}


@pytest.mark.parametrize(
    ("quality", "expected"),
    [
        ({"batches": 3}, (3, 0, False)),
        ({"residue": 0.5, "limit": 0.002}, (3, 250, True)),
        ({"residue": 0.07, "limit": 0.0007}, (1, 100, True)),
        ({"residue": 0.5, "limit": 0.002, "batches": 5, "hold": False}, (5, 250, False)),
    ],
)
def test_the_length_volume_and_hold_of_a_quality_run(quality, expected):
    plant = plant_of(reactor(changeovers=[{"from": "MakeA", "to": "MakeB", "quality": quality}]))
    assert plant.units["Reactor"].changes["MakeA", "MakeB"].quality[:3] == expected


def test_min_batch_defaults_to_a_tenth_only_on_a_unit_with_a_rule():
    tasks = [task("MakeA", "A", min_batch=None), task("MakeB", "B", min_batch=0)]
    tasks.append(task("Dry", "B", unit="Dryer", min_batch=None))
    rule = {"from": "*", "to": "*", "cost": 1}
    plant = plant_of(reactor(tasks=tasks, units__1={"name": "Dryer"}, changeovers=[rule]))
    assert [mode.min_batch for mode in plant.modes] == [10, 0, 0]
