"""The State-Task Network: equations 1 to 8 of the paper."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.decisions import Activity, Decisions
from batchwright.formulations.rules.assembly import balance_and_finish
from batchwright.formulations.rules.batches import add_batches, add_cleanings, cleanings_of
from batchwright.formulations.rules.binding import tie_cleanings_to_changes
from batchwright.formulations.scope import whole
from batchwright.formulations.stn.changeovers import ChangeoverRows, LaneChanges
from batchwright.plant.model import Plant
from batchwright.solvers.program import ones


def build(plant: Plant, *, lazy: bool) -> Decisions:
    decisions = Decisions(plant, whole(plant))
    changes = []
    for lane in decisions.scope.lanes:
        batches = add_batches(decisions, lane)  # equations 4 and 6
        cleanings = [
            run
            for cleaning in cleanings_of(lane.unit)
            for run in add_cleanings(decisions, lane, cleaning, range(plant.periods))
        ]
        one_task_at_a_time(decisions, [*batches, *cleanings])  # equation 2
        tie_cleanings_to_changes(decisions, lane, batches, cleanings)
        if lane.unit.changes:
            changes.append(LaneChanges(decisions, lane, batches, cleanings, totals=not lazy))
    rows = ChangeoverRows(changes)  # equations 7 and 8
    if lazy:
        decisions.lazy = rows
    else:
        for row in rows.every_row():
            decisions.program.add(row)
    return balance_and_finish(decisions, every_point=True)  # equations 3, 5 and 1


def one_task_at_a_time(decisions: Decisions, activities: list[Activity]) -> None:
    under_way = defaultdict(list)
    for activity in activities:
        for period in range(max(activity.start, 0), activity.end):
            under_way[period].append(activity.runs)
    for columns in under_way.values():
        decisions.program.at_most(ones(columns), 1)
