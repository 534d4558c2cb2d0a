"""Calendars on the plant's clock, and what they ask of the grid."""

import pytest

import batchwright
from tests.plants import batch, kinds, plant_of, reactor, refusal

SPRING = {"horizon": 72, "step": 1, "start": "2027-03-27T00:00", "zone": "Europe/Berlin"}
AUTUMN = {**SPRING, "start": "2027-10-30T00:00"}
MONDAY = {**SPRING, "start": "2027-03-01T00:00"}


def shift(begins, ends, *days):
    return {"from": begins, "to": ends, **({"days": list(days)} if days else {})}


def attended(time, *shifts, closed=(), **changes):
    calendar = {"name": "Shifts", "open": list(shifts), "closed": list(closed)}
    return reactor(time=time, calendars=[calendar], units__0__calendar="Shifts", **changes)


def open_periods(document):
    plant = plant_of(document)
    return [t for t in range(plant.periods) if t not in plant.units["Reactor"].closed]


def hours(*spans):
    return [t for first, last in spans for t in range(first, last)]


@pytest.mark.parametrize(
    ("time", "shifts", "expected"),
    [
        (SPRING, [shift("06:00", "14:00")], [(6, 14), (29, 37), (53, 61)]),
        (AUTUMN, [shift("06:00", "14:00")], [(6, 14), (31, 39), (55, 63)]),
        (SPRING, [shift("22:00", "06:00", "Sat")], [(22, 29)]),
        (AUTUMN, [shift("22:00", "06:00", "Sat")], [(22, 31)]),
        (SPRING, [shift("02:30", "05:00", "Sun")], [(26, 28)]),  # the clock jumps over 02:30
        (AUTUMN, [shift("00:00", "02:00", "Sun")], [(24, 26)]),  # it shows 02:00 twice
        (MONDAY, [shift("22:00", "06:00", "sunday")], [(0, 6)]),
        (MONDAY, [shift("06:00", "06:00", "Mon")], [(6, 30)]),
        (MONDAY, [shift("18:00", "24:00", "Sat-Tue")], [(18, 24), (42, 48)]),
        (MONDAY, [{"days": ["Tue"]}], [(24, 48)]),
        (MONDAY, [shift("06:20", "09:30", "Mon"), shift("09:30", "12:40", "Mon")], [(7, 12)]),
    ],
)
def test_shifts_follow_the_clock(time, shifts, expected):
    assert open_periods(attended(time, *shifts)) == hours(*expected)


@pytest.mark.parametrize(
    ("closed", "expected"),
    [
        ("2027-03-28", [(0, 24), (47, 72)]),
        ({"from": "2027-03-28T00:00:00"}, [(0, 24), (47, 72)]),
        ({"from": "2027-03-27T10:30", "to": 12.5}, [(0, 10), (13, 72)]),
    ],
)
def test_what_is_closed_wins(closed, expected):
    assert open_periods(attended(SPRING, closed=[closed])) == hours(*expected)


def test_the_automatic_step_fits_the_shifts_and_not_the_holidays_of_next_year():
    time = {**MONDAY, "step": None}
    holiday = {"from": "2028-01-01T00:07", "to": "2028-01-02T00:00"}
    problem = batchwright.load(attended(time, shift("06:30", "22:00"), closed=[holiday]))
    assert (problem.time.step, problem.warnings) == (0.5, ())


def test_a_shift_off_the_grid_is_told_once():
    warnings = batchwright.load(attended(MONDAY, shift("06:30", "22:00"))).warnings
    assert kinds(warnings) == [("/calendars/0/open/0/from", "rounded")]


def test_a_resource_follows_a_calendar_and_so_may_its_periods():
    calendars = [
        {"name": "Day", "open": [shift("01:00", "05:00")]},
        {"name": "Peak", "open": [shift("02:00", "03:30")]},
    ]
    peak = {"calendar": "Peak", "capacity": 5, "price": 7}
    crew = {"name": "Crew", "capacity": 2, "calendar": "Day", "periods": [peak]}
    plant = plant_of(reactor(time={**MONDAY, "horizon": 6}, calendars=calendars, resources=[crew]))
    assert plant.resources["Crew"].capacity == (0, 2, 5, 2, 2, 0)
    assert plant.resources["Crew"].price == (0, 0, 7, 7, 0, 0)


def test_a_batch_that_paused_over_the_weekend_is_still_running():
    mode = {"unit": "Reactor", "duration": 5, "max_batch": 100, "when_closed": "pause"}
    running = batch("MakeA", "2027-02-26T20:00")
    weekdays = shift("06:00", "22:00", "Mon-Fri")
    problem = attended(MONDAY, weekdays, tasks__0__runs_on=[mode], pinned=[running])
    problem["objective"] = "makespan"
    check = batchwright.check(problem, {"batches": [running]})
    assert (check.violations, check.objective) == ((), 9)
    problem["pinned"][0]["start"] = "2027-02-26T17:00"
    assert kinds(refusal(problem)) == [("/pinned/0/start", "pin_is_over")]


@pytest.mark.parametrize(
    ("document", "path", "code"),
    [
        (attended({"horizon": 6}), "/time/start", "missing"),
        (attended(MONDAY, shift("6", "14:00")), "/calendars/0/open/0/from", "invalid_time"),
        (attended(MONDAY, {"days": ["T"]}), "/calendars/0/open/0/days/0", "unknown_choice"),
        (attended(MONDAY, {"days": "Mon"}), "/calendars/0/open/0/days", "wrong_type"),
        (attended(MONDAY, closed=["24.12.2027"]), "/calendars/0/closed/0", "invalid_time"),
        (attended(MONDAY, closed=["2027-02-30"]), "/calendars/0/closed/0", "invalid_time"),
        (attended(MONDAY, closed=[{"from": 5, "to": 2}]), "/calendars/0/closed/0/to", "backward_interval"),  # noqa: E501
        (reactor(units__0__calendar="Days"), "/units/0/calendar", "unknown_name"),
        (attended({**MONDAY, "horizon": 10_000}, *[{}] * 200), "/calendars", "limit"),
        (
            attended(MONDAY, resources=[{"name": "Crew", "periods": [{"calendar": "Shifts", "to": 1, "price": 1}]}]),  # noqa: E501
            "/resources/0/periods/0/calendar",
            "calendar_with_times",
        ),
    ],
)  # fmt: skip
def test_a_faulty_calendar_is_refused(document, path, code):
    assert kinds(refusal(document)) == [(path, code)]


@pytest.mark.parametrize(
    ("document", "code"),
    [
        (reactor(time=MONDAY, calendars=[{"name": "Spare"}]), "idle_calendar"),
        (attended(MONDAY, {"days": ["Sun"]}), "never_open"),
        (attended({**MONDAY, "zone": None, "start": "2027-03-01T00:00Z"}), "no_zone"),
        (attended(MONDAY, closed=[{"from": "2027-03-01", "to": "2027-03-02"}]), "last_day_open"),
        (attended(MONDAY, shift("06:00", "14:00"), tasks__0__runs_on__0__duration=9), "longer_than_shift"),  # noqa: E501
        (attended(MONDAY, shift("06:00", "14:00"), tasks__0__runs_on__0__min_batch=10, changeovers=[{"from": "MakeA", "to": "MakeA", "duration": 9}]), "longer_than_shift"),  # noqa: E501
    ],
)  # fmt: skip
def test_a_doubtful_calendar_gets_a_warning(document, code):
    assert [warning.code for warning in batchwright.load(document).warnings] == [code]


def test_resources_that_follow_too_many_shifts_are_refused():
    crew = {"name": "Crew", "periods": [{"calendar": "Shifts", "price": 1}] * 600}
    document = attended({**MONDAY, "horizon": 9000}, shift("06:00", "14:00"), resources=[crew])
    assert kinds(refusal(document)) == [("/resources", "limit")]
