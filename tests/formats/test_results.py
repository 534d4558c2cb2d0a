import csv
import io
from datetime import datetime

import pytest
from openpyxl import load_workbook

import batchwright
from batchwright.examples import example_document
from batchwright.formats.results import RESULT_FORMATS, render_result
from batchwright.formats.writing import save_result
from tests.formats.helpers import dye_house, no_schedule, refusal, result_of
from tests.plants import order, reactor

FORMULA = '=HYPERLINK("x")'
AUTUMN = {"start": "2027-10-31T00:00", "zone": "Europe/Berlin"}  # 02:00 comes twice


def rows_of(problem, result):
    return list(csv.DictReader(io.StringIO(render_result(problem, result, "csv").decode())))


def book_of(problem, result):
    return load_workbook(io.BytesIO(render_result(problem, result, "xlsx")))


def test_csv_lists_the_work_in_order():
    rows = rows_of(*dye_house())
    assert [(r["kind"], r["task"], r["start"], r["size"], r["from"]) for r in rows] == [
        ("batch", "Sky", "0", "100", ""),
        ("batch", "Navy", "2", "100", "Sky"),
        ("batch", "Navy", "4", "80", "Sky"),
        ("cleaning", "", "6", "", "Navy"),
        ("batch", "Sky", "7", "55.5", ""),
    ]


def test_the_workbook_has_a_sheet_for_each_table():
    problem, result = dye_house()
    book = book_of(problem, result)
    assert book.sheetnames[:5] == ["Summary", "Batches", "Changeovers", "Orders", "Stock"]
    assert dict(book["Summary"].values)["objective"] == result["objective"]
    assert list(book["Batches"].values)[4][:7] == ("Vat", 1, "Sky", 7, 9, 55.5, "B4")
    assert [cell.value for cell in book["Changeovers"]["A"]] == ["kind", "quality run", "cleaning"]
    assert list(book["Orders"].values)[1][:7] == ("SO-1", "Navy dye", 150, 5, 150, 0, 1)
    assert list(book["Stock"].values)[5] == (4, 0, 90, 90)


def test_clock_times_are_date_cells_unless_the_clock_shows_them_twice():
    starts = [cell.value for cell in book_of(*dye_house(**AUTUMN))["Batches"]["D"][1:4]]
    assert starts == [
        datetime(2027, 10, 31),
        "2027-10-31T02:00:00+02:00",
        datetime(2027, 10, 31, 3),
    ]


@pytest.mark.parametrize("due", [99_999_999, -99_999_999, -2_000_000])
def test_a_due_time_beyond_the_calendar_stays_a_number(due):
    orders = [order("O", "A", 1, due, late_cost=1, short_cost=1)]
    book = book_of(*result_of(reactor(time__start="2027-03-01T00:00Z", orders=orders), []))
    assert book["Orders"]["D2"].value == due


def test_a_dropped_batch_that_the_plant_no_longer_runs_has_its_clock_times():
    old = {"batches": [{"unit": "Gone", "task": "MakeA", "start": 2, "end": 3, "size": 50}]}
    document = reactor(time__start="2027-03-01T00:00Z", replan={"now": 1, "schedule": old})
    (dropped,) = result_of(document, [])[1]["changes"]["dropped"]
    assert (dropped["start"], dropped["start_time"]) == (2, "2027-03-01T02:00:00+00:00")


def test_a_name_never_becomes_a_formula():
    problem, result = dye_house(unit=FORMULA)
    cell = book_of(problem, result)["Batches"]["A2"]
    assert (cell.value, cell.data_type) == (FORMULA, "s")
    assert rows_of(problem, result)[0]["unit"] == f"'{FORMULA}"


@pytest.mark.parametrize("how", [{}, AUTUMN, {"unit": " e\u0301 "}])
def test_the_workbook_reads_back_for_checking(tmp_path, how):
    problem, result = dye_house(**how)
    save_result(problem, result, tmp_path / "result.xlsx")
    checked = batchwright.check(problem, tmp_path / "result.xlsx")
    assert (checked.valid, checked.objective) == (True, pytest.approx(result["objective"]))


def test_an_edit_in_the_workbook_is_seen(tmp_path):
    problem, result = dye_house()
    book = book_of(problem, result)
    book["Batches"]["F2"] = 120
    book.save(tmp_path / "result.xlsx")
    (violation,) = batchwright.check(problem, tmp_path / "result.xlsx").violations
    assert "120" in violation.message


@pytest.mark.parametrize("format", [format for format in RESULT_FORMATS if format != "xlsx"])
def test_a_result_with_no_schedule_says_so(format):
    text = render_result(*no_schedule(example_document("resins")), format).decode().lower()
    assert text.count("\n") == 1 if format == "csv" else "infeasible" in text


def test_so_does_its_workbook():
    summary = book_of(*no_schedule(example_document("resins")))["Summary"]
    assert dict(summary.values)["status"] == "infeasible"


def test_an_unknown_suffix_lists_the_known_ones(tmp_path):
    assert ".xlsx" in refusal(save_result, *dye_house(), tmp_path / "result.pdf").message
