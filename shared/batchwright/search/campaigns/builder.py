"""Campaigns as ways to build a schedule."""

from __future__ import annotations

from batchwright.schedule import Schedule
from batchwright.search.campaigns.annealing import Annealer
from batchwright.search.campaigns.fitting import fit
from batchwright.search.campaigns.line import Line
from batchwright.search.campaigns.routes import Route
from batchwright.search.construct.constructor import Constructor
from batchwright.search.context import SearchContext

_QUICKEST = 0.35  # seconds of annealing


class Campaigns(Constructor):
    name = "sequenced campaigns"

    def __init__(self, context: SearchContext, routes: list[Route], lines: list[Line]) -> None:
        super().__init__(context)
        self._routes, self._lines = routes, lines
        self._annealer = Annealer(context, routes, lines)
        self._best = self._annealer.empty

    def build(self, effort: int) -> Schedule | None:
        context = self.context
        seconds = min(_QUICKEST * 4**effort, context.left / 2)
        found = self._annealer.anneal(self._best, max(seconds, 0.01))
        if found is self._best:
            return None
        self._best = found
        return fit(context, self._routes, self._lines, [t.starts for t in found.timings], effort)
