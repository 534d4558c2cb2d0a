import pytest

from batchwright.formats.documents.yaml_text import parse_yaml
from batchwright.formats.reading import parse_problem
from tests.formats.helpers import refusal

PLANT = """\
time: {horizon: 1e1}
materials:
  - {name: NAME, price: 1}
units:
  - name: NAME
tasks:
  - name: NAME
    outputs: [{material: NAME, fraction: 1}]
    runs_on:
      - {unit: NAME, duration: 010, max_batch: 1_000}
changeovers:
  - {from: NAME, to: NAME, units: [NAME], forbidden: yes}
"""


def read(text):
    return parse_problem(text.encode(), name="plant.yaml")


@pytest.mark.parametrize(
    "name", ["NO", "1e3", "007", "true", "2027-03-01", "12:30", "0x1F", ".inf"]
)
def test_a_name_stays_a_name(name):
    problem = read(PLANT.replace("NAME", name))
    (rule,), (mode,) = problem.changeovers, problem.tasks[0].runs_on
    assert (problem.materials[0].name, mode.unit, rule.from_, rule.units) == (
        name,
        name,
        name,
        (name,),
    )
    assert (problem.time.horizon, mode.duration, mode.max_batch, rule.forbidden) == (
        10,
        10,
        1000,
        True,
    )


def test_an_error_in_the_problem_has_its_line():
    error = refusal(read, PLANT.replace("unit: NAME", "unit: NAMES"))
    assert (error.place, error.path) == ("line 10", "/tasks/0/runs_on/0/unit")


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("a: 1\nb: 2\na: 3\n", 3, "also given on line 1"),
        ("a:\n\t- 1\n", 2, "not tabs"),
        ("a: 1\nfrom: *\n", 2, "in quotes"),
        ("a: 1\n---\nb: 2\n", 3, "second document"),
        ("a: !!python/name:os.getcwd\n", 1, "no meaning"),
        ("a: &a [*a]\n", 1, "refers to no"),
    ],
)
def test_bad_yaml_is_refused_with_its_line(text, line, words):
    error = refusal(parse_yaml, text)
    assert error.place.split(",")[0] == f"line {line}"
    assert words in error.message


def test_anchors_and_merges_work():
    value, _ = parse_yaml("a: &small {size: 1, cost: 2}\nb: {<<: *small, cost: 3}\n")
    assert value["b"] == {"size": 1, "cost": 3}
