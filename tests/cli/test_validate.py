import json

from batchwright.examples import example_document
from tests.cli.commands import overbooked, run, written


def test_a_sound_problem(tmp_path):
    done = run("validate", written(tmp_path / "plant.json", "paints"))
    assert done.exit_code == 0
    assert done.stdout == "Valid: Paint shop (1 unit, 3 tasks, 3 orders, 8 periods of 2 hours)\n"


def test_every_error_is_listed_for_people_and_for_programs(tmp_path):
    document = example_document("paints")
    document["orders"][0]["material"], document["objective"] = "Whit", "proffit"
    done = run("validate", written(tmp_path / "plant.json", document), "--json")
    assert done.exit_code == 2
    assert 'Did you mean "White"?' in done.stderr and "2 errors." in done.stderr
    paths = {error["path"] for error in json.loads(done.stdout)["errors"]}
    assert paths == {"/orders/0/material", "/objective"}


def test_a_plain_conflict_needs_no_solver(tmp_path):
    done = run("validate", written(tmp_path / "plant.json", overbooked()))
    assert done.exit_code == 3
    assert "SO-9" in done.stdout


def test_a_file_cannot_write_to_the_terminal(tmp_path):
    document = {**example_document("paints"), "name": "[red]\x9b2J", "\x1b[2J": 1}
    assert "\x1b" not in run("validate", written(tmp_path / "plant.json", document)).output
    del document["\x1b[2J"]
    assert "[red]\\x9b2J" in run("validate", written(tmp_path / "plant.json", document)).stdout
