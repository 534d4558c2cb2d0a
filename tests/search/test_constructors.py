"""Each constructor, on the kind of plant that it is for."""

import pytest

from batchwright.schedule import Batch, Schedule
from batchwright.search.construct.cyclic import Cyclic
from batchwright.search.construct.rolling_horizon import RollingHorizon, rolling_horizon
from batchwright.search.lns.merging import merged
from batchwright.search.portfolio import constructors_for
from benchmarks.plants import kondili, kondili_to_order, works
from tests.formulations.solving import optimum
from tests.plants import order, reactor, task
from tests.search.contexts import StrictContext, fine_grid


def built(document, name, effort=0):
    context = StrictContext(document)
    (constructor,) = (each for each in constructors_for(context) if each.name == name)
    return context, context.evaluate(constructor.build(effort))


def test_a_long_steady_plant_repeats_a_cycle():
    _, solution = built(kondili("quality-tanks", 1200), "a repeating cycle")
    assert -solution.cost > 0.9 * 375 * 1200  # the reactors can earn 375 an hour


def test_firm_dates_on_one_line_reach_the_optimum():
    dates = {"A": (3, 7, 12), "B": (4, 5, 12), "C": (8, 10, 11)}
    document = reactor(
        time__horizon=12,
        objective="cost",
        materials=[{"name": "Raw", "initial": 9}, *({"name": n, "holding_cost": 2} for n in dates)],
        tasks=[task(f"Make{name}", name, min_batch=1, max_batch=1) for name in dates],
        changeovers=[
            {"from": "*", "to": "*", "cost": 9},
            {"from": "MakeA", "to": "MakeB", "cost": 3, "duration": 1},
            {"from": "MakeB", "to": "MakeC", "forbidden": True},
        ],
        orders=[
            {"name": f"{name}{due}", "material": name, "amount": 1, "due": due}
            for name in dates
            for due in dates[name]
        ],
    )
    context, solution = built(document, "beam search")
    assert solution.cost == pytest.approx(optimum(context.plant, "flow").objective)


def test_windows_do_not_leave_the_last_odd_amount_to_the_horizon():
    document = kondili_to_order(90, "makespan", load=0.3)
    context = StrictContext(document)
    assert context.evaluate(rolling_horizon(context, 0)).cost < 60


def test_windows_back_out_of_a_dead_end():
    # The relaxation does not see that B may never follow A, and A pays from the first hour.
    document = reactor(
        time__horizon=120,
        materials__0__initial=1e6,
        materials__1__price=1,
        changeovers=[{"from": "MakeA", "to": "MakeB", "forbidden": True}],
        pinned=[{"unit": "Reactor", "task": "MakeB", "start": 100, "size": 10}],
    )
    context = StrictContext(document)
    assert context.evaluate(rolling_horizon(context, 0)).cost == pytest.approx(-1900)


def test_two_changes_to_one_schedule_are_merged():
    context = StrictContext(reactor(materials__1__price=1))
    early, late = (Batch("Reactor", 1, "MakeA", start, start + 1, 100) for start in (0, 4))
    ours, theirs = (context.evaluate(Schedule((batch,))) for batch in (early, late))
    assert merged(context, Schedule(), ours, theirs).cost == -200
    clashing = context.evaluate(Schedule((late._replace(size=50),)))
    assert merged(context, Schedule(), clashing, theirs).cost == -100


@pytest.mark.parametrize(
    "dated",
    [
        {"units__0__downtime": [{"from": 200, "to": 208}], "frozen_until": 2},
        {"pinned": [{"unit": "Reactor", "task": "MakeB", "start": 201, "size": 10}]},
        {"orders": [order("First", "B", 200, 150), order("Second", "B", 900, 300)]},
    ],
)
def test_a_cycle_gives_way_to_a_few_dated_things(dated):
    document = reactor(time__horizon=450, materials__0__initial=1e6, materials__1__price=1, **dated)
    _, solution = built(document, "a repeating cycle")
    assert -solution.cost >= 100 * (450 - 11)  # each takes the reactor for at most 11 hours


def test_a_plant_that_stops_every_night_is_not_cyclic():
    nights = [{"from": hour, "to": hour + 8} for hour in range(0, 440, 24)]
    document = reactor(time__horizon=450, materials__1__price=1, units__0__downtime=nights)
    assert "too much of the horizon" in Cyclic(StrictContext(document)).obstacle()


def test_windows_build_no_model_that_is_too_large():
    context = StrictContext(fine_grid())
    context.note_model = lambda *_: pytest.fail("a model was built")
    assert rolling_horizon(context, 0, show=True) is None
    assert "too large" in RollingHorizon(context).obstacle()


def test_windows_that_cannot_finish_in_time_return_their_draft_and_leave_most_of_it():
    class Hurried(StrictContext):
        left = 100

        def note_model(self, model, seconds):
            self.left -= 5

        def clock(self):
            return 100 - self.left

    context = Hurried(reactor(time__horizon=5000, materials__1__price=1))
    assert rolling_horizon(context, 0, show=True).batches
    assert context.left > 50


@pytest.mark.parametrize(
    ("document", "first"),
    [(kondili("quality", 150), "rolling windows"), (works(seed=5), "annealing")],
)
def test_windows_go_before_annealing_only_on_a_small_plant_that_makes_to_stock(document, first):
    assert constructors_for(StrictContext(document))[0].name == first
