"""Quality runs that have begun: each is finished if it can be, and else broken off."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from batchwright.plant.history.model import BegunRun, CopyState, PastWork, StockState
from batchwright.plant.history.reports import batch_event
from batchwright.plant.model import Cleaning, Plant
from batchwright.plant.sequences import Lane, is_free
from batchwright.plant.timing import earliest_end, timings
from batchwright.problem.model import Problem
from batchwright.schedule import Batch


def planned_runs(
    plant: Plant, problem: Problem, events: Sequence[PastWork], copies: Mapping[Lane, CopyState]
) -> list[BegunRun]:
    """The quality runs of the old plan, from the states of the copies before it."""
    carried = {
        (row["unit"], row["copy"], problem.time.up(row["start"])): row["from_"]
        for row in (problem.outset or {}).get("quality_runs", ())
    }
    lanes: dict[Lane, list[PastWork]] = defaultdict(list)
    for event in events:
        lanes[event.lane].append(event)
    return [
        run
        for lane, on_lane in lanes.items()
        for run in _runs_on(plant, on_lane, replace(copies[lane], cleanings=[]), carried)
    ]


def _runs_on(
    plant: Plant,
    events: list[PastWork],
    state: CopyState,
    carried: Mapping[tuple[str, int, int], str],
) -> Iterator[BegunRun]:
    batches = [event for event in events if isinstance(event.row, Batch)]
    seen = 0
    for event in events:
        row, recipe = event.row, event.timing.recipe
        if not isinstance(row, Batch):
            if isinstance(recipe, Cleaning) and (row.start >= 0 or row.from_task):
                state.cleanings.append((row, recipe))
            continue
        before = carried.get((*event.lane, row.start), None if row.start < 0 else state.last_task)
        change = plant.units[row.unit].changes.get((before or "", row.task))
        if before and change and change.quality:
            run = batches[seen : seen + change.quality.batches]
            cleaned = row.start >= 0 and state.is_clean_for(change)
            whole = [each.row[2] for each in run] == [row.task] * change.quality.batches
            if whole and not cleaned and not any(map(is_free, change.cleanings)):
                yield BegunRun(before, change, tuple(run))
        seen += 1
        if event.listed:
            state.last_task, state.cleanings = row.task, []


def settle_runs(
    plant: Plant,
    now: int,
    runs: Sequence[BegunRun],
    begun: Sequence[PastWork],
    copies: Mapping[Lane, CopyState],
    stock: Mapping[str, StockState],
    *,
    eased: bool,
) -> tuple[tuple[BegunRun, ...], tuple[BegunRun, ...], dict[PastWork, PastWork]]:
    """The whole runs, those broken off, and each batch still to come with its new place."""
    whole, broken, coming, happened = [], [], dict[PastWork, PastWork](), set(begun)
    last = {event.lane: event for event in begun if isinstance(event.row, Batch)}
    for run in runs:
        done = [event for event in run.batches if event in happened]
        if len(done) == len(run.batches):
            whole.append(run)
        elif done and last[done[-1].lane] is done[-1]:
            rest = [event for event in run.batches if event not in happened]
            placed = _back_to_back(plant, rest, max(copies[done[0].lane].free_from, now))
            others = [*begun, *coming.values()]
            as_planned = [event.row for event in placed] == [event.row for event in rest]
            if (
                placed
                and _has_crews(plant, placed, others)
                and (not eased or (as_planned and _has_feed(plant, now, placed, others, stock)))
            ):
                coming.update(zip(rest, placed, strict=True))
                whole.append(run._replace(batches=(*done, *placed)))
            else:
                broken.append(run)
    return tuple(whole), tuple(broken), coming


def _back_to_back(plant: Plant, events: Sequence[PastWork], start: int) -> list[PastWork]:
    """The batches back to back from `start`, or none if a stop or the horizon is in the way."""
    placed = []
    for event in events:
        row = event.row
        assert isinstance(row, Batch)
        unit = plant.units[row.unit]
        mode = unit.modes[row.task]
        end = row.end if start == row.start else earliest_end(unit, mode, start, row.size)
        if not any(timing.end == end for timing in timings(unit, mode, start, plant.periods)):
            return []
        placed.append(replace(batch_event(plant, row._replace(start=start, end=end)), id=event.id))
        start = end
    return placed


def loads_of(plant: Plant, events: Sequence[PastWork]) -> dict[str, np.ndarray]:
    """The load of this work on each resource in each period."""
    loads = {name: np.zeros(plant.periods) for name in plant.resources}
    for event in events:
        for use, periods in event.timing.loads():
            taken = use.amount + use.per_size * event.size
            loads[use.resource][max(periods.start, 0) : max(periods.stop, 0)] += taken
    return loads


def _has_crews(plant: Plant, placed: Sequence[PastWork], others: Sequence[PastWork]) -> bool:
    own, before = loads_of(plant, placed), loads_of(plant, others)
    for name, resource in plant.resources.items():
        capacity = np.array(resource.capacity)
        most = capacity + plant.widest_tolerance.relative * (1 + capacity)
        if np.any((own[name] > 0) & (own[name] + before[name] > most)):
            return False
    return True


def _has_feed(
    plant: Plant,
    now: int,
    placed: Sequence[PastWork],
    others: Sequence[PastWork],
    stock: Mapping[str, StockState],
) -> bool:
    """Whether they need nothing that is still to be made."""
    drawn = {name for event in placed for name, _, amount in event.flows() if amount < 0}
    for name in drawn:
        material, moves = plant.materials[name], np.zeros(plant.periods + 1)
        flows = [
            flow[1:] for event in (*others, *placed) for flow in event.flows() if flow[0] == name
        ]
        for point, amount in (*material.receipts.items(), *flows):
            if now <= point <= plant.periods:
                moves[point] += amount
        noise = plant.widest_tolerance.of_material(name, float(abs(moves).max()))
        at_hand = material.purchase_price is not None and not material.lead_time
        if not at_hand and stock[name].level + np.cumsum(moves).min() < -noise:
            return False
    return True
