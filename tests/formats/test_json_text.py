import inspect
import json
import sys

import pytest

from batchwright.examples import example_document
from batchwright.formats.documents.json_lines import JsonLines
from batchwright.formats.documents.json_text import parse_json, write_json
from batchwright.formats.documents.yaml_text import parse_yaml
from batchwright.formats.reading import parse_problem
from tests.formats.helpers import refusal


@pytest.mark.parametrize(
    ("text", "path", "words"),
    [
        ('{"a": [NaN]}', "/a/0", "finite"),
        ('{"a": -Infinity}', "/a", "finite"),
        ('{"a": 1e999}', "/a", "finite"),
        ('{"a": {"b/c": 1, "b/c": 2}}', "/a/b~1c", "twice"),
        ('{"a": "\\ud800"}', "/a", "surrogate"),
        ("[" * 100_000, "", "nested"),
        ("[" * 30 + "]" * 30, "", "nested"),
        ("9" * 5_000, "", "digits"),
        (" \n", "", "empty"),
    ],
    ids=lambda value: value[:20],
)
def test_what_python_would_let_through_is_refused(text, path, words):
    error = refusal(parse_json, text.encode())
    assert error.path == path
    assert words in error.message


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ('{"a": 1,\n}', "Remove the comma"),
        ('{"a": 1,\n// why\n"b": 2}', "no comments"),
        ('{"a":\n“x”}', "straight double quotes"),
        ('{"a":\n[1, ', "cut short"),
    ],
)
def test_a_syntax_error_gives_the_line_and_the_way_out(text, hint):
    error = refusal(parse_json, text.encode())
    assert error.place.startswith("line ")
    assert hint in error.message


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ('"material": "Cream", "amount"', '"material": "Creme", "amount"'),
        ('"forbidden": true', '"forbidden": true, "forbidden": true'),
        ('"amount": 1500, ', ""),
        ('"horizon": 16', '"horizon": NaN'),
    ],
)
def test_an_error_in_the_problem_has_its_line(right, wrong):
    text = write_json(example_document("paints")).decode()
    text = "\n\n" + text.replace(",\n      ", ", ").replace("{\n      ", "{")
    line = text[: text.index(right)].count("\n") + 1
    assert refusal(parse_problem, text.replace(right, wrong).encode()).place == f"line {line}"


def test_a_document_on_one_line_gets_the_path_alone():
    error = refusal(parse_problem, json.dumps(example_document("paints") | {"x": 1}).encode())
    assert (error.path, error.place) == ("/x", None)


@pytest.mark.parametrize("indent", [0, 2])
def test_every_part_is_on_the_line_where_the_yaml_reader_finds_it(indent):
    odd = {"a/b~": [[], {}, '"], :\n{', [1, None]], "": {"0": 1}}
    text = json.dumps(example_document("resins") | odd, indent=indent)
    expected, lines = parse_yaml(text)[1], JsonLines(text)
    assert len(expected) > 200
    assert {path: lines(path) for path in expected} == expected
    assert [lines(path) for path in ("", "/name/0", "/tasks/99", "/time/end")] == [None] * 4


def test_what_fits_on_a_line_is_written_on_one():
    document = example_document("resins")
    text = write_json(document).decode()
    assert json.loads(text) == document
    assert '    {"name": "Monomer", "initial": 14000},\n' in text


def test_nesting_at_the_edge_of_what_parses_is_refused_beside_another_fault():
    edge = sys.getrecursionlimit() - len(inspect.stack(0))
    for depth in range(edge - 60, edge):
        deep = "[" * depth + "]" * depth
        error = refusal(parse_json, f'{{"a": {deep},\n"a": 1}}'.encode())
        assert error.code in ("duplicate_key", "too_deep")
