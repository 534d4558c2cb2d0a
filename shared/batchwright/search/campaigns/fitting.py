"""From the lead units' sequences to a whole schedule, a stretch of time at a go."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from batchwright.plant.model import Plant, Unit
from batchwright.schedule import Batch, Schedule
from batchwright.search import scale
from batchwright.search.campaigns.line import Line, Starts
from batchwright.search.campaigns.routes import Outlet, Route
from batchwright.search.context import SearchContext
from batchwright.search.lns.neighbourhood import Neighbourhood, scope_of
from batchwright.search.lns.submip import SolveLimits, SubMIP
from batchwright.search.sequences import before

_BATCHES = 30  # of the lead units, in a stretch
_SECONDS = 0.15


class _Lead(NamedTuple):
    batch: Batch
    route: Route
    due: int  # when a stretch must take it in: a quality run comes in whole


def fit(
    context: SearchContext,
    routes: list[Route],
    lines: list[Line],
    starts: list[Starts],
    effort: int,
) -> Schedule | None:
    """It may fall short of what is required."""
    plant = context.plant
    leads = sorted(
        [*_leads(routes, lines, starts), *_pinned(plant, routes)], key=lambda lead: lead.due
    )
    outlets = [outlet for route in routes for outlet in route.outlets]
    lag = max(outlet.lag for outlet in outlets)
    overlap = lag + max(route.release for route in routes) + scale.longest_batch(plant)
    first, draft = 0, Schedule()
    while True:
        ahead = [lead for lead in leads if lead.batch.start >= max(first, plant.frozen_until)]
        kept = max(ahead[_BATCHES].due, first + 1) if len(ahead) > _BATCHES else plant.periods
        stretch = [lead for lead in leads if lead.due < kept + overlap]
        last = max([kept + overlap, *(lead.batch.end + lag for lead in stretch)])
        span = range(first, min(last + 3 * scale.longest_batch(plant), plant.periods))
        solved = _fit_stretch(context, draft, stretch, outlets, span, effort)
        if solved is None or kept == plant.periods:
            return solved
        first, draft = kept, before(plant, solved, kept)


def _fit_stretch(
    context: SearchContext,
    draft: Schedule,
    leads: list[_Lead],
    outlets: list[Outlet],
    span: range,
    effort: int,
) -> Schedule | None:
    """With all the lead batches or, if the plant cannot follow, some of them or some near them."""
    plant = context.plant
    new = [lead.batch for lead in leads if lead.batch.start >= span.start]
    for leeway in (None, 0, 2):
        neighbourhood = Neighbourhood(span.start, span.stop)
        for batch, route, _ in leads:
            for outlet in route.outlets:
                _open_other_stages(plant, neighbourhood, batch, outlet, leeway or 0)
        for outlet in outlets if span.start <= plant.frozen_until else ():  # for what is in stock
            opening = Batch("", 0, "", plant.frozen_until, plant.frozen_until, 0.0)
            _open_other_stages(plant, neighbourhood, opening, outlet, scale.longest_batch(plant))
        given = replace(draft, batches=(*draft.batches, *new)) if leeway is None else draft
        for unit, copy, task, start, _, _ in new if leeway is not None else ():
            neighbourhood.open((unit, copy), task, start - (leeway or 0), start + (leeway or 0) + 1)
        submip = SubMIP(context, scope_of(plant, given, neighbourhood, elastic=True))
        if solved := submip.solve(
            SolveLimits(_SECONDS * (1 + effort), context.negligible(len(span)))
        ).draft():
            return solved
    return None


def _open_other_stages(
    plant: Plant, neighbourhood: Neighbourhood, batch: Batch, outlet: Outlet, room: int
) -> None:
    for stages, point, direction in (
        (outlet.later, batch.end, 1),
        (outlet.earlier[::-1], batch.start, -1),
    ):
        queue = room
        for stage in stages:
            queue += 2 * stage.shortest
            for mode in stage.modes:
                unit = plant.units[mode.unit]
                wait = queue + 2 * _longest_cleaning(unit)
                start = point if direction > 0 else point - mode.duration - wait
                for copy in range(1, unit.count + 1):
                    neighbourhood.open((unit.name, copy), mode.task, start, start + wait + 1)
            point += direction * stage.shortest


def _longest_cleaning(unit: Unit) -> int:
    ways = (way for change in unit.changes.values() for way in change.cleanings)
    return max((way.duration for way in ways), default=0)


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


def _pinned(plant: Plant, routes: list[Route]) -> list[_Lead]:
    lead_modes = {mode: route for route in routes for mode in route.modes}
    leads = []
    for unit, copy, task, start, size, end in plant.pins:
        if (mode := plant.units[unit].modes[task]) in lead_modes:
            batch = Batch(unit, copy, task, start, end or start + mode.duration, size)
            leads.append(_Lead(batch, lead_modes[mode], start))
    return leads
