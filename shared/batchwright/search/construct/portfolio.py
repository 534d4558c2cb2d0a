"""Choosing the constructors that suit a plant."""

from __future__ import annotations

from batchwright.search.campaigns.builder import Campaigns
from batchwright.search.campaigns.line import lines_of
from batchwright.search.campaigns.routes import routes_of
from batchwright.search.construct.beam_search import BeamSearch
from batchwright.search.construct.constructor import Constructor
from batchwright.search.construct.cyclic import Cyclic
from batchwright.search.construct.rolling_horizon import RollingHorizon
from batchwright.search.context import SearchContext
from batchwright.search.dispatching.builder import Dispatching
from batchwright.search.dispatching.jobs import is_jobbing
from batchwright.search.features import features_of, in_words
from batchwright.search.following import Salvaging, with_commitments

# The specialists come first, and the last resort last.
CONSTRUCTORS: tuple[type[Constructor], ...] = (
    BeamSearch,
    Cyclic,
    RollingHorizon,
)


def constructors_for(context: SearchContext) -> list[Constructor]:
    """The constructors that apply to the plant, in order. The log says why the others do not."""
    features = features_of(context.plant)
    chosen = []
    for kind in CONSTRUCTORS:
        if unsupported := features - kind.supports:
            context.log(f"skipped {kind.name}: it does not support {in_words(unsupported)}")
        elif obstacle := (constructor := kind(context)).obstacle():
            context.log(f"skipped {kind.name}: {obstacle}")
        else:
            chosen.append(constructor)
    return [*chosen[:-1], *_sequencers(context), chosen[-1]]


def _sequencers(context: SearchContext) -> list[Constructor]:
    plant = context.plant
    routes, committed = routes_of(plant), with_commitments(plant)
    constructors: list[Constructor] = [Salvaging(context)] if plant.past else []
    if is_jobbing(context):
        constructors.append(Dispatching(context))
    if routes:
        lines = lines_of(committed, routes)
        constructors.append(Campaigns(context.for_plant(committed), routes, lines))
    return constructors
