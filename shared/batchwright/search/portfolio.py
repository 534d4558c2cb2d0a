"""Choosing the constructors that suit a plant."""

from __future__ import annotations

from batchwright.search.construct.beam_search import BeamSearch
from batchwright.search.construct.constructor import Constructor
from batchwright.search.construct.cyclic import Cyclic
from batchwright.search.construct.rolling_horizon import RollingHorizon
from batchwright.search.context import SearchContext
from batchwright.search.dispatch.constructor import Dispatch
from batchwright.search.features import features_of, in_words

# The specialists come first, and the last resort last.
CONSTRUCTORS: tuple[type[Constructor], ...] = (
    BeamSearch,
    Cyclic,
    Dispatch,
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
    if isinstance(chosen[-1], RollingHorizon) and chosen[-1].beats_annealing():
        chosen.insert(-1, chosen.pop())
    return chosen
