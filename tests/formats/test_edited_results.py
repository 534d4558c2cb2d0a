"""A result that a planner edits, or checks against another problem."""

import json
from datetime import timedelta

import pytest
from openpyxl import load_workbook

from batchwright.examples import STARTER
from batchwright.formats.writing import save_result
from tests.cli.commands import run, written
from tests.formats.helpers import dye_house
from tests.plants import changed
from tests.support import ROOT

MONDAY = {"start": "2027-03-01T06:00", "zone": "Europe/Berlin"}


def edit(path, sheet, **cells):
    book = load_workbook(path)
    for cell, value in cells.items():
        book[sheet][cell] = value
    book.save(path)


def put_off_last_row(path, sheet, *headings):
    book = load_workbook(path)
    first, *_, last = book[sheet].rows
    for heading, cell in zip(first, last, strict=True):
        if heading.value in headings:
            cell.value += timedelta(hours=2)
    book.save(path)


def test_the_edit_in_the_tutorial_goes_as_it_says(tmp_path):
    plant, today = written(tmp_path / "plant.json", STARTER), tmp_path / "today.xlsx"
    orders = ("--orders", ROOT / "examples" / "orders.csv")
    tutorial = (ROOT / "docs" / "tutorial.md").read_text()
    assert run("solve", plant, *orders, "--out", today).exit_code == 0
    put_off_last_row(today, "Batches", "start", "end")
    lines = run("check", plant, today, *orders).stdout.splitlines()
    assert f"\n{lines[lines.index('Violations') + 1].strip()}\n" in tutorial
    put_off_last_row(today, "Shipments", "at")
    assert "obeys the problem: lateness 3.33" in run("check", plant, today, *orders).stdout
    assert "lateness of 3.33" in tutorial


@pytest.mark.parametrize(
    ("sheet", "cells", "words"),
    [
        ("Batches", {"F2": 120}, "Batches!F2: /batches/0/size: "),
        ("Batches", {"D3": None}, "Batches!D3: /batches/1/start: "),
        ("Changeovers", {"G3": 6}, "Changeovers!G3: /cleanings/0/end: "),  # below a quality run
        ("Purchases", {"B2": 8}, "Changeovers!A3: /stock/Water/6: "),
        ("Purchases", {"C2": 20}, "under purchases, move or add 10 to hour 6."),
        ("Shipments", {"B2": 5}, "Shipments!A2: /stock/Navy dye/5: "),
    ],
)
def test_a_fault_in_a_workbook_names_its_cell(tmp_path, sheet, cells, words):
    problem, result = dye_house()
    save_result(problem, result, book := tmp_path / "result.xlsx")
    edit(book, sheet, **cells)
    assert words in run("check", written(tmp_path / "plant.json", problem.document), book).output


@pytest.mark.parametrize(
    ("suffix", "time", "changes", "paths"),
    [
        ("json", MONDAY, {}, []),
        ("json", MONDAY, {"time__start": "2027-03-01T05:00Z"}, []),
        ("json", MONDAY, {"time__start": "2027-03-02T06:00"}, ["/time/start"]),
        ("json", {}, {"time__unit": "day"}, ["/time/unit"]),
        ("xlsx", MONDAY, {}, []),
        ("xlsx", MONDAY, {"time__zone": "Europe/London"}, ["/time/zone"]),
        ("xlsx", {}, {"time__unit": "day"}, ["/time/unit"]),
    ],
)
def test_a_result_on_another_clock_is_warned_of(tmp_path, suffix, time, changes, paths):
    problem, result = dye_house(**time)
    save_result(problem, result, saved := tmp_path / f"result.{suffix}")
    plant = written(tmp_path / "plant.json", changed(problem.document, **changes))
    found = json.loads(run("check", plant, saved, "--json").stdout)
    assert [warning["path"] for warning in found.get("warnings", ())] == paths
    assert ("Warnings" in run("check", plant, saved).stdout) == bool(paths)
