"""Conflicts and reasons name the plant rule that is in the way, with a change that cures it."""

import pytest

import batchwright
from tests.explain.dairy import crew
from tests.formulations.solving import optimum
from tests.plants import batch, changed, mended, order, plant_of, reactor, task

MONDAY = {"time__start": "2027-03-01T00:00", "time__zone": "UTC", "time__horizon": 12}
MORNINGS = MONDAY | {"calendars": [{"name": "Early", "open": [{"from": "02:00", "to": "05:00"}]}]}
ATTENDED = MORNINGS | {"units__0__calendar": "Early"}
BOUGHT = {"name": "Raw", "purchase_price": 1}

# A plant that cannot ship so much of A by then for one rule; its cause, its words and its cure.
RULES = {
    "closed unit": (
        ATTENDED,
        (500, 12),
        ("calendar", "Early"),
        "calendar Early",
        "let the shifts of the calendar Early end 2 hours later",
    ),
    "closed at first": (
        ATTENDED,
        (100, 2),
        ("calendar", "Early"),
        "calendar Early",
        "let the shifts of the calendar Early begin 1 hour earlier",
    ),
    "batch longer than a shift": (
        ATTENDED | {"tasks__0__runs_on__0__duration": 4},
        (100, 12),
        ("calendar", "Early"),
        "open for no more than 3 hours at a stretch",
        "let the shifts of the calendar Early end 1 hour later",
    ),
    "holiday": (
        ATTENDED | {"calendars__0__closed": ["2027-03-01"]},
        (100, 12),
        ("calendar", "Early"),
        "calendar Early",
        "work on the closed dates of the calendar Early",
    ),
    "crew on shift": (
        MORNINGS
        | {"resources": [{"name": "Crew", "capacity": 1, "calendar": "Early"}]}
        | {"tasks__0__uses": crew(1)},
        (400, 12),
        ("calendar", "Early"),
        "Crew, which is not there while the calendar Early is closed",
        "let the shifts of the calendar Early end 1 hour later",
    ),
    "shelf life": (
        {"materials__1__shelf_life": 1},
        (400, 6),
        ("shelf_life", "A"),
        "A has a shelf life of 1 hour",
        "lengthen the shelf life of A to 3 hours",
    ),
    "feed that spoils": (
        {"materials__0__shelf_life": 1, "materials__0__waste_cost": 0},
        (400, 6),
        ("shelf_life", "Raw"),
        "Raw has a shelf life of 1 hour",
        "lengthen the shelf life of Raw to 3 hours",
    ),
    "lead time": (
        {"materials__0": BOUGHT | {"lead_time": 4}},
        (300, 6),
        ("lead_time", "Raw"),
        "Raw has a lead time of 4 hours",
        "cut the lead time of Raw to 3 hours",
    ),
    "least purchase": (
        {"materials__0": BOUGHT | {"min_purchase": 500, "capacity": 150}},
        (100, 6),
        ("min_purchase", "Raw"),
        "the least purchase of Raw is 500",
        "lower the min_purchase of Raw to 250",
    ),
    "delay": (
        {"tasks__0__outputs__0__delay": 4},
        (100, 3),
        ("delay", "A"),
        "a delay of 4 hours",
        "cut the delay of A to 2 hours",
    ),
    "batch multiple": (
        {"tasks__0__runs_on__0__batch_multiple": 60},
        (200, 2),
        ("batch_multiple", "MakeA"),
        "multiples of 60",
        "drop the batch_multiple of MakeA",
    ),
    "periodic cleaning": (
        {"cleanings": [{"name": "CIP", "duration": 2}]}
        | {"units__0__clean_every": {"batches": 2, "cleaning": "CIP"}},
        (500, 6),
        ("clean_every", "Reactor"),
        "Reactor needs the cleaning CIP every 2 batches",
        "clean Reactor only every 5 batches",
    ),
    "complete": (
        {"materials__1__capacity": 50, "orders__0__complete": True, "orders__0__earliest": 0},
        (300, 6),
        ("complete", "O"),
        "must ship complete",
        "let order O ship in parts",
    ),
}


def plant_with(rule, **terms):
    changes, (amount, due), *_ = RULES[rule]
    return changed(reactor(orders=[order("O", "A", amount, due, **terms)]), **changes)


def has_a_schedule(document):
    return optimum(plant_of(document), "flow").schedule is not None


def solved(document):
    return batchwright.solve(document, time_limit=600)


QUICK = ("crew on shift", "shelf life", "lead time")
EACH_RULE = [pytest.param(r, marks=() if r in QUICK else pytest.mark.slow) for r in RULES]


@pytest.mark.parametrize("rule", EACH_RULE)
def test_a_conflict_names_the_rule_and_its_mildest_cure(rule):
    document, (*_, words, cure) = plant_with(rule), RULES[rule]
    (conflict,) = [each for each in solved(document).conflicts if each.change]
    assert words in conflict.message
    ways = {way.message: way.to_dict() for way in conflict.alternatives}
    for way in (conflict.change.to_dict(), ways[cure]):
        assert has_a_schedule(mended(document, way))


@pytest.mark.parametrize("rule", EACH_RULE)
def test_a_missed_order_names_the_rule_and_its_mildest_cure(rule):
    *_, cause, words, cure = RULES[rule]
    reason = solved(plant_with(rule) | {"objective": "lateness"}).reasons["O"]
    assert (reason.kind, reason.name, reason.proven) == (*cause, True), reason.message
    assert words in reason.message and reason.message.endswith(f"if you {cure}.")


def test_two_rules_that_each_stand_in_the_way_are_eased_together():
    document = changed(plant_with("closed at first"), materials__0=BOUGHT | {"lead_time": 4})
    (conflict,) = solved(document).conflicts
    assert "lead time" in conflict.message and "calendar Early" in conflict.message
    assert conflict.alternatives[-1].message == (
        "cut the lead time of Raw to 1 hour and "
        "let the shifts of the calendar Early begin 1 hour earlier"
    )


def test_a_rule_that_is_not_in_the_way_is_not_named():
    document = reactor(
        materials__2__shelf_life=1,
        tasks__1__outputs__0__delay=2,
        orders=[order("O", "A", 900, 6)],
    )
    (conflict,) = solved(document).conflicts
    assert "shelf life" not in conflict.message and "delay" not in conflict.message


def test_stock_that_must_expire_may_be_thrown_away_or_kept_longer():
    document = reactor(materials__2={"name": "B", "initial": 50, "shelf_life": 4, "age": 1})
    (conflict,) = solved(document).conflicts
    assert (conflict.path, conflict.code) == ("/materials/2/shelf_life", "shelf_life_cannot_hold")
    assert "waste_cost" in conflict.change.message
    assert conflict.alternatives[0].message == "lengthen the shelf life of B to 7 hours"
    for way in (conflict.change, *conflict.alternatives):
        assert has_a_schedule(mended(document, way.to_dict()))


@pytest.mark.slow
def test_an_order_that_ships_complete_is_lowered_and_not_dropped():
    (conflict,) = [each for each in solved(plant_with("complete")).conflicts if each.change]
    assert 148 <= conflict.change.patch[0].value <= 150  # one batch and a full store


PINS = {
    "pin_in_closed_time": (ATTENDED, batch("MakeA", 0), "Pin it at hour 2"),
    "pin_size": ({"tasks__0__runs_on__0__batch_multiple": 25}, batch("MakeA", 0, 60), "size 50"),
    "pin_after_horizon": ({"tasks__0__outputs__0__delay": 3}, batch("MakeA", 4), "at hour 2"),
}


@pytest.mark.parametrize("code", PINS)
def test_a_pin_that_a_rule_forbids_shows_without_a_solver(code):
    changes, pin, words = PINS[code]
    document = reactor(**changes, pinned=[pin])
    (conflict,) = batchwright.validate(document).conflicts
    assert conflict.code == code and words in conflict.message
    assert batchwright.validate(mended(document, conflict.change.to_dict())).valid


LOADER = [{"resource": "Crew", "amount": 1, "duration": 1}]
# Each has a schedule, which a shortcut that did not know the rule would deny.
FEASIBLE = {
    "a feed that comes during a pause": reactor(
        **ATTENDED | {"time__horizon": 30},
        materials__0__initial=0,
        receipts=[{"material": "Raw", "amount": 100, "at": 27}],
        tasks=[task("MakeA", "A", duration=4, when_closed="pause")],
        tasks__0__inputs__0__at=3,
        orders=[order("O", "A", 100, 28)],
    ),
    "copies that share a loader": reactor(
        units__0__count=3,
        resources=[{"name": "Crew", "capacity": 1}],
        tasks=[task("MakeA", "A", duration=4, uses=LOADER)],
        orders=[order("O", "A", 300, 6)],
    ),
    "one operator who loads and then unloads": reactor(
        resources=[{"name": "Crew", "capacity": 1}],
        tasks=[task("MakeA", "A", duration=3, uses=[*LOADER, LOADER[0] | {"at": 2}])],
        pinned=[batch("MakeA", 0)],
        orders=[order("O", "A", 200, 6)],
    ),
    "a loader who goes home": reactor(
        **MORNINGS,
        resources=[{"name": "Crew", "capacity": 1, "calendar": "Early"}],
        tasks=[task("MakeA", "A", duration=8, uses=LOADER)],
        orders=[order("O", "A", 100, 10)],
    ),
    "too much at the outset, to be thrown away": reactor(
        materials__2={"name": "B", "initial": 90, "capacity": 10, "waste_cost": 1}
    ),
    "a small batch that is quick": reactor(
        tasks=[task("MakeA", "A", duration=0, duration_per_size=0.05)],
        orders=[order("O", "A", 20, 1)],
    ),
}


@pytest.mark.parametrize("name", FEASIBLE)
def test_no_shortcut_denies_a_schedule_that_a_rule_allows(name):
    assert batchwright.validate(FEASIBLE[name]).conflicts == ()
    assert has_a_schedule(FEASIBLE[name])


def test_a_rate_bounds_what_can_be_made_with_no_solver():
    packing = task("MakeA", "A", duration=0, duration_per_size=0.05)
    document = reactor(tasks=[packing], orders=[order("O", "A", 150, 6)])
    (conflict,) = batchwright.validate(document).conflicts
    assert "at most 120 can be there" in conflict.message


def test_under_lateness_nothing_is_said_not_to_pay():
    dear = task("MakeA", "A", variable_cost=1000)
    orders = [order("X", "A", 300, 3, priority=5), order("Y", "A", 100, 3)]
    reason = solved(reactor(tasks=[dear], orders=orders, objective="lateness")).reasons["Y"]
    assert (reason.kind, reason.name) == ("unit", "Reactor")


def test_a_trace_amount_is_judged_by_its_own_magnitude():
    document = reactor(tasks__0__outputs__0__fraction=1e-9, orders=[order("O", "A", 5e-7, 2)])
    (conflict,) = batchwright.validate(document).conflicts
    assert conflict.change.patch[0].value == pytest.approx(2e-7)


def test_a_crew_that_has_gone_home_is_not_called_too_small():
    document = reactor(
        **MORNINGS,
        resources=[{"name": "Crew", "capacity": 1, "calendar": "Early"}],
        tasks=[task("MakeA", "A", uses=crew(1))],
        orders=[order("X", "A", 300, 12, priority=5), order("Y", "A", 100, 12)],
        objective="lateness",
    )
    reason = solved(document).reasons["Y"]
    assert (reason.kind, reason.name, reason.proven) == ("calendar", "Early", True)


def test_one_more_unit_is_tried_where_the_unit_counts_its_batches():
    document = reactor(
        cleanings=[{"name": "CIP", "duration": 1}],
        units__0__clean_every={"batches": 5, "cleaning": "CIP"},
        orders=[order("X", "A", 300, 3, priority=5), order("Y", "A", 100, 3)],
        objective="lateness",
    )
    reason = solved(document).reasons["Y"]
    assert (reason.kind, reason.proven) == ("unit", True)


@pytest.mark.parametrize(
    ("changes", "words"),
    [(ATTENDED, "calendar Early is closed"), (RULES["periodic cleaning"][0], "every 2 batches")],
)
def test_a_past_that_breaks_a_new_rule_names_it(changes, words):
    old = {"batches": [batch("MakeA", start) for start in range(3)]}
    result = batchwright.replan(reactor(**changes), old, 4)
    assert result.conflicts[0].code == "past_changed" and words in result.conflicts[0].message
