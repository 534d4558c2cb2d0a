"""What a rolled problem carries."""

import pytest

import batchwright
from batchwright.formats.writing import save_problem, save_result
from batchwright.result.saved import whole_document
from tests.plants import batch, changed, kinds, order, reactor, task
from tests.replanning.days import PLAN, PLANT, spans


def rolled(now, problem=PLANT, plan=PLAN, **more):
    return batchwright.roll(problem, plan, now, **more).document


def test_time_0_moves_with_the_stock_the_running_batch_and_what_is_open():
    dated = changed(PLANT, time__start="2027-03-28T00:00", time__zone="Europe/Berlin")
    new = rolled(
        5, changed(dated, receipts=[{"material": "Raw", "amount": 9, "at": t} for t in (5, 6)])
    )
    assert (new["time"]["start"], new["time"]["horizon"]) == ("2027-03-28T06:00:00+02:00", 12)
    assert [row["initial"] for row in new["materials"]] == [709, 0, 0]
    assert new["pinned"] == [batch("MakeA", -1, id="B3", copy=1)]
    assert [(row["name"], row["amount"], row["due"]) for row in new["orders"]] == [("Two", 200, 3)]
    assert new["receipts"] == [{"material": "Raw", "amount": 9, "at": 1}]
    result = batchwright.solve(new)
    assert (spans(result.batches), result.objective) == ([("B3", -1, 1), ("B4", 1, 3)], 10)
    assert (result.changes["kept"], result.orders[0]["batches"]) == (1, ["B3", "B4"])


def test_a_new_order_book_replaces_what_was_left(tmp_path):
    (file := tmp_path / "open.csv").write_text("name,material,amount,due\nNew,A,50,6\n")
    for orders in (file, [order("New", "A", 50, 6)]):
        new = batchwright.roll(PLANT, PLAN, 5, orders=orders, horizon=20)
        assert ([(o.name, o.due) for o in new.orders], new.time.horizon) == ([("New", 6)], 20)


def test_an_overdue_order_in_the_order_book_ships_late_at_no_cost(tmp_path):
    (file := tmp_path / "open.csv").write_text("name,material,amount,due\nOld,A,200,-2\n")
    for orders in (file, [order("Old", "A", 200, -2)]):
        new = batchwright.roll(PLANT, PLAN, 5, orders=orders)
        assert [w.path for w in new.warnings if w.code == "overdue"] == ["/orders/0/due"]
    result = batchwright.solve(new.document)
    assert (result.status, result.objective, result.orders[0]["shipped"]) == ("optimal", 10, 200)
    assert batchwright.roll(new, result, 1).orders[0].late_cost == 0


def test_what_did_not_happen_is_told_and_a_batch_that_runs_after_all_keeps_its_id():
    new = batchwright.roll(PLANT, PLAN, 5, actuals={"batches": [{"id": "B1", "end": 3}]})
    assert [w.message for w in new.warnings if w.code == "rolled"] == [
        "B2 (MakeA on Reactor) did not run: Reactor was still busy.",
        "100 of order One did not ship: there was too little A.",
    ]
    assert [row["id"] for row in batchwright.solve(new).batches] == ["B3", "B4", "B2"]


@pytest.mark.parametrize(("terms", "late_costs"), [({}, [0, 1]), ({"short_cost": 5}, [1])])
def test_an_order_that_missed_its_date_and_may_not_be_late(terms, late_costs):
    problem = changed(PLANT, orders__0=order("One", "A", 200, 4, **terms))
    new = batchwright.roll(problem, PLAN, 5, actuals={"batches": [{"id": "B1", "yield": 0}]})
    assert [each.late_cost for each in new.orders] == late_costs
    assert "order One" in new.warnings[-1].message


def test_a_breakdown_over_a_running_batch_needs_a_word_from_the_planner():
    down = [{"unit": "Reactor", "from": 0, "to": 3}]
    with pytest.raises(batchwright.ProblemError) as caught:
        rolled(5, downtime=down)
    assert kinds(caught.value.errors) == [("/replan/actuals", "breakdown")]
    for report, first in (({"yield": 0}, [3, 5]), ({"end": 9}, [-1, 4])):
        new = rolled(5, downtime=down, actuals={"batches": [{"id": "B3", **report}]})
        assert [row["start"] for row in batchwright.solve(new).batches] == first


def test_a_cleaning_under_way_holds_its_copy_and_serves_the_change():
    problem = reactor(
        time__horizon=8,
        objective="cost",
        units=[{"name": "Reactor", "count": 2}],
        changeovers=[{"from": "*", "to": "*", "duration": 3, "cost": 7}],
        orders=[order("B", "B", 200, 1, late_cost=1)],
    )
    plan = {
        "batches": [batch("MakeA", 0), batch("MakeA", 1, copy=2), batch("MakeB", 4)],
        "cleanings": [{"unit": "Reactor", "start": 1}],
    }
    result = batchwright.solve(rolled(2, problem, plan, horizon=4))
    assert [(row["copy"], row["start"]) for row in result.batches] == [(1, 2), (1, 3)]
    assert [(row["from"], row["start"], row["end"]) for row in result.cleanings] == [
        ("MakeA", -1, 2)
    ]
    assert result.totals["cleaning_cost"] == 0


def test_stock_keeps_its_ages_and_a_paused_batch_goes_on():
    problem = reactor(
        time={"horizon": 12, "step": 1, "start": "2027-03-01T18:00Z"},
        calendars=[{"name": "Days", "open": [{"from": "02:00", "to": "22:00"}]}],
        materials__1={"name": "A", "shelf_life": 20, "initial": 30, "age": 2},
        units__0__calendar="Days",
        tasks=[task("MakeA", "A", duration=3, when_closed="pause")],
    )
    new = rolled(6, problem, {"batches": [batch("MakeA", 0), batch("MakeA", 3)]})
    assert new["materials"][1]["ages"] == [{"amount": 100, "age": 3}, {"amount": 30, "age": 8}]
    assert spans(batchwright.solve(new).batches)[0] == ("B2", -3, 4)


@pytest.mark.parametrize("name", ["next.yaml", "next.xlsx", "next"])
def test_a_rolled_problem_reads_back_from_every_format(name, tmp_path):
    new = batchwright.roll(
        PLANT, PLAN, 3, actuals={"batches": [{"id": "B2", "end": 6, "yield": 0.5}]}
    )
    save_problem(new.document, tmp_path / name)
    assert batchwright.load(tmp_path / name) == new


def test_a_result_of_another_day_is_refused():
    monday = batchwright.solve(PLANT)
    with pytest.raises(batchwright.ProblemError, match="another day's problem"):
        batchwright.roll(batchwright.roll(PLANT, monday, 2), monday, 2)


@pytest.mark.parametrize(("horizon", "told"), [(None, True), (10, False)])
def test_shifts_that_are_listed_one_by_one_are_said_to_end(horizon, told):
    problem = changed(PLANT, units__0__downtime=[{"from": n, "to": n + 1} for n in range(8, 12)])
    warnings = batchwright.roll(problem, PLAN, 2, horizon=horizon).warnings
    assert any("only up to the old horizon" in warning.message for warning in warnings) == told


@pytest.mark.parametrize("saved", ["monday.json", "monday.xlsx"])
def test_a_plan_that_was_solved_with_a_file_of_orders_rolls_on_with_the_next(saved, tmp_path):
    plant = changed(PLANT, orders=[order("One", "B", 1, 9, short_cost=0)])
    save_result(
        batchwright.load(PLANT), whole_document(batchwright.load(PLANT), PLAN), tmp_path / saved
    )
    new = batchwright.roll(plant, tmp_path / saved, 6, orders=[order("Two", "A", 200, 2)])
    assert [material.initial for material in new.materials] == [700, 100, 0]
    assert "does not have: Two" in batchwright.roll(plant, tmp_path / saved, 2).warnings[-1].message


def test_a_now_between_two_points_is_said_to_be_rounded():
    new = batchwright.roll(PLANT, PLAN, 2.5)
    assert (new.outset["origin"], "It counts as 3" in new.warnings[-1].message) == (3, True)
