"""Actuals as people write them down."""

from datetime import datetime

import pytest
from openpyxl import load_workbook

import batchwright
from batchwright.formats.actuals import read_actuals
from batchwright.formats.writing import save_result
from batchwright.result.saved import whole_document
from tests.plants import changed
from tests.replanning.days import PLAN, PLANT, spans

DATED = changed(
    PLANT, time__start="2027-03-01T06:00", time__zone="Europe/Berlin", materials__1__uom="kg"
)


def read(text, name="actuals.csv"):
    return read_actuals(text.encode(), name, DATED).document


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (
            "id,end,yield\nB1,3,\nB2,,0.8\nB3,,\n",
            [{"id": "B1", "end": 3}, {"id": "B2", "yield": 0.8}],
        ),
        (
            "Batch;Yield (%);Skipped\nB1;87,5;\nB2;;x\n",
            [{"id": "B1", "yield": 0.875}, {"id": "B2", "skipped": True}],
        ),
        ("id,start,end,Actual end\nB1,0,2,3\nB2,2,4,\n", [{"id": "B1", "end": 3}]),
        ("id,end (UTC)\nB1,2027-03-01 08:00\n", [{"id": "B1", "end": "2027-03-01T08:00:00+00:00"}]),
    ],
)
def test_a_table_of_batches(text, rows):
    assert read(text) == {"batches": rows, "stock": []}


def test_counts_alone_or_beside_batches():
    assert read("Material,Counted (t)\nA,1.5\nB,\n")["stock"] == [{"material": "A", "amount": 1500}]
    assert read("id,yield,material,amount\nB1,0,A,\n,,A,7\n") == {
        "batches": [{"id": "B1", "yield": 0}],
        "stock": [{"material": "A", "amount": 7}],
    }


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("id,end,yeild\nB1,3,0\n", 'column C.*Did you mean "yield"'),
        ("id,end\nB1,14:30\n", "line 2, column B.*a time on which day"),
        ("id,end\nB1,3\nB9,4\n", "line 3, column A.*no batch has the id"),
        ("id,end\n,3\n", 'line 2.*"id" is missing'),
        ("id,status\nB1,scrap\n", "no table of actuals"),
    ],
)
def test_a_fault_names_its_cell(text, said, tmp_path):
    (file := tmp_path / "actuals.csv").write_text(text)
    with pytest.raises(batchwright.ProblemError, match=said):
        batchwright.roll(DATED, PLAN, 3, actuals=file)


def fill_in(path, sheet, line, **cells):
    book = load_workbook(path)
    headings = [cell.value for cell in book[sheet][1]]
    for heading, value in cells.items():
        book[sheet].cell(line, headings.index(heading.replace("_", " ")) + 1).value = value
    book.save(path)


def test_the_results_workbook_is_filled_in_and_read_back_day_after_day(tmp_path):
    first, second, problem = (
        tmp_path / "first.xlsx",
        tmp_path / "second.xlsx",
        batchwright.load(DATED),
    )
    save_result(problem, whole_document(problem, PLAN), first)
    fill_in(first, "Batches", 2, actual_end=datetime(2027, 3, 1, 9))
    fill_in(first, "Stock count", 2, amount=700)
    assert batchwright.check(problem, first).valid
    told = {"batches": [{"id": "B1", "end": 3}], "stock": [{"material": "Raw", "amount": 700}]}
    assert batchwright.roll(problem, PLAN, 3, actuals=first) == batchwright.roll(
        problem, PLAN, 3, actuals=told
    )
    result = batchwright.replan(problem, first, 3)
    assert result.actuals == told
    batchwright.save(result, second)
    assert (
        batchwright.check(problem, second).to_dict() == batchwright.check(problem, result).to_dict()
    )
    fill_in(second, "Batches", 3, **{"yield": 0})
    again = batchwright.replan(problem, second, 5, actuals=second)
    assert spans(again.batches)[:2] == spans(result.batches)[:2]
    assert again.actuals["stock"] == [{"material": "Raw", "amount": 700, "at": 3}]
    assert (again.stock["A"][5], again.stock["Raw"][3]) == (0, 600)
