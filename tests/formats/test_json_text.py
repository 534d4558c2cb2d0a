import json

import pytest

from batchwright.examples import example_document
from batchwright.formats.json_text import parse_json, write_json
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


def test_what_fits_on_a_line_is_written_on_one():
    document = example_document("resins")
    text = write_json(document).decode()
    assert json.loads(text) == document
    assert '    {"name": "Monomer", "initial": 14000},\n' in text
