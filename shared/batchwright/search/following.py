"""A schedule that keeps near some given batches, and the replan that starts from the old ones."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from batchwright.plant.model import Pin, Plant
from batchwright.schedule import Schedule
from batchwright.search.desk import Desk
from batchwright.search.frame import Frame, scope_of
from batchwright.search.method import Builder
from batchwright.search.parts import Effort, Part
from batchwright.search.sequences import Copy, sequences_of


def follow(
    desk: Desk, starts: list[tuple[Copy, str, int]], leeways: Iterable[tuple[int, int]], care: int
) -> Schedule | None:
    """Each batch may start so much earlier or later, by the first leeway that meets every need."""
    plant, draft, least = desk.plant, None, math.inf
    for earlier, later in leeways:
        frame = Frame(0, plant.periods, waits=plant.periods if plant.past else 1 + care)
        for copy, task, start in starts:
            frame.open(copy, task, start - earlier, start + later + 1)
        part = Part(desk, scope_of(plant, Schedule(), frame, elastic=True))
        seconds = (0.5 + len(starts) / 400) * 2**care
        part.solve(Effort(seconds, desk.negligible(plant.periods) / 10, diving=bool(plant.past)))
        if part.answer.values and part.shortfall < least:
            draft, least = part.draft(), part.shortfall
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


class Salvaging(Builder):
    name = "the old schedule"
    tailored = False

    def build(self, care: int) -> Schedule | None:
        plant = self.desk.plant
        assert plant.past
        starts = [
            ((batch.unit, batch.copy), batch.task, batch.start)
            for batch in plant.past.schedule.batches
            if (unit := plant.units.get(batch.unit))
            and batch.task in unit.modes
            and batch.copy <= unit.count
        ]
        return follow(self.desk, starts, [(0, care), (1, care + 2)], care)
