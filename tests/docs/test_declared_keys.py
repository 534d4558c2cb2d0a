"""The manual's lists, held against what the schemas declare."""

import re

import pytest

from batchwright.problem.declared import keys_of
from batchwright.problem.schemas import ProblemSchema
from tests.support import ROOT

PROBLEM = (ROOT / "docs" / "problem.md").read_text()
OTHER_PAGES = ("changeovers", "orders", "replanning")
MANUAL = PROBLEM + "".join((ROOT / "docs" / f"{page}.md").read_text() for page in OTHER_PAGES)
SECTIONS = {
    "Time": ["time"],
    "Materials": ["materials"],
    "Units": ["units"],
    "Calendars": ["open"],
    "Tasks": ["runs_on", "inputs", "outputs", "uses"],
    "Tanks": ["tanks"],
    "Orders": ["orders"],
    "Options": ["options"],
}


def declared(schema=ProblemSchema, within=""):
    """Each key that people write, with the key that its object stands under."""
    for key in keys_of(schema).values():
        yield within, key
        if key.schema and key.name != "replan":
            yield from declared(key.schema, key.name)


def quoted(text):
    return set(re.findall(r"`([^`\n]+)`", text))


def rows(title):
    section = PROBLEM.split(f"\n## {title}\n")[1].split("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def test_every_key_is_in_the_manual():
    words = {word for text in quoted(MANUAL) for word in re.findall(r"[$\w]+", text)}
    assert {key.name for _, key in declared()} - words - {"$schema"} == set()


@pytest.mark.parametrize("title", SECTIONS)
def test_a_table_of_keys_has_them_all_with_their_defaults(title):
    tabled = [row[-3:-1] for row in rows(title) if len(row) > 2]
    for within, key in declared():
        if within in SECTIONS[title]:
            defaults = [default.strip("`") for keys, default in tabled if key.name in quoted(keys)]
            assert defaults, f"{key.name} has no row"
            if key.default is not None:
                said = str(key.default).lower().removesuffix(".0")
                assert any(said in default.split(", ") for default in defaults), key.name


@pytest.mark.parametrize(("side", "row"), [("up", "Up"), ("down", "Down"), ("either", "To the")])
def test_the_table_of_rounding_is_what_is_declared(side, row):
    expected = {
        f"{within}.{key.name}".lstrip(".")
        for within, key in declared()
        if (key.rounds.get(within) if isinstance(key.rounds, dict) else key.rounds) == side
        and (within, key.name) != ("inputs", "delay")
    }
    (cells,) = (cells for cells in rows("Time") if cells[0].startswith(row))
    assert quoted(cells[1]) == expected
