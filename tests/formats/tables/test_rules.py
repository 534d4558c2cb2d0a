"""Calendars and the other rules of a plant, as a planner types them into tables."""

from datetime import datetime, time, timedelta
from fractions import Fraction

import pytest

from batchwright.formats.reading import parse_problem
from batchwright.formats.writing import render_problem
from tests.formats.helpers import from_csv, refusal, saved, workbook

UNITS = "name,calendar\nMixer,Days\nKettle,\n"
CALENDARS = "calendar,days,from,to\nDays,Mon-Fri,06:00,22:00\n"
WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri"]


def shift(*cells):
    book = workbook(Calendars=[["Calendar", "Days", "From", "To"], ["Days", *cells]])
    return parse_problem(saved(book))


def mode(heading, cell):
    runs_on = f"task,unit,max_batch,{heading}\nMix,Mixer,7000,{cell}\nTint,Mixer,10,{cell}\n"
    return from_csv(runs_on=runs_on).tasks[0].runs_on[0]


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        *((text, ["Mon-Fri"]) for text in ("Mon-Fri", "Mon – Fri", "Mon to Fri", "Weekdays")),
        *((text, ["Mon", "Wed"]) for text in ("Mon, Wed", "Mon Wed", "Mon/Wed", "Mon and Wed")),
        ("Di-Do; So", ["Tue-Thu", "Sun"]),
        ("every day", ["Mon-Sun"]),
    ],
)
def test_days_of_the_week(cell, days):
    problem = from_csv(calendars=f'name,days\nDays,"{cell}"\n')
    assert problem.document["calendars"] == [{"name": "Days", "open": [{"days": days}]}]


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        ((time(6), time(22, 30)), ("06:00", "22:30")),
        ((time(0), datetime(1900, 1, 1)), ("00:00", "24:00")),
        ((0.25, timedelta(days=1)), ("06:00", "24:00")),
        ((6, 22), ("06:00", "22:00")),
        (("6 am", "10:30 PM"), ("06:00", "22:30")),
        (("6.00", "2200"), ("06:00", "22:00")),
    ],
)
def test_times_of_day(cells, times):
    (found,) = shift(None, *cells).document["calendars"][0]["open"]
    assert (found["from"], found["to"]) == times


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [
        (("Mon-Fry", 6, 22), "Calendars!B2", "no day of the week"),
        (("Mon", "25:00", 22), "Calendars!C2", "not a time of day"),
        (("Mon", 0.25, 1), "Calendars!D2", "lost its format"),
    ],
)
def test_a_mistake_in_a_shift_names_its_cell(cells, place, words):
    error = refusal(shift, *cells)
    assert error.place == place
    assert words in error.message


def test_a_holiday_with_no_calendar_closes_all():
    holidays = "date,calendar\n02.03.2027,\n03.03.2027,Nights\n"
    problem = from_csv(units=UNITS, calendars=CALENDARS + "Nights,,22,6\n", holidays=holidays)
    closed = [calendar["closed"] for calendar in problem.document["calendars"]]
    assert closed == [["2027-03-02"], ["2027-03-02", "2027-03-03"]]


@pytest.mark.parametrize(("to", "warns"), [("03.03.2027", True), ("03.03.2027 24:00", False)])
def test_a_holiday_that_stops_short_of_its_last_day_is_warned_of(to, warns):
    problem = from_csv(units=UNITS, calendars=CALENDARS, holidays=f"from,to\n02.03.2027,{to}\n")
    assert ("open_last_day" in {warning.code for warning in problem.warnings}) == warns


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        ("duration_per_size", "0.001", "3.6"),
        ("Duration per size", "4000/h", "0.9"),
        ("Duration per size", "100 per min", "0.6"),
        ("Duration per size", "0.0004 s", "0.0004"),
        ("Duration per size (min per 1000)", "15", "0.9"),
        ("Duration per size (kg/h)", "4000", "0.9"),
        ("Duration per size (per 100)", "0.5", "18"),
    ],
)
def test_a_duration_by_size_or_a_rate(heading, cell, seconds):
    assert mode(heading, cell).duration_per_size * 3600 == Fraction(seconds)


def test_a_batch_that_just_fits_its_hour_at_a_rate_takes_no_more():
    assert 0.999 < mode("duration_per_size", "7000/h").duration_per_size * 7000 <= 1


def test_a_heading_gives_a_duration_its_unit_or_is_refused():
    assert mode("Duration (min/batch)", "90").duration == 1.5
    assert (
        from_csv(materials="name,Shelf life (weeks)\nCrème,2\nBlue,").materials[0].shelf_life == 336
    )
    error = refusal(from_csv, materials="name,Shelf life (months)\nCrème,2\nBlue,")
    assert "no fixed length" in error.message
    with pytest.raises(ValueError, match="duration_per_size"):
        mode("Duration (h/t)", "2")


def test_a_material_s_new_amounts_and_costs_are_converted_like_the_others():
    headings = "name,uom,Safety stock (t),Safety cost (per t per day),Waste cost (per t)"
    material = from_csv(materials=f"{headings}\nCrème,kg,2,48,50\nBlue,,,,").materials[0]
    assert (material.safety_stock, material.safety_cost, material.waste_cost) == (2000, 0.002, 0.05)


def test_a_plant_s_own_sheets_of_the_same_names_are_left_unread():
    problem = from_csv(shifts="who,day\nAnn,Mon\n", holidays="who,date\nAnn,02.03.2027\n")
    assert "calendars" not in problem.document
    assert [warning.code for warning in problem.warnings].count("unknown_table") == 2


@pytest.mark.parametrize("format", ["yaml", "zip", "xlsx"])
def test_every_form_of_a_rule_comes_back(format):
    document = from_csv().document
    document["calendars"] = [
        {"name": "007", "closed": ["2027-03-02", {"from": 30, "to": "2027-03-02T18:00:00"}]},
        {"name": "Days", "open": [{"days": WEEK, "from": "22:00", "to": "06:00"}, {"to": "08:00"}]},
    ]
    every = {"batches": 3, "cleaning": "CIP", "since": [1, 2]}
    document["units"][0] |= {"count": 2, "calendar": "007", "clean_every": every}
    document["cleanings"] = [{"name": "CIP", "duration": 1}]
    document["materials"][0] |= {
        "initial": 9,
        "shelf_life": "P2D",
        "ages": [{"amount": 4, "age": 3}],
    }
    document["materials"][1] |= {"uom": "kg", "conversions": {"tank": 500}}
    document["resources"] = [{"name": "Crew", "periods": [{"calendar": "Days", "capacity": 2}]}]
    document["tasks"][0]["uses"] = [{"resource": "Crew", "amount": 1, "at": 1, "duration": 1}]
    document["tasks"][0]["runs_on"][0] |= {"when_closed": "pause", "duration_per_size": 1e-5}
    document["order_defaults"] = {"priority": 2, "complete": True}
    assert parse_problem(render_problem(document, format), name=f"a.{format}").document == document


def test_labels_and_colours():
    problem = from_csv(
        settings="horizon,8\nlabels,site: North\n",
        materials="name,Color,labels\nCrème,#f5deb3,ERP: 0042; shelf: B\nBlue,navy,\n",
        units="name,labels\nMixer,line: 2\nKettle,old one\n",
    )
    cream, blue = problem.document["materials"]
    assert (cream["colour"], cream["labels"]) == ("#f5deb3", {"ERP": "0042", "shelf": "B"})
    assert (problem.document["labels"], blue) == ({"site": "North"}, {"name": "Blue"})
    unread = [warning.place for warning in problem.warnings if warning.code == "unknown_column"]
    assert unread == ["materials.csv, line 3, column B", "units.csv, line 3, column B"]
    for format in ("yaml", "zip", "xlsx"):
        again = parse_problem(render_problem(problem.document, format), name=f"a.{format}")
        assert again.document == problem.document
