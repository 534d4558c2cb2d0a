"""Campaigns as ways to build a schedule."""

from __future__ import annotations

from batchwright.schedule import Schedule
from batchwright.search.campaigns.annealing import Annealer
from batchwright.search.campaigns.deadlines import Deadlines
from batchwright.search.campaigns.fitting import fit
from batchwright.search.campaigns.line import Line
from batchwright.search.campaigns.routes import Route
from batchwright.search.desk import Desk
from batchwright.search.method import Builder

_QUICKEST = 0.35  # seconds of annealing
_NARROWEST, _WIDEST = 300, 30_000  # states in a beam


class Campaigns(Builder):
    name = "sequenced campaigns"

    def __init__(self, desk: Desk, routes: list[Route], lines: list[Line]) -> None:
        super().__init__(desk)
        self._routes, self._lines = routes, lines
        self._annealer = Annealer(desk, routes, lines)
        self._best = self._annealer.empty

    def build(self, care: int) -> Schedule | None:
        desk = self.desk
        seconds = min(_QUICKEST * 4**care, desk.left / 2)
        found = self._annealer.anneal(self._best, max(seconds, 0.01))
        if found is self._best:
            return None
        self._best = found
        return fit(desk, self._routes, self._lines, [t.starts for t in found.timings], care)


class FirmDates(Builder):
    name = "batches set back from their dates"

    def __init__(self, desk: Desk, routes: list[Route], lines: list[Line]) -> None:
        super().__init__(desk)
        self._routes, self._lines = routes, lines

    def build(self, care: int) -> Schedule | None:
        desk, starts = self.desk, []
        width = min(_NARROWEST * 3**care, _WIDEST)
        for line in self._lines:
            search = Deadlines(desk.plant, self._routes, line)
            if (found := search.search(width, desk.random.uniform(0.3, 0.8), desk.rest)) is None:
                return None
            starts.append(found)
        return fit(desk, self._routes, self._lines, starts, care)
