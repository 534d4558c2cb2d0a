"""Move a batch whose shape depends on where it stands: it pauses, or its end is not its delivery.

The left shift moves work rigidly. Here each earlier timing is laid out anew, the earliest first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from batchwright.checker.working_time import batch_work
from batchwright.finishing.activities import Activity, resource_steps
from batchwright.finishing.profiles import LevelProfile, Profiles, Step
from batchwright.plant.model import Mode, Plant
from batchwright.plant.timing import timings
from batchwright.schedule import Batch

_FREE = 1e-9  # a cost that is only rounding


def sooner(plant: Plant, profiles: Profiles, batch: Activity, free_from: int) -> Activity | None:
    """The batch at its earliest timing that fits and costs no more, if that is not its own."""
    for row in _earlier_rows(plant, batch, max(free_from, batch.floor)):
        moved = _retimed(plant, profiles, batch, row)
        is_ordered_in_time = all(
            row.start + purchase.at >= plant.materials[purchase.material].purchases_from
            for purchase in moved.purchases
        )
        costs = (profile.cost_of(steps) for profile, steps in changes(batch, moved).items())
        if is_ordered_in_time and sum(costs) <= _FREE:
            return moved
    return None


def changes(old: Activity, new: Activity) -> dict[LevelProfile, list[Step]]:
    """What each profile gains and loses if one takes the place of the other."""
    found: dict[LevelProfile, list[Step]] = defaultdict(list)
    for each, sign in ((old, -1), (new, 1)):
        for profile, offset, amount in each.steps:
            found[profile].append((each.row.start + offset, sign * amount))
    return found


def _earlier_rows(plant: Plant, batch: Activity, first: int) -> Iterator[Batch]:
    """Each earlier start with no waiting, and then each earlier end from its own start."""
    row, mode = batch.row, batch.work.recipe
    assert isinstance(row, Batch) and isinstance(mode, Mode)
    size = min(row.size - plant.tolerance.of_size(row.task, row.size), mode.max_batch)
    for start in range(min(first, row.start), row.start + 1):
        for timing in timings(plant.units[row.unit], mode, start, plant.periods):
            if timing.end > row.end or (start, timing.end) == batch.span:
                break
            if size <= timing.max_batch:
                yield row._replace(start=start, end=timing.end)
                if start < row.start:
                    break


def _retimed(plant: Plant, profiles: Profiles, batch: Activity, row: Batch) -> Activity:
    old, new = batch.work, batch_work(plant, row)
    pairs = zip(old.flows(), new.flows(), strict=True)
    offsets = {was - old.start: now - new.start for (_, was, _), (_, now, _) in pairs}
    loaded = set(profiles.resources.values())
    steps = [
        (p, offsets[at - p.lag(amount)] + p.lag(amount), amount)
        for p, at, amount in batch.steps
        if p not in loaded
    ]
    return replace(
        batch,
        row=row,
        steps=steps + resource_steps(profiles, new),
        purchases=[each._replace(at=offsets[each.at]) for each in batch.purchases],
        transfers=[each._replace(at=offsets[each.at]) for each in batch.transfers],
    )
