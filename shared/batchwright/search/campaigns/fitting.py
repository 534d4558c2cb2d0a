"""From the lead units' sequences to a whole schedule, a stretch of time at a go."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from batchwright.plant.model import Plant
from batchwright.schedule import Batch, Schedule
from batchwright.search import scale
from batchwright.search.campaigns.line import Line, Starts
from batchwright.search.campaigns.routes import Route
from batchwright.search.desk import Desk
from batchwright.search.frame import Frame, scope_of
from batchwright.search.parts import Effort, Part
from batchwright.search.sequences import before

_BATCHES = 40  # of the lead units, in a stretch
_SECONDS = 0.15


class _Lead(NamedTuple):
    batch: Batch
    route: Route
    due: int  # when a stretch must take it in: a quality run comes in whole


def fit(
    desk: Desk, routes: list[Route], lines: list[Line], starts: list[Starts], care: int
) -> Schedule | None:
    """It may fall short of what is required."""
    plant = desk.plant
    leads = sorted(_leads(routes, lines, starts), key=lambda lead: lead.due)
    overlap = max(route.lag + route.release for route in routes) + scale.longest_batch(plant)
    first, draft = 0, Schedule()
    while True:
        ahead = [lead for lead in leads if lead.batch.start >= first]
        kept = max(ahead[_BATCHES].due, first + 1) if len(ahead) > _BATCHES else plant.periods
        stretch = [lead for lead in leads if lead.due < kept + overlap]
        solved = _fit_stretch(desk, draft, stretch, first, kept + overlap, care)
        if solved is None or kept == plant.periods:
            return solved
        first, draft = kept, before(plant, solved, kept)


def _fit_stretch(
    desk: Desk, draft: Schedule, leads: list[_Lead], first: int, last: int, care: int
) -> Schedule | None:
    """With the lead batches as they are or, if the plant cannot follow, near there."""
    plant = desk.plant
    for leeway in (0, 2):
        reach = max([last, *(lead.batch.end + lead.route.lag for lead in leads)])
        frame = Frame(first, min(reach + 3 * scale.longest_batch(plant), plant.periods))
        for batch, route, _ in leads:
            _open_other_stages(plant, frame, batch, route, leeway)
            if leeway and batch.start >= first:
                copy = batch.unit, batch.copy
                frame.open(copy, batch.task, batch.start - leeway, batch.start + leeway + 1)
        given = (*draft.batches, *(b for b, _, _ in leads if b.start >= first and not leeway))
        scope = scope_of(plant, replace(draft, batches=given), frame, elastic=True)
        effort = Effort(_SECONDS * care * (1 + leeway), desk.negligible(last - first))
        if solved := Part(desk, scope).solve(effort).draft():
            return solved
    return None


def _open_other_stages(plant: Plant, frame: Frame, batch: Batch, route: Route, leeway: int) -> None:
    for stages, point, direction in (
        (route.stages[route.lead + 1 :], batch.end, 1),
        (route.stages[: route.lead][::-1], batch.start, -1),
    ):
        room = leeway
        for stage in stages:
            shortest = min(mode.duration for mode in stage.modes)
            room += 2 * shortest
            for mode in stage.modes:
                unit = plant.units[mode.unit]
                # A unit that has to be cleaned lets work queue up for longer.
                wait = room + (scale.longest_change(plant) if unit.changes else 0)
                start = point if direction > 0 else point - mode.duration - wait
                for copy in range(1, unit.count + 1):
                    frame.open((unit.name, copy), mode.task, start, start + wait + 1)
            point += direction * shortest


def _leads(routes: list[Route], lines: list[Line], starts: list[Starts]) -> list[_Lead]:
    leads = []
    for line, campaigns in zip(lines, starts, strict=True):
        runs = [change.quality.batches for change in line.unit.changes.values() if change.quality]
        longest_run = max(runs, default=1)
        for product, first, every, count in campaigns:
            mode = line.modes[product]
            for index, start in enumerate(range(first, first + every * count, every)):
                batch = Batch(mode.unit, line.copy, mode.task, start, start + mode.duration, 0.0)
                leads.append(_Lead(batch, routes[product], first if index < longest_run else start))
    return leads
