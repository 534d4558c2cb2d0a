"""Which ways of building suit a plant's structure."""

from __future__ import annotations

from batchwright.search.campaigns.builder import Campaigns, FirmDates
from batchwright.search.campaigns.deadlines import is_firm
from batchwright.search.campaigns.line import lines_of
from batchwright.search.campaigns.routes import routes_of
from batchwright.search.desk import Desk
from batchwright.search.dispatching.builder import Dispatching
from batchwright.search.dispatching.jobs import is_jobbing
from batchwright.search.following import Salvaging, with_commitments
from batchwright.search.method import Builder
from batchwright.search.repeating import Repeating, is_steady
from batchwright.search.rolling import Rolling


def builders_for(desk: Desk) -> list[Builder]:
    """The most promising first."""
    plant = desk.plant
    routes = routes_of(plant)
    committed = with_commitments(plant)
    lines = lines_of(committed, routes)
    builders: list[Builder] = [Salvaging(desk)] if plant.past else []
    if routes and is_firm(plant, routes, lines):
        builders.append(FirmDates(desk, routes, lines))
    if is_jobbing(desk):
        builders.append(Dispatching(desk))
    if routes:
        builders.append(Campaigns(desk.for_plant(committed), routes, lines))
    if is_steady(plant):
        builders.append(Repeating(desk))
    return [*builders, Rolling(desk)]
