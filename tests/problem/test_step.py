"""The automatic step never causes a wrong answer."""

import random
from fractions import Fraction

import pytest

import batchwright
from batchwright.problem.reading import read_problem
from batchwright.problem.stated_times import meant
from batchwright.result.reading import as_scheduled
from tests.plants import batch, changed, kinds, order, plant_of, reactor, task
from tests.support import trouble

WEEK = {"horizon": 168, "start": "2027-03-01T00:00", "zone": "Europe/Berlin"}
MINUTE = Fraction(1, 60)


def pan(*durations, time=WEEK, **changes):
    tasks = [task(f"T{n}", "A", duration=duration) for n, duration in enumerate(durations)]
    return reactor(time=time, tasks=tasks, **changes)


def down(start, end):
    return {"units__0__downtime": [{"from": start, "to": end}]}


def document(name):
    return batchwright.load(trouble(name)).document


def codes(problem):
    return [warning.code for warning in batchwright.load(problem).warnings]


@pytest.mark.parametrize(("name", "batches"), [("odd-time-infeasible", 10), ("decimal-hours", 12)])
def test_an_odd_time_does_not_lengthen_the_batches(name, batches):
    result = batchwright.solve(trouble(name))
    assert (result.status, result.objective) == ("optimal", batches)
    assert batchwright.check(trouble(name), result.to_dict()).valid


@pytest.mark.parametrize(
    ("problem", "minutes"),
    [
        (pan(1, 2, **down(24, "2027-03-02T23:59:59")), 60),  # no finer step would gain anything
        (pan(8, **down(0, "2027-03-01T00:07")), 10),  # but here 8 hours would be lost
        (pan("PT45M", "PT75M", **down(24, "2027-03-02T10:07")), 15),
        (pan("PT7M", "PT21M", **down(24, 25)), 7),
        (pan("PT45M", changeovers=[{"from": "T0", "to": "T0", "duration": "PT7M"}]), 15),
        (pan("PT45M", "PT15M", "PT181M"), 15),
        (pan("PT45M", pinned=[batch("T0", 0.25)], **down(24, "2027-03-02T10:07")), 15),
        (pan(2, orders=[order("Far", "A", 1, "2027-05-01T10:07")]), 120),
    ],
)
def test_the_step_fits_the_durations_first(problem, minutes):
    assert batchwright.load(problem).time.step == minutes * MINUTE


@pytest.mark.parametrize("seed", range(40))
def test_stray_instants_never_round_a_duration_that_some_allowed_step_fits(seed):
    roll = random.Random(seed)
    grain = roll.choice([6, 7, 12, 15, 20, 25, 40, 45, 61, 90, 480])
    durations = [f"PT{grain * roll.randint(1, 5)}M" for _ in range(3)]
    start, end = sorted(roll.sample(range(1, 168 * 3600), 2))
    problem = batchwright.load(pan(*durations, **down(f"PT{start}S", f"PT{end}S")))
    step = problem.time.step
    assert problem.time.periods <= 2000
    assert not any(task.runs_on[0].duration % step for task in problem.tasks)
    assert -problem.units[0].downtime[0].to % step <= 20 * MINUTE


@pytest.mark.parametrize(
    ("written", "unit", "seconds"),
    [
        *((text, "hour", 2400) for text in ("0.667", "0.6667", "0.666667", "0.6666")),
        ("1.1667", "hour", 4200),
        ("-0.333", "hour", -1200),
        ("0.0417", "day", 3600),
        ("0.333", "day", 28800),
        ("0.333", "minute", 20),
        *((text, "hour", None) for text in ("0.67", "0.125", "1.0001", "0.668")),
    ],
)
def test_a_rounded_decimal_is_the_time_that_it_stands_for(written, unit, seconds):
    per_unit = {"minute": 60, "hour": 3600, "day": 86400}[unit]
    expected = Fraction(written) if seconds is None else Fraction(seconds, per_unit)
    assert meant(Fraction(written), unit) == expected


@pytest.mark.parametrize("step", ["PT20M", 0.333333])
def test_so_it_is_on_a_given_step(step):
    plant = plant_of(pan(0.666667, time={"horizon": 8, "step": step}))
    assert (plant.periods, plant.modes[0].duration) == (24, 2)


def test_a_grid_that_fits_the_decimals_as_written_is_kept():
    assert batchwright.load(pan(0.667, time={"horizon": 2})).time.step == Fraction("0.001")


@pytest.mark.parametrize("says_its_step", [True, False])
@pytest.mark.parametrize(
    ("problem", "step", "length"),
    [
        (pan("PT45M", **down(96, "2027-03-05T23:59:59")), 10, 50),
        (pan(0.666667, time={"horizon": 8}), 1, 41),
        (pan(0.666667, time={"horizon": 8, "step": "PT20M"}), 20, 60),
    ],
)
def test_a_result_of_format_1_keeps_its_grid(problem, step, length, says_its_step):
    rows = [batch("T0", n * length / 60, end=(n + 1) * length / 60) for n in range(3)]
    old = {"batches": rows, "time": {"step": step / 60} if says_its_step else None}
    assert batchwright.check(problem, old).violations == ()
    assert as_scheduled(read_problem(problem), old).time.step == step * MINUTE
    replan = batchwright.replan(problem, old, 1.2)
    assert (replan.status, replan.problem.time.step) == ("optimal", step * MINUTE)


def test_a_result_cannot_loosen_a_grid_that_fits_every_time():
    slow = {"batches": [batch("T0", 0, end=2)], "time": {"step": 2}}
    (violation,) = batchwright.check(pan(1), slow).violations
    assert violation.code == "wrong_duration"


def test_a_day_grid_across_a_clock_change_is_warned_of_with_a_step_that_cures_it():
    problem = document("day-grid-dst")
    (warning,) = (w for w in batchwright.load(problem).warnings if w.code == "clock_change")
    assert "2027-10-31" in warning.message and '"PT1H"' in warning.message
    assert codes(changed(problem, time__step="PT1H")) == []
    assert codes(changed(problem, time__step=None)) == []


@pytest.mark.parametrize(
    ("start", "step", "warned"),
    [("2027-03-22T06:00", 8, True), ("2027-03-22T06:00", 1, False), ("2027-03-01T06:00", 8, False)],
)
def test_so_is_a_grid_of_shifts(start, step, warned):
    time = {**WEEK, "horizon": 960, "start": start, "step": step}
    stop = down(start.replace("-22T", "-29T"), start.replace("-22T06", "-29T14"))
    assert ("clock_change" in codes(pan(8, time=time, **stop))) == warned


@pytest.mark.parametrize("problem", [pan("PT70M", 1), pan(1, **down(24, "2027-03-02T10:06"))])
def test_no_warning_advises_a_step_that_would_lose_time(problem):
    (warning,) = batchwright.load(problem).warnings
    assert warning.code == "fine_step" and "time.step" not in warning.message


def test_an_order_just_past_the_horizon_is_warned_of():
    (warning,) = batchwright.load(trouble("week-of-169-hours")).warnings
    assert warning.code == "after_horizon"
    assert "1 hour after the horizon" in warning.message and "clocks go back" in warning.message
    near, far = (pan(1, orders=[order("O", "A", 1, due, late_cost=1)]) for due in (176, 240))
    assert (codes(near), codes(far)) == (["after_horizon"], [])


def test_a_crew_that_is_listed_only_for_its_shifts_is_warned_of():
    problem = document("shift-as-period")
    warnings = batchwright.load(problem).warnings
    assert kinds(warnings) == [("/resources/0/capacity", "unlimited_outside_periods")]
    assert "2027-03-01 22:00" in warnings[0].message
    assert codes(changed(problem, resources__0__capacity=0)) == []
    assert codes(changed(problem, resources__0__periods__0__to=24)) == []
