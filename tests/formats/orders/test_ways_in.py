"""Units, defaults and order_table in every format, in results and on the command line."""

import io
import json

import jsonschema
import pytest
from openpyxl import load_workbook

import batchwright
from batchwright.formats.json_schema import problem_schema
from batchwright.formats.reading import parse_problem
from batchwright.formats.results import render_result
from batchwright.formats.writing import render_problem
from batchwright.problem.reading import read_problem
from tests.cli.commands import run, written
from tests.formats.helpers import from_csv, refusal, result_of
from tests.formats.orders.exporting import EXPORTS, plant

ORDERS = [
    {"name": "A", "material": "White", "amount": 1.125, "due": "2027-03-02", "price": 0},
    {
        "name": "Total B",
        "material": "White",
        "amount": 0,
        "labels": {"customer": "007", "a": "b;c"},
    },
]
EVERYTHING = plant(
    {"uom": "kg", "conversions": {"pallet": 800, "L": 1.125}},
    orders=ORDERS,
    order_defaults={"price": 2, "late_cost": 0.5, "short_cost": 1},
    order_table={
        "columns": {"amount": "Open, qty", "line": "No", "price": "none"},
        **{"decimal": ",", "dates": "dmy", "due_time": "16:00", "skip_unknown": True},
        "labels": ["Customer"],
    },
)


@pytest.mark.parametrize("format", ["json", "yaml", "xlsx", "zip"])
def test_the_keys_come_back_from_every_format(format):
    again = parse_problem(render_problem(EVERYTHING, format), name=f"plant.{format}")
    assert again == read_problem(EVERYTHING)
    assert again.document["order_table"] == EVERYTHING["order_table"]


def test_the_json_schema_describes_the_keys():
    jsonschema.validate(EVERYTHING, problem_schema())
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(plant(order_table={"columns": {"amout": "Qty"}}), problem_schema())


def test_defaults_fill_in_only_what_an_order_does_not_state():
    orders = read_problem(EVERYTHING).orders
    assert [(o.price, o.late_cost, o.short_cost) for o in orders] == [(0, 0.5, 1), (2, 0.5, 1)]


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (plant(order_defaults={"due": 2}), "/order_defaults/due"),
        (plant({"uom": "kg", "conversions": {"t": 0.001}}), "/materials/1/conversions/t"),
        (plant({"uom": "kg", "conversions": {"drum": 0}}), "/materials/1/conversions/drum"),
    ],
)
def test_a_key_that_would_mislead_is_refused(document, path):
    assert refusal(read_problem, document).path == path


def test_an_export_may_be_the_orders_table_of_a_problem():
    problem = from_csv(
        settings="horizon,48\nstart,2027-03-01\nzone,UTC\norder_table.due_time,16:00\n"
        "order_defaults.late_cost (per day),2.4\n",
        materials="name,uom,conversions,Initial (t),Holding cost (per t and day)\n"
        "Crème,kg,,2,24\nBlue,kg,drum: 200; bag: 25,,\n",
        orders="Auftrag;Artikel;Menge;ME;Termin\n7;Blue;2;Drum;02.03.2027\n",
        downtime="unit,From (UTC+2),To (UTC+2)\nMixer,2027-03-01 06:00,2027-03-01 08:00\n",
    )
    (order,) = problem.orders
    assert (order.amount, order.due, order.late_cost) == (400, 40, 0.1)
    assert (problem.materials[0].initial, problem.materials[0].holding_cost) == (2000, 0.001)
    assert problem.units[0].downtime[0].from_ == 4


def test_results_show_the_unit_and_the_labels():
    order = {"name": "A", "material": "White", "amount": 5, "due": 2, "labels": {"to": "Hall"}}
    problem, result = result_of(
        plant(orders=[order]),
        [("Mixer", "Mix", 0, 5)],
        shipments=[{"order": "A", "at": 2, "amount": 5}],
    )
    assert result["uom"] == {"4711": "kg", "White": "kg"}
    assert (result["orders"][0]["uom"], result["orders"][0]["labels"]) == ("kg", {"to": "Hall"})
    sheets = load_workbook(io.BytesIO(render_result(problem, result, "xlsx")))
    assert [cell.value for cell in sheets["Orders"][2]][-2:] == ["Hall", "kg"]
    assert sheets["Stock"]["C1"].value == "White (kg)"
    assert b"<UnitOfMeasure>kg<" in render_result(problem, result, "xml")
    assert b"White (kg)" in render_result(problem, result, "svg")


def test_validate_says_what_was_understood(tmp_path):
    path, orders = written(tmp_path / "plant.json", plant()), EXPORTS / "subtotal.csv"
    lines = [
        " ".join(line.split())
        for line in run("validate", path, "--orders", orders).stdout.splitlines()
    ]
    assert {"amount Qty", "subtotal.csv, line 3 it is a total", "White 1 1,500 kg"} <= set(lines)
    told = json.loads(run("validate", path, "--orders", orders, "--json").stdout)["order_import"]
    assert (
        told == batchwright.validate(batchwright.load(path, orders=orders)).order_import.to_dict()
    )


@pytest.mark.parametrize("now", ["01.03.2027 10:00", "1 Mar 2027 10:00 AM", "202703011000"])
def test_now_takes_the_dates_that_tables_take(tmp_path, now):
    path, old = written(tmp_path / "plant.json", plant()), tmp_path / "old.json"
    old.write_text(json.dumps(result_of(plant(), [])[1]))
    done = run("replan", path, old, "--now", now, "--json")
    assert json.loads(done.stdout)["changes"]["now"] == 4


def test_an_ambiguous_now_is_refused():
    with pytest.raises(batchwright.ProblemError, match="ambiguous"):
        batchwright.replan(plant(), result_of(plant(), [])[1], "02/03/2027")


@pytest.mark.parametrize(
    ("zone", "start", "day"),
    [
        ("America/Santiago", "2027-09-04", "2027-09-05"),
        ("America/Havana", "2027-11-06", "2027-11-07"),
    ],
)
def test_a_bare_date_is_when_its_day_begins_though_the_clocks_change_at_midnight(zone, start, day):
    time = {"horizon": 48, "start": start, "zone": zone}
    orders = [{"name": "A", "material": "White", "amount": 1, "due": day}]
    assert read_problem(plant(time=time, orders=orders)).orders[0].due == 24
