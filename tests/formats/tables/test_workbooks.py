import io
from datetime import datetime, time

import pytest
from openpyxl import load_workbook

from batchwright.examples import example_document
from batchwright.formats.reading import parse_problem
from batchwright.formats.writing import render_problem
from tests.formats.helpers import refusal, saved, workbook

HEAD = ["Name", "Material", "Amount", "Due", "Late cost"]


def starter():
    return load_workbook(io.BytesIO(render_problem(example_document("paints"), "xlsx")))


def test_cells_mean_what_they_show():
    book = workbook(
        Orders=[["Week 9"], [], HEAD, [42, "Blue", " 1,5 ", datetime(2027, 3, 2, 6), 0.05]],
        Cleanings=[["name", "duration"], ["Rinse", time(1, 30)]],
    )
    book["Orders"]["A4"].number_format = "0000"
    book["Orders"]["E4"].number_format = "0%"
    problem = parse_problem(saved(book))
    (order,) = problem.orders
    assert (order.name, order.amount, order.due, order.late_cost) == ("0042", 1.5, 30, 0.05)
    assert problem.cleanings[0].duration == 1.5


def test_a_percent_cell_under_a_percent_heading_is_divided_once():
    book = workbook(Outputs=[["task", "material", "fraction %"], ["Mix", "Blue", 0.95]])
    book["Outputs"]["C2"].number_format = "0%"
    assert parse_problem(saved(book)).tasks[0].outputs[0].fraction == 0.95


def test_a_merged_cell_holds_for_each_of_its_rows():
    book = workbook(
        Outputs=[["task", "material", "fraction"], ["Mix", "Blue", 1], [None, "Crème", 1]]
    )
    book["Outputs"].merge_cells("A2:A3")
    assert [f.material for f in parse_problem(saved(book)).tasks[0].outputs] == ["Blue", "Crème"]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("#DIV/0!", "shows #DIV/0!"),
        ("=1+1", "never worked out"),
        (datetime(2027, 5, 1), "a date"),
        (-4, "at least 0"),
    ],
)
def test_an_error_names_the_sheet_and_the_cell(cell, words):
    error = refusal(parse_problem, saved(workbook(Orders=[HEAD, ["A", "Blue", 1, 5, cell]])))
    assert error.place == "Orders!E2"
    assert words in error.message


def test_the_starter_has_notes_and_drop_downs():
    book = starter()
    guides = {rule.promptTitle: rule for rule in book["Orders"].data_validations.dataValidation}
    assert book.sheetnames[0] == "Notes"
    assert guides["material"].formula1.startswith("Materials!$A$2")
    assert "never late" in guides["late_cost"].prompt
    # Excel calls a workbook damaged if a tip or a list is longer than this.
    rules = [rule for sheet in book for rule in sheet.data_validations.dataValidation]
    assert max(len(text or "") for rule in rules for text in (rule.prompt, rule.formula1)) <= 255


def test_the_starter_s_matrix_is_ready_to_fill_in():
    book = starter()
    book["Changeover matrix"]["D3"] = "1; Q2"
    added = parse_problem(saved(book)).document["changeovers"][-1]
    assert added == {
        "from": "Mix cream",
        "to": "Mix blue",
        "duration": 1,
        "quality": {"batches": 2},
    }
