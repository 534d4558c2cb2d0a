import pytest

from tests.formats.helpers import from_csv, refusal

RULES = [{"from": "Mix", "to": "Tint", "duration": 1}, {"from": "Tint", "to": "Mix", "duration": 3}]


def rules(**tables):
    return from_csv(**tables).document["changeovers"]


@pytest.mark.parametrize(
    "matrix",
    [
        "from \\ to,Mix,Tint\nMix,,1\nTint,3,\n",
        "Cleaning hours\n\n,Mix,Tint\nMix,0,1\nTint,3,x\n",
        "to / from,Tint,Mix\nTint,-,1\nMix,3,-\n",
        "FROM,MIX,TINT\nMix,,1\nTint,3,\n",
        "Tint,Mix,from\n1,,Mix\n,3,Tint\n",
        ",Mix,Tint,Remarks\nMix,,1,checked\nTint,3,,\nTotal,3,1,\n",
    ],
)
def test_a_matrix_as_plants_keep_it(matrix):
    assert rules(changeovers=matrix) == RULES


@pytest.mark.parametrize(
    ("cell", "ways"),
    [
        ("x", {"forbidden": True}),
        ("45 min", {"duration": "PT45M"}),
        ("2; cost 200; Q3", {"duration": 2, "cost": 200, "quality": {"batches": 3}}),
        ("Rinse or Q2", {"cleanings": ["Rinse"], "quality": {"batches": 2}}),
    ],
)
def test_a_cell_lists_the_ways_across(cell, ways):
    found = rules(matrix=f',dark\nlight,"{cell}"\n', cleanings="name,duration\nRinse,1\n")
    assert found == [{"from": "light", "to": "dark", **ways}]


def test_times_and_costs_of_a_unit_make_one_rule():
    found = rules(
        **{"Changeover matrix Kettle": ",Tint\nMix,1\n"},
        changeover_costs="units,Kettle\n,Tint\nMix,80\n",
    )
    assert found == [{**RULES[0], "units": ["Kettle"], "cost": 80}]


@pytest.mark.parametrize(
    ("matrix", "place", "words"),
    [
        (",Mix,Tnt\nMix,,1\n", "line 1, column C", 'Did you mean "Tint"'),
        (",Mix,Tint\nMix,,long\n", "line 2, column C", "not a way across"),
        (",Mix,Tint\nMix,,1\n,3,\n", "line 3, column A", "name the task or family"),
    ],
)
def test_an_error_names_its_cell(matrix, place, words):
    error = refusal(from_csv, matrix=matrix)
    assert error.place == f"matrix.csv, {place}"
    assert words in error.message
