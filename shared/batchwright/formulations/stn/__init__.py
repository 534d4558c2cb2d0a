"""The State-Task Network: equations 1 to 8 of the paper."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.model import Activity, Model
from batchwright.formulations.rules.assembly import balance_and_finish
from batchwright.formulations.rules.batches import add_batches, add_every_cleaning
from batchwright.formulations.rules.binding import tie_cleanings_to_changes
from batchwright.formulations.rules.changeovers import rule_changes
from batchwright.formulations.scope import whole
from batchwright.formulations.stn.changeovers import LaneChanges
from batchwright.plant.model import Plant
from batchwright.solvers.program import ones


def build(plant: Plant, *, lazy: bool) -> Model:
    model = Model(plant, whole(plant))
    changes = []
    for lane in model.scope.lanes:
        batches = add_batches(model, lane)  # equations 4 and 6
        cleanings = add_every_cleaning(model, lane)
        one_task_at_a_time(model, [*batches, *cleanings])  # equation 2
        tie_cleanings_to_changes(model, lane, batches, cleanings)
        if lane.unit.changes:
            changes.append(LaneChanges(model, lane, batches, cleanings, totals=not lazy))
    rule_changes(model, changes, lazy=lazy)  # equations 7 and 8
    return balance_and_finish(model, every_point=True)  # equations 3, 5 and 1


def one_task_at_a_time(model: Model, activities: list[Activity]) -> None:
    under_way = defaultdict(list)
    for activity in activities:
        for period in range(max(activity.start, 0), activity.end):
            under_way[period].append(activity.runs)
    for columns in under_way.values():
        model.program.at_most(ones(columns), 1)
