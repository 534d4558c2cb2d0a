import json

import pytest
from click.testing import CliRunner

import batchwright
from batchwright.replanning import replan_document
from batchwright_cli.main import main
from tests.plants import batch, changed, kinds, mended, order, reactor, task

# Batches of 2 hours. B earns more, but only 100 of it can be sold.
PLANT = reactor(
    time__horizon=8,
    materials__1__price=1,
    tasks=[task("MakeA", "A", duration=2), task("MakeB", "B", duration=2)],
)
OLD = {"batches": [batch("MakeA", start, end=start + 2, copy=1) for start in (0, 2, 4, 6)]}
RUSH = changed(PLANT, orders=[order("Rush", "B", 100, 6)])


def plan(rows):
    return [(row["task"], row["start"]) for row in rows]


def replan(problem, old, now, **more):
    """Every replan obeys the changed problem on its own, with no past to lean on."""
    result = batchwright.replan(problem, old, now, **more)
    assert result.status == "optimal", result.conflicts
    assert batchwright.check(problem, result).violations == ()
    return result


def refusal(problem, old, now):
    with pytest.raises(batchwright.ProblemError) as caught:
        batchwright.replan(problem, old, now)
    return kinds(caught.value.errors)


def down(problem, start, end):
    return changed(problem, units__0__downtime=[{"from": start, "to": end}])


def test_a_rush_order_takes_the_first_place_that_has_not_begun():
    result = replan(RUSH, OLD, 3)
    assert plan(result.batches) == [("MakeA", 0), ("MakeA", 2), ("MakeB", 4), ("MakeA", 6)]
    changes = result.changes
    assert (plan(changes["added"]), plan(changes["dropped"])) == ([("MakeB", 4)], [("MakeA", 4)])
    assert (changes["now"], changes["kept"], changes["moved"]) == (3, 1, [])


def test_nothing_new_is_put_in_the_past():
    result = replan(PLANT, {"batches": []}, 3.5)
    assert plan(result.batches) == [("MakeA", 4), ("MakeA", 6)]


def test_a_breakdown_moves_what_has_not_begun():
    result = replan(down(changed(PLANT, time__horizon=9), 6, 7), OLD, 3)
    (moved,) = result.changes["moved"]
    assert (moved["was"]["start"], moved["start"], result.objective) == (6, 7, 400)


def test_a_breakdown_that_hits_a_running_batch_is_a_conflict_with_two_ways_out():
    broken = down(PLANT, 3, 6)
    result = batchwright.replan(broken, OLD, 3)
    assert result.status == "infeasible"
    assert kinds(result.conflicts) == [("/units/0/downtime/0", "breakdown")]
    finishes = mended(broken, result.conflicts[0].change.to_dict())
    assert plan(replan(finishes, OLD, 3).batches) == [("MakeA", 0), ("MakeA", 2), ("MakeA", 6)]
    assert "Say in the actuals that a batch is lost" in result.conflicts[0].message


def test_a_longer_horizon_adds_to_the_end():
    result = replan(changed(PLANT, time__horizon=12), OLD, 5, move_cost=1)
    assert plan(result.changes["added"]) == [("MakeA", 8), ("MakeA", 10)]
    assert (result.changes["kept"], result.objective) == (1, 600)


def test_a_shorter_horizon_lists_what_no_longer_fits_as_dropped():
    result = replan(changed(PLANT, time__horizon=6), OLD, 1)
    assert plan(result.changes["dropped"]) == [("MakeA", 6)]


@pytest.mark.parametrize(("move_cost", "kept"), [(50, 0), (150, 3)])
def test_a_batch_moves_only_if_that_gains_more_than_move_cost(move_cost, kept):
    result = replan(changed(PLANT, materials__2__price=2), OLD, 1, move_cost=move_cost)
    assert result.changes["kept"] == kept
    assert result.totals["move_cost"] == (3 - kept) * move_cost


@pytest.mark.parametrize(
    ("now", "changes"), [(8, {}), (3, {"pinned": [batch("MakeA", n) for n in (0, 2, 4, 6)]})]
)
def test_with_everything_pinned_nothing_changes(now, changes):
    result = replan(changed(PLANT, materials__2__price=9, **changes), OLD, now)
    assert [{key: row[key] for key in OLD["batches"][0]} for row in result.batches] == OLD[
        "batches"
    ]
    assert not any(result.changes[kind] for kind in ("added", "moved", "resized", "dropped"))


def test_a_cleaning_under_way_is_finished_and_serves_its_change():
    problem = changed(PLANT, changeovers=[{"from": "MakeA", "to": "MakeB", "duration": 2}])
    old = {"batches": [batch("MakeA", 0), batch("MakeB", 4)]}
    old["cleanings"] = [{"unit": "Reactor", "start": 2}]
    result = replan(problem, old, 3)
    assert [(row["start"], row["end"]) for row in result.cleanings] == [(2, 4)]
    assert plan(result.batches) == [("MakeA", 0), ("MakeB", 4), ("MakeA", 6)]
    stuck = batchwright.replan(down(problem, 4, 8), old, 3)
    assert kinds(stuck.conflicts) == [("/replan/now", "past_changed")]


def test_a_quality_run_under_way_is_finished():
    rule = {"from": "MakeA", "to": "MakeB", "duration": 1, "quality": {"batches": 2}}
    problem = changed(PLANT, changeovers=[rule])
    old = {"batches": [batch("MakeA", 0), *(batch("MakeB", start) for start in (2, 4, 6))]}
    result = replan(problem, old, 3)
    assert plan(result.batches) == [("MakeA", 0), ("MakeB", 2), ("MakeB", 4), ("MakeA", 6)]
    assert [(run["start"], run["end"]) for run in result.quality_runs] == [(2, 6)]
    (conflict,) = batchwright.replan(down(problem, 5, 7), old, 3).conflicts
    assert "a quality run of MakeB is under way" in conflict.message


def test_a_replan_of_a_replan_keeps_both_pasts():
    first = replan(RUSH, OLD, 1, move_cost=1)
    second = replan(changed(RUSH, materials__2__price=2), first, 5)
    assert second.batches[:3] == first.batches[:3]
    assert plan(second.batches[3:]) == [("MakeB", 6)]
    # The first replan's own problem carries its past, which the next one replaces.
    assert batchwright.replan(first.problem, first, 7).changes["now"] == 7


def test_a_finer_step_keeps_the_past_and_one_that_does_not_fit_is_refused():
    finer = replan(down(changed(PLANT, time__step=0.5), 4, 4.5), OLD, 3, move_cost=1)
    assert plan(finer.batches) == [("MakeA", 0), ("MakeA", 2), ("MakeA", 6)]
    errors = refusal(changed(PLANT, time__step=3), OLD, 3)
    assert ("/replan/schedule/batches/0/end", "off_grid") in errors


def test_the_automatic_step_carries_the_old_schedule():
    old = {"batches": [batch("MakeA", 0.5)]}
    result = batchwright.replan(changed(PLANT, time__step=None), old, 1)
    assert result.batches[0]["start"] == 0.5


def test_a_late_delivery_that_the_past_already_drew_on_is_a_conflict():
    problem = changed(PLANT, materials__0__initial=150)
    (conflict,) = batchwright.replan(problem, OLD, 3).conflicts
    assert conflict.change.patch[0].value == 200


@pytest.mark.parametrize(
    ("change", "path"),
    [({"amount": 60}, "amount"), ({"due": 1}, "due")],
)
def test_an_order_that_is_changed_after_it_shipped_is_a_conflict(change, path):
    old = OLD | {"shipments": [{"order": "O", "at": 2, "amount": 100}]}
    problem = changed(PLANT, orders=[order("O", "A", 100, 2) | change])
    (conflict,) = batchwright.replan(problem, old, 3).conflicts
    assert conflict.path == f"/orders/0/{path}"
    assert replan(mended(problem, conflict.change.to_dict()), old, 3).shipments == old["shipments"]


def test_a_firm_order_due_before_now_is_told_so():
    (conflict,) = batchwright.replan(
        changed(PLANT, orders=[order("O", "A", 100, 2)]), OLD, 3
    ).conflicts
    assert conflict.message.endswith(
        "this plan begins only at hour 3. Drop order O; or let order O ship until hour 3."
    )


def test_a_derated_unit_keeps_what_it_made():
    result = batchwright.replan(changed(PLANT, tasks__0__runs_on__0__max_batch=60), OLD, 3)
    assert [row["size"] for row in result.batches] == [100, 100, 60, 60]
    assert [row["was"]["size"] for row in result.changes["resized"]] == [100, 100]


@pytest.mark.parametrize(
    ("changes", "old", "now", "error"),
    [
        ({}, OLD, 9, ("/replan/now", "after_horizon")),
        ({}, OLD, "soon", ("/replan/now", "invalid_time")),
        ({}, [], 1, ("/replan/schedule", "wrong_type")),
        ({}, {"status": "infeasible", "batches": []}, 1, ("/replan/schedule", "no_schedule")),
        ({"pinned": [batch("MakeB", 0)]}, OLD, 1, ("/pinned/0", "past_changed")),
        ({"tasks__0__name": "New"}, OLD, 1, ("/replan/schedule/batches/0/task", "past_changed")),
        ({}, OLD | {"time": {"unit": "minute"}}, 1, ("/time/unit", "past_changed")),
        (
            {"time__start": "2026-03-03T06:00Z"},
            OLD | {"time": {"start": "2026-03-02T06:00Z"}},
            1,
            ("/time/start", "past_changed"),
        ),
    ],
)
def test_what_cannot_be_replanned_is_refused(changes, old, now, error):
    assert refusal(changed(PLANT, **changes), old, now) == [error]


def test_a_replan_is_a_plain_document():
    document = json.loads(json.dumps(replan_document(RUSH, OLD, 3, 2)))
    assert batchwright.load(document).replan.move_cost == 2


@pytest.mark.parametrize("now", ["3", "PT3H", "2026-03-02T09:00+01:00"])
def test_the_command(tmp_path, now):
    problem, old, new = (tmp_path / name for name in ("plant.json", "old.json", "new.json"))
    problem.write_text(json.dumps(changed(RUSH, time__start="2026-03-02T06:00+01:00")))
    old.write_text(json.dumps(OLD))
    run = CliRunner().invoke(main, ["replan", str(problem), str(old), "--now", now, "-o", str(new)])
    assert run.exit_code == 0, run.output
    (added,) = json.loads(new.read_text())["changes"]["added"]
    assert (added["task"], added["start_time"]) == ("MakeB", "2026-03-02T10:00:00+01:00")
    assert "added" in run.output.lower()
