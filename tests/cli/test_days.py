"""The commands of the daily loop."""

import json
from pathlib import Path

import pytest

from tests.cli.commands import run, written
from tests.plants import changed
from tests.replanning.days import PLAN, PLANT


@pytest.fixture(autouse=True)
def monday(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written("plant.json", changed(PLANT, time__start="2027-03-01T06:00Z"))
    assert run("show", "plant.json", written("plan.json", PLAN), "-o", "monday.json").exit_code == 0


def test_show_writes_every_form_with_the_ids():
    outs = [f"monday.{suffix}" for suffix in ("csv", "xml", "xlsx", "svg", "html")]
    assert (
        run("show", "plant.json", "monday.json", *(f"--out={out}" for out in outs)).exit_code == 0
    )
    assert Path("monday.csv").read_text().splitlines()[1].endswith(",B1,One: 1")
    assert "<ID>B4</ID>" in Path("monday.xml").read_text()
    again = json.loads(run("show", "plant.json", "monday.xlsx", "--json").output)
    assert again == json.loads(Path("monday.json").read_text())


def test_show_keeps_what_a_solve_proved_until_the_schedule_is_edited():
    solved = json.loads(run("solve", "plant.json", "--json").output)
    assert (
        json.loads(run("show", "plant.json", written("r.json", solved), "--json").output) == solved
    )
    edited = run("show", "plant.json", written("r.json", changed(solved, batches__0__size=50)))
    assert (edited.exit_code, "breaks a rule" in edited.output) == (1, True)


def test_roll_solve_and_diff():
    Path("actuals.csv").write_text("id,end\nB2,2027-03-01 11:00\n")
    rolled = run(
        "roll",
        "plant.json",
        "monday.json",
        "--now",
        "01.03.2027 09:00",
        "--actuals",
        "actuals.csv",
        "-o",
        "next.yaml",
    )
    assert "It begins at 2027-03-01 09:00, when 1 batch is running." in rolled.output
    assert "overruns by 1 hour" in run("solve", "next.yaml", "-o", "tuesday.xlsx").output
    found = json.loads(run("diff", "monday.json", "tuesday.xlsx", "--json").output)
    assert [(row["id"], row["was"]["start"], row["start"]) for row in found["moved"]] == [
        ("B3", 1, 2),
        ("B4", 3, 4),
    ]
    assert ([row["id"] for row in found["retimed"]], found["dropped"]) == (["B2"], [])
    assert (
        "1 hour late"
        in run("show", "next.yaml", "tuesday.xlsx", "-o", "t.json").output
        + run("diff", "monday.json", "t.json").output
    )
    assert "No batch changed; 4 batches kept" in run("diff", "monday.json", "monday.json").output


def test_replan_says_what_did_not_happen():
    written("actuals.json", {"batches": [{"id": "B1", "end": 3}]})
    said = run(
        "replan", "plant.json", "monday.json", "--now", 3, "--actuals", "actuals.json"
    ).output
    assert "B2 (MakeA) on Reactor at Mon 1 Mar 08:00 Reactor was still busy" in " ".join(
        said.split()
    )
