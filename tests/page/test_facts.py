import json

import pytest

from batchwright.page.facts import view_facts
from batchwright.plant.build import build_plant
from batchwright.problem.reading import read_problem
from tests.page.plans import night_shift
from tests.support import instance


def facts_of(document):
    problem = read_problem(document)
    return json.loads(json.dumps(view_facts(problem, build_plant(problem)), allow_nan=False))


def products(name):
    return {task["name"]: task["product"] for task in facts_of(instance(name))["tasks"]}


def test_the_stages_of_one_product_share_it():
    found = products("scale/works-12-week")
    assert found["React-G07"] == found["Finish-G07"] == "G07"
    assert len(set(found.values())) == 12


def test_a_task_that_serves_several_products_goes_by_its_own_output():
    assert products("paper/kondili-12-quality") == {
        "Heating": "HotA",
        "Reaction1": "IntBC",
        "Reaction2": "Product1",
        "Reaction3": "Product2",
        "Separation": "Product2",
    }


def test_a_task_with_no_output_goes_by_its_name():
    problem = night_shift()
    problem["tasks"][1]["outputs"] = []
    assert facts_of(problem)["tasks"][1]["product"] == "Mix cream"


def test_a_colour_goes_back_through_the_stages_that_lead_to_it_alone():
    problem = instance("factories/paint-12")
    for material in problem["materials"]:
        if material["name"] in ("C001-can", "C001-drum", "C002-can"):
            material["colour"] = "#aa0000"
    coloured = {each["name"] for each in facts_of(problem)["materials"] if each["colour"]}
    assert coloured == {"C001-base", "C001-bulk", "C001-can", "C001-drum", "C002-can"}


def test_times_are_those_of_the_grid_that_was_solved():
    problem = night_shift()
    problem["time"]["step"] = 0.5
    problem["units"][0]["downtime"] = [
        {"from": 1.2, "to": 2.1},
        {"from": 2, "to": 3},
        {"from": 9, "to": 20},
    ]
    mixer = facts_of(problem)["units"][0]
    assert mixer["down"] == [[1, 3], [9, 12]]


def test_limits():
    facts = facts_of(night_shift())
    assert facts["resources"][0]["capacity"] == [[0, 3], [4, 2], [6, 3]]
    room = [(each["capacity"], each["tank_capacity"]) for each in facts["materials"]]
    assert room == [(120, 50), (None, 0)]
    (dilution,) = facts["units"][0]["dilutions"]
    assert (dilution["residue"], dilution["limit"]) == (0.5, pytest.approx(0.002))
