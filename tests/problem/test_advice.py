from fractions import Fraction

import pytest

import batchwright
from batchwright.problem.wording import span
from tests.plants import batch, kinds, order, reactor, task

FAMILIES = [task("MakeA", "A", family="Allergen"), task("MakeB", "B", family="Plain")]
CREW = {"name": "Crew", "capacity": 2}
WEEK = {"horizon": 168, "start": "2027-03-01T06:00", "zone": "UTC"}
TANK = {"name": "T", "capacity": 50, "materials": ["A"]}
DURATION = "tasks__0__runs_on__0__duration"


def warnings(**changes):
    return batchwright.load(reactor(**changes)).warnings


def crossing(earlier, later):
    rules = [{"from": "Allergen", "to": "*", **earlier}, {"from": "*", "to": "Plain", **later}]
    cleanings = [{"name": "Caustic", "duration": 2}]
    return {"tasks": FAMILIES, "cleanings": cleanings, "changeovers": rules}


def test_a_tie_names_both_rules_and_a_change_that_it_decides():
    (warning,) = warnings(**crossing({"forbidden": True}, {"duration": 1}))
    assert str(warning).startswith(
        '/changeovers/1: this rule ("*" to "Plain") decides the change from MakeA to MakeB on '
        'Reactor only because it stands later. The rule at /changeovers/0 ("Allergen" to "*") is '
        "as narrow, and forbids it."
    )


@pytest.mark.parametrize(
    ("earlier", "later", "warned"),
    [
        ({"cleanings": ["Caustic"]}, {"duration": 1}, True),
        ({"cost": 9}, {"cost": 1}, True),
        ({"duration": 1}, {"duration": 1, "quality": {"batches": 2}}, True),
        ({"duration": 1}, {"duration": 1}, False),
        ({"duration": 1}, {"cleanings": ["Caustic"]}, False),
        ({"duration": 1}, {"forbidden": True}, False),
        ({"forbidden": True}, {"duration": 1, "units": ["Reactor"]}, False),
        ({"forbidden": True}, {"duration": 1, "from": "Allergen"}, False),
        ({"forbidden": True}, {"duration": 1, "from": "Allergen", "to": "*"}, True),
    ],
)
def test_a_tie_is_warned_of_only_where_the_easier_rule_wins(earlier, later, warned):
    assert kinds(warnings(**crossing(earlier, later))) == [("/changeovers/1", "rule_tie")] * warned


def test_a_narrower_rule_settles_a_tie():
    changes = crossing({"forbidden": True}, {"duration": 1})
    assert warnings(**changes, changeovers__2={"from": "Allergen", "to": "Plain", "cost": 1}) == ()


def inputs(*fractions):
    return {"tasks__0__inputs": [{"material": "Raw", "fraction": share} for share in fractions]}


def needing(*, periods=(), **use):
    resources = [{**CREW, "periods": periods}]
    return {"resources": resources, "tasks__0__uses": [{"resource": "Crew", **use}]}


def down(*intervals):
    return {"units__0__downtime": [{"from": start, "to": end} for start, end in intervals]}


SODA = {
    "materials__3": {"name": "Soda"},
    "cleanings": [{"name": "CIP", "duration": 1, "inputs": [{"material": "Soda", "amount": 5}]}],
}

# fmt: off
UNMEANT = [
    (inputs(10, 90), "/tasks/0/inputs/1/fraction", "fraction_as_percent"),
    ({"orders": [order("O", "A", 1, 9), order("P", "A", 1, 8)]}, "/orders/0/due", "after_horizon"),
    (down((1, 2), (6, 9), (-4, 0)), "/units/0/downtime/1", "idle_downtime"),
    (down((2, 2)), "/units/0/downtime/0", "idle_downtime"),
    (needing(amount=3), "/tasks/0/uses/0", "use_above_capacity"),
    (needing(per_size=0.3), "/tasks/0/uses/0", "use_above_capacity"),
    (needing(amount=3, periods=[{"from": 6, "to": 9, "capacity": 3}]), "/tasks/0/uses/0", "use_above_capacity"),  # noqa: E501
    ({"materials__0__initial": 0}, "/materials/0", "no_source"),
    (SODA, "/materials/3", "no_source"),
    ({DURATION: 90}, "/tasks/0/runs_on/0/duration", "longer_than_horizon"),
    ({"changeovers": [{"from": "*", "to": "*", "duration": 45}]}, "/changeovers/0/duration", "longer_than_horizon"),  # noqa: E501
    ({"tanks": [TANK]}, "/materials/1/capacity", "needless_tank"),
    ({"time": WEEK, DURATION: "PT70M", "orders": [order("O", "A", 1, 14)]}, "/tasks/0/runs_on/0/duration", "fine_step"),  # noqa: E501
]
MEANT = [
    inputs(12, 1),
    {"orders": [order("O", "A", 1, 6), order("P", "A", 1, 9, late_cost=1)]},
    down((-1, 1), (5, 9)),
    needing(per_size=0.2),
    needing(amount=3, periods=[{"from": 2, "to": 4, "capacity": 3}]),
    {**SODA, "receipts": [{"material": "Soda", "amount": 5, "at": 1}]},
    {**SODA, "materials__3__purchase_price": 0},
    {DURATION: 6},
    {DURATION: 9, "pinned": [batch("MakeA", -5)]},
    {"tanks": [TANK], "materials__1__capacity": 0},
    {"time": WEEK, DURATION: "PT45M"},
    {"time": {**WEEK, "step": "PT5M"}, DURATION: "PT65M"},
    {"time": {"horizon": 600, "unit": "minute"}, DURATION: 7, "tasks__1__runs_on__0__duration": 11},
]
# fmt: on


@pytest.mark.parametrize(("changes", "path", "code"), UNMEANT)
def test_what_is_surely_not_meant_gets_one_warning(changes, path, code):
    assert kinds(warnings(**changes)) == [(path, code)]


@pytest.mark.parametrize("changes", MEANT)
def test_its_sound_neighbour_gets_none(changes):
    assert warnings(**changes) == ()


def test_the_time_that_forces_a_fine_step_is_named():
    orders = [order("O", "A", 1, 8), order("P", "A", 1, "2027-03-01T19:59")]
    forced, rounded = warnings(time={**WEEK, "horizon": 48}, orders=orders)
    assert str(forced) == (
        "/orders/1/due: 2027-03-01 19:59 forces a step of 2 minutes and 1,440 periods, which is "
        "slow to solve. A step of 1 hour fits all else and gives 48. Round the time, or set "
        'time.step to "PT1H".'
    )
    assert "a grid of 2 minutes" in rounded.message


def test_many_odd_dates_get_one_warning_about_the_step():
    orders = [order(f"O{day}", "A", 1, f"2027-03-0{day}T23:59") for day in range(1, 6)]
    (forced,) = (w for w in warnings(time=WEEK, orders=orders) if w.code == "fine_step")
    assert "with 4 more odd times" in forced.message


@pytest.mark.parametrize(
    ("length", "unit", "words"),
    [
        (Fraction(1, 30), "hour", "2 minutes"),
        (Fraction(4, 3), "hour", "80 minutes"),
        (1.5, "hour", "1.5 hours"),
        (0, "hour", "0 hours"),
        (Fraction(1, 24), "day", "1 hour"),
        (Fraction(1, 144), "day", "10 minutes"),
        (0.0001, "hour", "0.0001 hours"),
    ],
)
def test_a_length_is_told_in_the_unit_that_makes_it_plain(length, unit, words):
    assert span(length, unit) == words


@pytest.mark.parametrize(("duration", "codes"), [(0, []), (1, ["rule_matches_nothing"])])
def test_a_zero_on_the_diagonal_of_a_family_matrix_gets_no_warning(duration, codes):
    rules = [{"from": "Plain", "to": "Plain", "duration": duration}]
    assert [warning.code for warning in warnings(tasks=FAMILIES, changeovers=rules)] == codes
