from datetime import datetime, time, timedelta

import pytest

from batchwright.formats.tables.cells import Habits, read_cell
from batchwright.formats.tables.sheets import CellError


@pytest.mark.parametrize(
    ("kind", "cell", "value"),
    [
        ("number", "1,5", 1.5),
        ("number", "0,125", 0.125),
        ("number", "1.250,5", 1250.5),
        ("number", "1,250,000", 1_250_000),
        ("number", "1\u202f250,5", 1250.5),
        ("number", "1'250.50", 1250.5),
        ("number", "12,5 %", 0.125),
        ("number", "(40)", -40),
        ("number", "40-", -40),
        ("number", "−3", -3),
        ("number", "€ 7", 7),
        ("number", "1,5E+03", 1500),
        ("number", "n/a", None),
        ("duration", "90 min", "PT1H30M"),
        ("duration", "1,5 h", "PT1H30M"),
        ("duration", "1:30", "PT1H30M"),
        ("duration", time(0, 20), "PT20M"),
        ("duration", timedelta(hours=26), "PT26H"),
        ("time", datetime(2027, 3, 1, 5, 59, 59, 999_000), "2027-03-01T06:00:00"),
        ("time", "01.03.2027 6:00", "2027-03-01T06:00:00"),
        ("time", "3/14/27 6:00 PM", "2027-03-14T18:00:00"),
        ("time", "14/3/2027 12:30 am", "2027-03-14T00:30:00"),
        ("time", "Mon, 1 Mar 2027 06:00 +0100", "2027-03-01T06:00:00+01:00"),
        ("time", "March 1st, 2027", "2027-03-01T00:00:00"),
        ("time", "20270302", "2027-03-02T00:00:00"),
        ("time", 20270302, "2027-03-02T00:00:00"),
        ("time", 20270302063000.0, "2027-03-02T06:30:00"),
        ("instant", "202703020630", "2027-03-02T06:30:00"),
        ("time", "2027-03-02T6:30", "2027-03-02T06:30:00"),
        ("time", 2027, 2027),
        ("number", "20270302", 20270302),
        ("text", 1001.0, "1001"),
        ("names", "R1, R2; R3", ["R1", "R2", "R3"]),
        ("word", "Changeover cost", "changeover_cost"),
        ("flag", "Yes", True),
        ("flag", 0, False),
    ],
)
def test_a_cell_as_people_type_it(kind, cell, value):
    assert read_cell(cell, kind, Habits()) == value


@pytest.mark.parametrize(
    ("kind", "cell"),
    [("number", "1,250"), ("number", "1.250"), ("time", "01/02/2027"), ("time", "14:00")],
)
def test_what_could_mean_two_things_is_not_guessed(kind, cell):
    with pytest.raises(CellError, match="ambiguous"):
        read_cell(cell, kind, Habits())


@pytest.mark.parametrize(
    ("kind", "cell"),
    [
        *(("number", cell) for cell in ("NaN", "1,2,3", "12 kg", "1e999", "1 2", True)),
        *(("time", cell) for cell in ("31.02.2027", "soon", "13/13/2027")),
        ("number", datetime(2027, 5, 1)),
        ("text", datetime(2027, 1, 2)),
        ("flag", "perhaps"),
    ],
)
def test_what_means_nothing_is_refused(kind, cell):
    with pytest.raises(CellError):
        read_cell(cell, kind, Habits())
