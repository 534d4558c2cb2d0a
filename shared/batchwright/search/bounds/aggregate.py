"""The whole problem as a forecast. It is a relaxation, so its optimum is a bound."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations import flow
from batchwright.formulations.clock import Clock
from batchwright.formulations.decisions import BatchStart, Decisions
from batchwright.formulations.scope import Scope
from batchwright.plant.model import Mode, Plant
from batchwright.search.bounds.checkpoints import checkpoints
from batchwright.solvers.program import ones


def aggregate_relaxation(
    plant: Plant, *, dense: int, events: int, counted: bool = False
) -> Decisions:
    """With `counted`, each task runs a whole number of batches on each unit."""
    clock = Clock(plant.periods, checkpoints(plant, 0, dense=dense, events=events))
    decisions = flow.build(plant, Scope([], clock, 0, -1, aggregate_from=0, counted=counted))
    for batches in batches_by_mode(decisions).values() if counted else ():
        count = decisions.program.integer()
        decisions.program.equal([(count, -1), *ones(batch.runs for batch in batches)], 0)
    return decisions


def batches_by_mode(decisions: Decisions) -> dict[Mode, list[BatchStart]]:
    batches = defaultdict(list)
    for activity in decisions.aggregated:
        if isinstance(activity, BatchStart):
            batches[activity.mode].append(activity)
    return batches
