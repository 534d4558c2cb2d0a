"""Actuals are facts: each kind leaves a schedule, which tells what did not happen."""

import pytest

import batchwright
from tests.plants import batch, changed, kinds, mended, order, reactor, task
from tests.replanning.days import PLAN, PLANT, replanned, spans


def ruled_out(result):
    return [
        (row.get("id") or row.get("order"), row["reason"]) for row in result.changes["ruled_out"]
    ]


def codes(result):
    return [warning.code for warning in result.warnings if warning.code != "min_batch_default"]


def test_an_overrun_holds_the_unit_and_what_was_planned_there_did_not_happen():
    result = replanned(3, [{"id": "B1", "end": 3}])
    assert spans(result.batches)[0] == ("B1", 0, 3)
    assert [row["start"] for row in result.batches] == [0, 3, 5, 7]
    assert {row["id"] for row in result.batches} == {"B1", "B2", "B3", "B4"}
    assert ruled_out(result) == [("B2", "Reactor was still busy")]
    assert result.objective == 40 + 100 + 100
    assert result.actuals == {"batches": [{"id": "B1", "end": 3}]}


def test_an_expected_end_and_a_late_start():
    assert [row["start"] for row in replanned(1, [{"id": "B1", "end": 4}]).batches] == [0, 4, 6, 8]
    assert spans(replanned(2, [{"id": "B1", "start": 1}]).batches)[0] == ("B1", 1, 3)


def test_an_automatic_step_meets_the_reported_times():
    result = replanned(2, [{"id": "B1", "end": 2.5}], time__step=None)
    assert [row["start"] for row in result.batches] == [0, 2.5, 4.5, 6.5]


@pytest.mark.parametrize(("factor", "shipped"), [(0, 100), (0.8, 180)])
def test_what_was_not_made_was_not_shipped_and_its_feed_is_gone(factor, shipped):
    result = replanned(5, [{"id": "B1", "yield": factor}])
    assert result.shipments[0] == {"order": "One", "at": 4, "amount": shipped}
    assert ruled_out(result) == [("One", "there was too little A")]
    assert (result.batches[0]["yield"], len(result.batches), result.stock["Raw"][-1]) == (
        factor,
        5,
        500,
    )
    assert result.batches[-1]["id"] == "B5"


def test_a_skipped_batch_drew_nothing_and_its_id_is_not_used_again():
    result = replanned(4, [{"id": "B2", "skipped": True}])
    assert (result.stock["Raw"][3], len(result.batches)) == (900, 4)
    assert {row["id"] for row in result.batches} == {"B1", "B3", "B4", "B5"}
    assert [row["id"] for row in result.changes["dropped"]] == ["B2"]
    again = replanned(6, plan=result.to_dict())
    assert spans(again.batches) == spans(result.batches)


@pytest.mark.parametrize(("counted", "batches"), [(0, 5), (100, 4), (300, 2)])
def test_a_count_is_of_what_has_arrived_at_now(counted, batches):
    result = replanned(2, stock=[{"material": "A", "amount": counted}])
    assert (result.stock["A"][2], len(result.batches)) == (counted, batches)
    later = replanned(3, plan=result.to_dict())
    assert later.actuals == {"stock": [{"material": "A", "amount": counted, "at": 2}]}
    assert later.objective == result.objective


def test_a_size_beyond_the_recipe_is_a_fact():
    assert len(replanned(2, [{"id": "B1", "size": 200}]).batches) == 3


def test_a_batch_that_ran_behind_an_overrun_started_when_the_unit_was_free():
    result = replanned(4, [{"id": "B1", "end": 3}, {"id": "B2", "yield": 0.9}])
    assert spans(result.batches)[:2] == [("B1", 0, 3), ("B2", 3, 5)]


def test_check_needs_the_actuals_and_sees_a_changed_past():
    result = replanned(3, [{"id": "B1", "end": 3}]).to_dict()
    assert "wrong_duration" in [
        v.code for v in batchwright.check(PLANT, result | {"actuals": None}).violations
    ]
    early = changed(result, batches__1__start=2, batches__1__end=4)
    assert ("/batches/1", "ruled_out") in kinds(batchwright.check(PLANT, early).violations)
    crowded = changed(result, batches__2__start=4, batches__2__end=6)
    assert ("/batches/2", "overlap") in kinds(batchwright.check(PLANT, crowded).violations)


BROKEN = {"units__0__downtime": [{"from": 1, "to": 5}]}


def test_a_breakdown_asks_what_became_of_the_batch():
    for actuals in (None, {"stock": [{"material": "B", "amount": 1}]}):
        result = batchwright.replan(changed(PLANT, **BROKEN), PLAN, 1, actuals=actuals)
        assert kinds(result.conflicts) == [("/units/0/downtime/0", "breakdown")]
    lost = replanned(1, [{"id": "B1", "yield": 0}], time__horizon=14, **BROKEN)
    assert [(row["start"], row["end"]) for row in lost.batches[:2]] == [(0, 1), (5, 7)]
    saved = replanned(1, [{"id": "B1", "end": 6}], **BROKEN)
    assert [row["start"] for row in saved.batches] == [0, 6, 8, 10]


def test_a_firm_order_that_was_missed_ships_late_with_a_warning():
    result = replanned(5, [{"id": "B1", "yield": 0}], orders__0__late_cost=None)
    assert (result.orders[0]["shipped"], codes(result)) == (200, ["overdue"])
    assert result.orders[0]["late_by"] > 0


@pytest.mark.parametrize(
    ("limit", "counted"),
    [({"capacity": 200}, 900), ({"minimum": 50, "initial": 50}, 0), ({"final_max": 0}, 900)],
)
def test_a_count_beyond_a_limit_eases_that_limit(limit, counted):
    materials = [{"name": "Raw", "initial": 1000}, {"name": "A", **limit}]
    result = replanned(1, stock=[{"material": "A", "amount": counted}], materials=materials)
    assert [w.path for w in result.warnings if w.code == "eased"] == [
        f"/materials/1/{next(iter(limit))}"
    ]
    assert replanned(2, plan=result.to_dict(), materials=materials).stock["A"][1] == counted


CHAIN = reactor(
    time__horizon=10,
    objective="cost",
    materials__1__capacity=0,
    units=[{"name": "Reactor"}, {"name": "Filler"}],
    tasks=[task("MakeA", "A", duration=2), task("Fill", "B", draws="A", unit="Filler", duration=2)],
    orders=[order("One", "B", 200, 6, late_cost=1)],
)
CHAINED = {
    "batches": [
        batch("MakeA", 0, id="M1"),
        batch("MakeA", 2, id="M2"),
        batch("Fill", 2, unit="Filler", id="F1"),
        batch("Fill", 4, unit="Filler", id="F2"),
    ]
}


def test_zero_wait_holds_where_it_can_and_gives_way_where_it_cannot():
    kept = replanned(3, [{"id": "M2", "end": 5}], problem=CHAIN, plan=CHAINED)
    assert (max(kept.stock["A"]), spans(kept.batches)[-1], codes(kept)) == (0, ("F2", 5, 7), [])
    eased = replanned(3, [{"id": "F1", "end": 5}], problem=CHAIN, plan=CHAINED)
    assert (eased.stock["A"][4:6], spans(eased.batches)[-1]) == ([100, 0], ("F2", 5, 7))
    assert codes(eased) == ["eased"]


def test_a_batch_whose_feed_was_scrapped_did_not_run():
    result = replanned(3, [{"id": "M1", "yield": 0}], problem=CHAIN, plan=CHAINED)
    assert ruled_out(result) == [("F1", "there was too little A")]
    told = [{"id": "M1", "yield": 0}, {"id": "F1", "start": 2}]
    result = replanned(3, told, problem=CHAIN, plan=CHAINED)
    assert (ruled_out(result), codes(result)) == ([], ["unaccounted"])


RUN = reactor(
    time__horizon=10,
    objective="cost",
    units__0__last_task="MakeB",
    changeovers=[{"from": "MakeB", "to": "MakeA", "quality": {"batches": 3, "hold": True}}],
    orders=[order("One", "A", 300, 0, late_cost=1)],
)
RUNNING = {"batches": [batch("MakeA", n, id=f"B{n + 1}") for n in range(3)]}


def test_a_quality_run_goes_on_after_an_overrun_and_holds_its_output_until_it_ends():
    result = replanned(2, [{"id": "B2", "end": 4}], problem=RUN, plan=RUNNING)
    assert spans(result.batches) == [("B1", 0, 1), ("B2", 1, 4), ("B3", 4, 5)]
    assert [(run["start"], run["end"]) for run in result.quality_runs] == [(0, 5)]
    assert [row["at"] for row in result.shipments] == [5]


def test_a_quality_run_that_has_no_feed_is_broken_off():
    counts = [{"material": "Raw", "amount": 0}]
    result = replanned(2, stock=counts, problem=RUN, plan=RUNNING, orders__0__short_cost=100)
    assert (len(result.batches), result.quality_runs, codes(result)) == (2, [], ["run_broken_off"])


def test_a_pin_with_an_end_holds_its_unit_from_its_start_to_that_end():
    pinned = [batch("MakeA", -3, end=3, id="Lot 7")]
    result = batchwright.solve(changed(PLANT, pinned=pinned))
    assert spans(result.batches)[:2] == [("Lot 7", -3, 3), ("B1", 3, 5)]
    assert batchwright.check(changed(PLANT, pinned=pinned), result).objective == 30 + 100 + 100


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        ([{"id": "B9", "end": 3}], ("0/id", "unknown_name")),
        ([{"id": "B1"}, {"id": "B1"}], ("1/id", "duplicate_name")),
        ([{"id": "B2", "end": 1}], ("0/end", "backward_interval")),
        ([{"id": "B4", "yield": 0}], ("0", "not_begun")),
        ([{"id": "B1", "yield": 85}], ("0/yield", "limit")),
        ([{"id": "B1", "yeild": 1}], ("0/yeild", "unknown_key")),
        ([{"id": "B1", "end": 3}, {"id": "B2", "start": 2}], ("1", "overlap")),
    ],
)
def test_actuals_that_cannot_be_meant_are_refused(rows, error):
    with pytest.raises(batchwright.ProblemError) as caught:
        batchwright.replan(PLANT, PLAN, 3, actuals={"batches": rows})
    assert kinds(caught.value.errors) == [(f"/replan/actuals/batches/{error[0]}", error[1])]


def test_a_running_batch_waits_in_its_unit_for_a_taker_that_overran():
    problem = changed(CHAIN, tasks__0__runs_on__0__max_wait=2)
    result = replanned(3, [{"id": "F1", "end": 5}], problem=problem, plan=CHAINED)
    assert (("M2", 2, 5) in spans(result.batches), max(result.stock["A"])) == (True, 0)
    assert codes(result) == []


@pytest.mark.parametrize(
    "changes",
    [
        {"orders__0": order("One", "A", 400, 6, earliest=0)},
        {"pinned": [batch("MakeA", 6)]},
    ],
)
def test_a_requirement_that_the_facts_defeat_is_a_conflict_with_a_change_that_works(changes):
    problem, actuals = changed(PLANT, **changes), {"batches": [{"id": "B3", "end": 7}]}
    (conflict,) = batchwright.replan(problem, PLAN, 5, actuals=actuals).conflicts
    better = mended(problem, conflict.change.to_dict())
    assert batchwright.replan(better, PLAN, 5, actuals=actuals).status == "optimal"


def test_two_running_pins_do_not_share_a_unit():
    with pytest.raises(batchwright.ProblemError, match="holds it from"):
        batchwright.solve(changed(PLANT, pinned=[batch("MakeA", -2), batch("MakeA", -1, end=3)]))


@pytest.mark.parametrize(
    ("times", "on_the_grid"),
    [
        ([(0.1, 0.95), (0.95, 1.9), (1.9, 2.8)], [(0, 1), (1, 2), (2, 3)]),
        ([(0, 2.2), (2.2, 2.6), (2.6, None)], [(0, 3), (3, 4), (4, 6)]),
        ([(0, 2.2), (2.2, 2.6), (2.6, 3.5)], [(0, 3), (3, 4), (4, 5)]),
    ],
)
def test_batches_that_overlap_only_on_the_grid_each_get_a_step(times, on_the_grid):
    told = [{"id": f"B{n}", "start": start, "end": end} for n, (start, end) in enumerate(times, 1)]
    result = replanned(4, told, time__step=1)
    again = replanned(5, plan=result.to_dict(), time__step=1)
    for each in (result, again):
        assert [span[1:] for span in spans(each.batches)[:3]] == on_the_grid


@pytest.mark.parametrize(("now", "end"), [(1, 4), (2, 2)])
def test_a_running_batch_that_is_larger_than_planned_takes_the_time_of_its_size(now, end):
    by_size = task("MakeA", "A", duration=0, duration_per_size=0.02, min_batch=100, max_batch=200)
    result = replanned(now, [{"id": "B1", "size": 200}], tasks=[by_size], time__step=1)
    assert spans(result.batches)[0] == ("B1", 0, end)
