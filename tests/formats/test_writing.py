"""Converting loses nothing."""

import json
import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from batchwright.examples import example_document, example_names
from batchwright.formats.json_schema import problem_schema
from batchwright.formats.reading import load_problem, parse_problem, read_document
from batchwright.formats.tables.columns import columns_for
from batchwright.formats.tables.layout import SETTINGS, TABLES, squeeze
from batchwright.formats.writing import render_problem, save_problem, write_whole
from batchwright.problem.errors import ProblemError
from batchwright.problem.fields import Duration
from batchwright.problem.reading import read_problem
from batchwright.problem.schemas import UnitSchema
from batchwright.replanning import replan_document
from tests.formats.helpers import dye_house, refusal
from tests.plants import reactor
from tests.support import ROOT, answers, instance

FORMATS = ("json", "yaml", "xlsx", "zip")
WORKBOOKS_LATER = ("yaml", "zip", pytest.param("xlsx", marks=pytest.mark.slow))
AWKWARD = [
    *("=1+1", "+x", "-", "@x", "'quoted'", '"quoted"', " padded ", "a,b", "a;b", "[1]", "# 1"),
    *("NO", "null", "1e3", "007", "1,5", "2027-03-01", "Total", "value", "name", "n/a", "~"),
    *("_x000D_", "e\u0301", "a\xa0b", "a\u2028b", "反応器", "<b>&amp;", '="x"', "a\\b", "sep=;"),
]


def again(document, format):
    return parse_problem(render_problem(document, format), name=f"plant.{format}")


def renamed(name):
    """The resin plant, with one name given to one thing of each kind."""
    text = json.dumps(example_document("resins"))
    olds = ("Resin plant, Monday", "Reactor", "Cook clear", "Clear bulk", "Solvent wash", "Crew")
    for old in (*olds, "SO-501", "Day tank"):
        text = text.replace(json.dumps(old), "\0")
    return {**json.loads(text.replace("\0", json.dumps(name))), "job": {"tags": [name, "b"]}}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", example_names())
def test_an_example_comes_back_as_it_was(name, format):
    source = read_document(render_problem(example_document(name), format))
    assert (source.document, source.warnings) == (example_document(name), ())


@pytest.mark.parametrize("format", WORKBOOKS_LATER)
def test_every_small_instance_comes_back(format):
    for name in answers("small"):
        assert again(instance(name), format) == read_problem(instance(name)), name


@pytest.mark.parametrize("format", WORKBOOKS_LATER)
def test_awkward_names_come_back(format):
    for name in AWKWARD:
        assert again(renamed(name), format).document == renamed(name), name


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.text(min_size=1, max_size=8), st.floats(1e-9, 1e12), st.text(max_size=30))
def test_any_text_and_number_come_back(name, number, description):
    document = {**renamed(name), "description": description}
    document["receipts"][0]["amount"] = number
    try:
        problem = read_problem(document)
    except ProblemError:
        assume(False)
    for format in ("yaml", "zip"):
        assert again(document, format) == problem


@pytest.mark.parametrize("format", FORMATS)
def test_options_and_a_replan_come_back(format):
    problem, result = dye_house(unit="Joe's  vat")
    document = replan_document(problem, result, 3, 0.1 + 0.2)
    document["options"] = {"lazy": False, "gap": 1e-7, "solver": "cbc", "seed": 0}
    document["changeovers"][0]["units"] = ["Joe's  vat"]
    assert again(document, format) == read_problem(document)


@pytest.mark.parametrize(
    "changes",
    [
        {"tasks__0__runs_on": []},
        {"tasks": [], "units": []},
        {"time__start": "20270301T0600"},
        {"time__start": "2027-03-01T06"},
        {"time__start": "2027-03-01T06:00:00,5+01"},
        {"tasks__0__runs_on__0__duration": "+PT1H"},
    ],
    ids=str,
)
def test_an_empty_list_and_any_form_of_iso_8601_come_back_from_tables(changes):
    assert again(reactor(**changes), "zip") == read_problem(reactor(**changes))


def test_every_key_of_a_problem_has_a_column():
    def leaves(schema, path):
        schema = schema.get("items", schema)
        schema = next((part for part in schema.get("anyOf", ()) if "properties" in part), schema)
        if "properties" not in schema or path in ("/replan", "/outset"):
            yield path
        else:
            for key, part in schema["properties"].items():
                yield from leaves(part, f"{path}/{key}")

    columns = {"/" + "/".join(column.keys) for column in SETTINGS.columns}
    for table in TABLES:
        for owner in [f"/{noun}s" for noun in table.owners] or [""]:
            columns |= {f"{owner}/{table.key}/" + "/".join(c.keys) for c in table.columns}
    missing = set(leaves(problem_schema(), "")) - columns - {"/calendars/name"}  # its owner column
    assert missing == {"/tasks/inputs/delay", "/cleanings/inputs/delay"}  # only an output has one


def test_no_two_columns_of_a_table_share_a_heading():
    for table in (SETTINGS, *TABLES):
        names = [squeeze(column.name) for column in table.all_columns]
        assert len(names) == len(set(names)), table.title


def test_the_manual_names_every_table_and_each_column_that_is_not_just_a_key():
    lines = (ROOT / "docs/formats.md").read_text().splitlines()
    for table in TABLES:
        (line,) = (line for line in lines if re.match(rf"\| \**{table.title}\** \|", line))
        odd = {column.name for column in table.columns if column.name != column.path}
        assert {table.key, *table.owners, *odd} <= set(re.findall(r"`(\w+)`", line)), table.title


def test_a_new_key_gets_its_column_and_its_note():
    class Kiln(UnitSchema):
        warm_up = Duration("How long it takes to heat.", 2)

    column = columns_for(Kiln)[-1]
    assert (column.name, column.kind) == ("warm_up", "duration")
    assert column.note == "How long it takes to heat. Empty: 2."


def test_a_folder_written_again_keeps_nothing_of_the_old_problem(tmp_path):
    save_problem(example_document("resins"), tmp_path)
    save_problem(example_document("paints"), tmp_path)
    assert load_problem(tmp_path).document == example_document("paints")
    (tmp_path / "changeover matrix.csv").write_text("")
    assert "Move that away" in refusal(save_problem, example_document("paints"), tmp_path).message


def test_a_file_is_replaced_through_its_link_with_its_mode(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_whole(link, b"new")
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"new", 0o600)
    assert sorted(tmp_path.iterdir()) == [link, real]
