"""A schedule that keeps near some given batches, and the replan that starts from the old ones."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from batchwright.plant.model import Pin, Plant
from batchwright.schedule import Schedule
from batchwright.search.construct.constructor import Constructor
from batchwright.search.context import SearchContext
from batchwright.search.lns.neighbourhood import Neighbourhood, scope_of
from batchwright.search.lns.submip import SolveLimits, SubMIP
from batchwright.search.sequences import Copy, sequences_of


def follow(
    context: SearchContext,
    starts: list[tuple[Copy, str, int]],
    leeways: Iterable[tuple[int, int]],
    effort: int,
) -> Schedule | None:
    """Each batch may start so much earlier or later, by the first leeway that meets every need."""
    plant, draft, least = context.plant, None, math.inf
    for earlier, later in leeways:
        neighbourhood = Neighbourhood(
            0, plant.periods, waits=plant.periods if plant.past else 1 + effort
        )
        for copy, task, start in starts:
            neighbourhood.open(copy, task, start - earlier, start + later + 1)
        submip = SubMIP(context, scope_of(plant, Schedule(), neighbourhood, elastic=True))
        seconds = (0.5 + len(starts) / 400) * 2**effort
        submip.solve(
            SolveLimits(seconds, context.negligible(plant.periods) / 10, diving=bool(plant.past))
        )
        if submip.answer.values and submip.shortfall < least:
            draft, least = submip.draft(), submip.shortfall
        if least < 1e-6:
            break
    return draft


def with_commitments(plant: Plant) -> Plant:
    """The plant with a pin on each old batch that a begun cleaning or quality run leads to."""
    if not plant.past:
        return plant
    now, pins = plant.past.now, {pin[:4]: pin for pin in plant.pins}
    for steps in sequences_of(plant, plant.past.schedule).values():
        for batch, _, run in steps:
            opening = steps[run.start]
            if (opening.cleaning or opening.batch).start < now <= batch.start:
                pins.setdefault(batch[:4], Pin(*batch[:4], batch.size, batch.end))
    return replace(plant, pins=tuple(pins.values()))


class Salvaging(Constructor):
    name = "the old schedule"
    specialist = False

    def build(self, effort: int) -> Schedule | None:
        plant = self.context.plant
        assert plant.past
        starts = [
            ((batch.unit, batch.copy), batch.task, batch.start)
            for batch in plant.past.schedule.batches
            if (unit := plant.units.get(batch.unit))
            and batch.task in unit.modes
            and batch.copy <= unit.count
        ]
        return follow(self.context, starts, [(0, effort), (1, effort + 2)], effort)
