from fractions import Fraction

import pytest

import batchwright
from tests.plants import kinds, order, plant_of, reactor, refusal, task

MODE = "tasks__0__runs_on__0__"


@pytest.mark.parametrize(
    ("time", "duration", "step"),
    [
        ({"horizon": 6}, 1, 1),
        ({"horizon": 6}, 1.5, Fraction(1, 2)),
        ({"horizon": 6}, 0.1, Fraction(1, 10)),
        ({"horizon": 6}, "PT20M", Fraction(1, 3)),
        ({"horizon": 6}, 0.3333333333, Fraction(1, 3)),
        ({"horizon": 2000}, 1, 1),
        ({"horizon": 2001}, 1, 2),
        ({"horizon": 168}, "PT61M", Fraction(1, 6)),  # 5 minutes would give 2,016 periods
        ({"horizon": 6}, 1.0001, Fraction(1, 60)),
        ({"horizon": 9000, "unit": "minute"}, 7, 5),
        ({"horizon": 365, "unit": "day"}, 0.01, Fraction(5, 24)),
    ],
)
def test_the_automatic_step(time, duration, step):
    assert batchwright.load(reactor(time=time, **{MODE + "duration": duration})).time.step == step


def test_what_falls_between_points_moves_to_the_safe_side_with_a_warning():
    document = reactor(
        time__horizon=6.9,
        frozen_until=0.1,
        units__0__downtime=[{"from": 2.9, "to": 3.1}],
        tasks__0=task("MakeA", "A", duration=2.1, max_wait=1.9),
        tasks__0__inputs__0__at=1.9,
        tasks__0__outputs__0__at=1.1,
        changeovers=[{"from": "MakeA", "to": "MakeB", "duration": "PT20M"}],
        orders=[order("O", "A", 1, 4.9, earliest=2.1)],
        receipts=[{"material": "Raw", "amount": 5, "at": 0.1}],
    )
    plant = plant_of(document)
    unit, wanted = plant.units["Reactor"], plant.orders["O"]
    mode = unit.modes["MakeA"]
    assert (plant.periods, plant.frozen_until, unit.down) == (6, 1, {2, 3})
    assert (mode.duration, mode.max_wait, mode.inputs[0].at, mode.outputs[0].at) == (3, 1, 1, 2)
    assert unit.changes["MakeA", "MakeB"].cleanings[0].duration == 1
    assert (wanted.earliest, wanted.due) == (3, 4)
    assert plant.materials["Raw"].receipts == {1: 5}
    assert [warning.code for warning in batchwright.load(document).warnings] == ["rounded"] * 12


def test_earliest_never_rounds_past_due():
    wanted = plant_of(reactor(orders=[order("O", "A", 1, 2.6, earliest=2.4)])).orders["O"]
    assert (wanted.earliest, wanted.due) == (2, 2)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({MODE + "duration": 1.0000001}, "1.0000001 falls between"),
        ({"orders": [order("O", "A", 1, 9, earliest=7.5, short_cost=1)]}, "It counts as 6."),
        ({"orders": [order("O", "A", 1, 6.5)]}, "so it is optional"),
    ],
)
def test_a_warning_says_what_really_becomes_of_a_time(changes, words):
    (warning,) = batchwright.load(reactor(**changes)).warnings
    assert words in warning.message


def test_decimal_steps_do_not_round_through_float_noise():
    plant = plant_of(reactor(time={"horizon": 0.7, "step": 0.1}, **{MODE + "duration": 0.1 + 0.2}))
    assert (plant.periods, plant.units["Reactor"].modes["MakeA"].duration) == (7, 3)


def test_a_step_partly_in_a_period_takes_the_lower_capacity_and_the_higher_price():
    periods = [
        {"from": 0.5, "to": 2.5, "capacity": 9, "price": 1},
        {"from": 3.5, "to": 4.5, "capacity": 1, "price": 7},
    ]
    crew = {"name": "Crew", "capacity": 2, "price": 3, "periods": periods}
    placed = plant_of(reactor(resources=[crew])).resources["Crew"]
    assert placed.capacity == (2, 9, 2, 1, 1, 2)
    assert placed.price == (3, 1, 3, 7, 7, 3)


def test_an_order_due_after_the_horizon_is_optional():
    orders = [order("Far", "A", 1, 9, short_cost=4), order("Open", "A", 1, 9, earliest=2)]
    far, early = plant_of(reactor(orders=orders)).orders.values()
    assert (far.earliest, far.latest, far.required, far.short_cost) == (6, 6, False, 0)
    assert (early.earliest, early.required) == (2, False)


def berlin(start, due):
    time = {"horizon": 48, "step": 1, "start": start, "zone": "Europe/Berlin"}
    return reactor(time=time, orders=[order("O", "A", 1, due)])


@pytest.mark.parametrize(
    ("start", "due", "hours"),
    [
        ("2026-03-28T12:00", "2026-03-29T12:00", 23),
        ("2026-10-24T12:00", "2026-10-25T12:00", 25),
        ("2026-10-24T12:00", "2026-10-25T02:00+02:00", 14),
        ("2026-10-24T12:00", "2026-10-25T02:00+01:00", 15),
        ("2026-03-28T11:00Z", "2026-03-29T12:00", 23),
        ("2026-03-28T12:00", "P1D", 24),
    ],
)
def test_clock_times_count_real_hours_across_daylight_saving(start, due, hours):
    assert batchwright.load(berlin(start, due)).orders[0].due == hours


@pytest.mark.parametrize(
    ("start", "due", "words"),
    [
        ("2026-03-28T12:00", "2026-03-29T02:30", "skip 2026-03-29T02:30"),
        ("2026-10-24T12:00", "2026-10-25T02:30", '"2026-10-25T02:30:00+01:00"'),
    ],
)
def test_a_clock_time_that_is_skipped_or_repeated_is_refused(start, due, words):
    errors = refusal(berlin(start, due))
    assert kinds(errors) == [("/orders/0/due", "invalid_time")]
    assert words in errors[0].message


@pytest.mark.parametrize("due", ["2026-03-03 06.30", "2026-03-03T06:30,5", "2026-03-03+01:00"])
def test_an_instant_that_python_would_misread_is_refused(due):
    assert kinds(refusal(berlin("2026-03-02T06:00", due))) == [("/orders/0/due", "invalid_time")]


def test_instants_are_shown_on_the_plants_clock():
    time = batchwright.load(berlin("2026-03-29T00:00", 1)).time
    shown = [time.instant(hour).isoformat() for hour in (1, 2)]
    assert shown == ["2026-03-29T01:00:00+01:00", "2026-03-29T03:00:00+02:00"]
