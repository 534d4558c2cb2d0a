"""Choosing the constructors that suit a plant's structure."""

from __future__ import annotations

from batchwright.search.campaigns.builder import Campaigns, FirmDates
from batchwright.search.campaigns.deadlines import is_firm
from batchwright.search.campaigns.line import lines_of
from batchwright.search.campaigns.routes import routes_of
from batchwright.search.construct.constructor import Constructor
from batchwright.search.construct.cyclic import Cyclic, is_steady
from batchwright.search.construct.rolling_horizon import RollingHorizon
from batchwright.search.context import SearchContext
from batchwright.search.dispatching.builder import Dispatching
from batchwright.search.dispatching.jobs import is_jobbing
from batchwright.search.following import Salvaging, with_commitments


def constructors_for(context: SearchContext) -> list[Constructor]:
    """The constructors that apply to the plant, the most promising first."""
    plant = context.plant
    routes = routes_of(plant)
    committed = with_commitments(plant)
    lines = lines_of(committed, routes)
    constructors: list[Constructor] = [Salvaging(context)] if plant.past else []
    if routes and is_firm(plant, routes, lines):
        constructors.append(FirmDates(context, routes, lines))
    if is_jobbing(context):
        constructors.append(Dispatching(context))
    if routes:
        constructors.append(Campaigns(context.for_plant(committed), routes, lines))
    if is_steady(plant):
        constructors.append(Cyclic(context))
    return [*constructors, RollingHorizon(context)]
