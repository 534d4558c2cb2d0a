import json

import pytest

from batchwright.examples import example_document
from batchwright.formats.reading import is_table_folder, load_problem, load_result, parse_problem
from batchwright.formats.writing import render_problem, save_problem
from batchwright.problem.reading import read_problem
from tests.formats.helpers import TABLES, refusal, saved, workbook, zipped

PAINTS = example_document("paints")
ROWS = [["name", "material", "amount", "due"], ["0042", "Blue", 1250.5, 8]]


@pytest.fixture
def plant(tmp_path):
    save_problem(PAINTS, tmp_path / "plant.yaml")
    return tmp_path / "plant.yaml"


@pytest.mark.parametrize("format", ["json", "yaml", "xlsx", "zip"])
def test_a_format_is_known_without_a_name_or_a_type(format):
    assert parse_problem(render_problem(PAINTS, format)) == read_problem(PAINTS)


@pytest.mark.parametrize(
    ("data", "name", "words"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(40), "plant.xls", "plain .xlsx"),
        (b"name,amount\n", "orders.csv", "--orders"),
        (b"name,amount\n", "plant.xlsx", "not a workbook"),
        (zipped({"content.xml": "<a/>"}), "plant.ods", "export it as .xlsx"),
        (saved(workbook())[:2000], "plant.xlsx", "cut short"),
        (b"[1, 2]", "plant.json", "not an object"),
        (zipped({"orders.csv": "name\n"}), "plant.zip", "batchwright new"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_wrong_kind_of_file_is_told_what_to_be(data, name, words):
    assert words in refusal(parse_problem, data, name=name).message


@pytest.mark.parametrize("prefix", ["", "Plant - ", "my-plant-"])
def test_a_folder_is_read_past_what_office_and_macos_leave_in_it(tmp_path, prefix):
    for name, text in TABLES.items():
        (tmp_path / f"{prefix}{name.upper()}.CSV").write_text(text, encoding="utf-8")
    for litter in ("._units.csv", "~$units.csv", ".DS_Store", "budget.csv"):
        (tmp_path / litter).write_bytes(b"\x00\x05")
    problem = load_problem(tmp_path)
    assert is_table_folder(tmp_path)
    assert [unit.name for unit in problem.units] == ["Mixer", "Kettle"]
    assert [warning.place for warning in problem.warnings] == ["budget.csv"]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("today.csv", b"Order No;Product;Qty;Due\r\n0042;Blue;1.250,5;8\r\n"),
        ("today.yaml", b"- {name: 0042, material: Blue, amount: 1250.5, due: 8}\n"),
        ("today.json", b'[{"name": "0042", "material": "Blue", "amount": 1250.5, "due": 8}]'),
        ("today.xlsx", saved(workbook(Orders=ROWS))),
    ],
    ids=["csv", "yaml", "json", "xlsx"],
)
def test_a_file_of_orders_replaces_just_the_orders(plant, name, data):
    (plant.parent / name).write_bytes(data)
    orders = [{"name": "0042", "material": "Blue", "amount": 1250.5, "due": 8}]
    assert load_problem(plant, plant.parent / name).document == {**PAINTS, "orders": orders}


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("today.csv", "name,material,amount\nA,Blue,1\nB,Blu,1\n", "today.csv, line 3, column B"),
        ("today.csv", "", "today.csv"),
        ("today.json", "[\n{]", "today.json, line 2, column 2"),
        ("today.json", '[{"name": "A", "material": "Blue"}]', "today.json"),
        ("today.json", '[\n{"name": "A", "material": "Blue"}]', "today.json, line 2"),
        ("today.yaml", "orders:\n- {name: A, material: Blu, amount: 1}", "today.yaml, line 2"),
    ],
)
def test_an_error_in_the_orders_names_their_file(plant, name, text, place):
    (plant.parent / name).write_text(text)
    assert refusal(load_problem, plant, plant.parent / name).place == place


def test_an_error_in_the_plant_keeps_its_line_beside_other_orders(plant):
    plant.write_text("x: 1\n" + plant.read_text())
    (plant.parent / "today.csv").write_text("name,material,amount\nA,Blue,1\n")
    assert refusal(load_problem, plant, plant.parent / "today.csv").place == "line 1"


def test_a_result_is_json_or_a_workbook(tmp_path):
    (tmp_path / "result.json").write_text(json.dumps({"batches": []}), encoding="utf-16")
    (tmp_path / "result.csv").write_text("kind,unit\n")
    save_problem(PAINTS, tmp_path / "plant.xlsx")
    assert load_result(tmp_path / "result.json") == {"batches": []}
    assert ".json or .xlsx" in refusal(load_result, tmp_path / "result.csv").message
    assert "not a result" in refusal(load_result, tmp_path / "plant.xlsx").message
