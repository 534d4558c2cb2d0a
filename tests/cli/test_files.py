"""The commands that write a file and solve nothing."""

import json
from itertools import pairwise
from pathlib import Path

import pytest

from batchwright.examples import example_document
from tests.cli.commands import run, written


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_starter_goes_through_every_format_unchanged():
    names = ["plant.xlsx", "tables", "plant.yml", "plant.zip", "plant.json"]
    assert run("new", names[0], "--example", "resins").exit_code == 0
    for before, after in pairwise(names):
        assert run("convert", before, "--out", after).stdout == f"Wrote {after}\n"
    assert json.loads(Path("plant.json").read_bytes()) == example_document("resins")


@pytest.mark.parametrize("name", ["plant.yaml", "tables"])
def test_new_writes_over_nothing_unless_forced(name):
    run("new", name, "--example", "kondili")
    assert run("new", name).exit_code == 2
    assert "Kondili" in run("validate", name).stdout
    run("new", name, "--force")
    assert "Paint shop" in run("validate", name).stdout


def test_convert_spares_its_input_and_says_what_it_left_out():
    written("plant.json", "paints")
    Path("orders.csv").write_text("name,material,amount,customer\nA,Blue,5,Acme\n")
    assert run("convert", "plant.json", "--out", "./plant.json").exit_code == 2
    assert run("convert", "plant.json", "--orders", "orders.csv", "--out", ".").exit_code == 2
    assert "Acme" in Path("orders.csv").read_text()
    done = run("convert", "plant.json", "--orders", "orders.csv", "--out", "plant.yaml")
    assert '"customer" is not read' in done.stdout


def test_a_diagram_follows_the_flag_and_else_the_problem():
    written("plant.json", {**example_document("example1"), "options": {"framework": "rtn"}})
    run("diagram", "plant.json", "--framework", "stn", "--out", "plant.svg")
    assert "state&#45;task network" in Path("plant.svg").read_text()
    assert "resource&#45;task network" in run("diagram", "plant.json").stdout
    assert run("diagram", "plant.json", "--out", "plant.png").exit_code == 2


def test_the_schema_is_printed():
    assert set(json.loads(run("schema").stdout)["required"]) == {"time", "units", "tasks"}
