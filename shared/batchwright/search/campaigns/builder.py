"""Campaigns as a way to build a schedule."""

from __future__ import annotations

from batchwright.schedule import Schedule
from batchwright.search.campaigns.annealing import Annealer
from batchwright.search.campaigns.fitting import fit
from batchwright.search.campaigns.routes import Route
from batchwright.search.desk import Desk
from batchwright.search.method import Builder

_QUICKEST = 0.35  # seconds of annealing
_HEAT = 0.35


class Campaigns(Builder):
    name = "sequenced campaigns"

    def __init__(self, desk: Desk, routes: list[Route]) -> None:
        super().__init__(desk)
        self._routes = routes
        self._annealer = Annealer(desk.plant, routes, desk.random)
        self._best = self._annealer.empty

    def build(self, care: int) -> Schedule | None:
        desk = self.desk
        seconds = min(_QUICKEST * 4**care, desk.left / 2)
        found = self._annealer.anneal(self._best, seconds, _HEAT, desk.rest)
        if found is self._best:
            return None
        self._best = found
        return fit(desk, self._routes, self._annealer.lines, found.timings, care)
