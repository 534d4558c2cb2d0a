"""Fix and optimise: solve one part again, more often in the ways that have been paying."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.desk import Desk, Plan, slack
from batchwright.search.frame import Frame, scope_of
from batchwright.search.merging import merged
from batchwright.search.neighbourhoods import Neighbourhoods
from batchwright.search.parts import Effort, Part
from batchwright.search.payoff import Payoff, shares

_FIRST_SIZE = 110  # starts
_QUICKEST, _SLOWEST = 0.3, 8.0  # seconds for a step


@dataclass
class _Way:
    name: str
    frame: Callable[[Schedule, int], Frame]
    diving: bool
    size: float = _FIRST_SIZE
    payoff: Payoff = field(default_factory=Payoff)

    def resize(self, part: Part, gained: bool, hurried: bool) -> None:
        if part.answer.status == "stopped":
            self.size = max(self.size * (0.97 if gained else 0.85), 20)
        elif not hurried:
            self.size = min(self.size * (1.05 if gained else 1.25), 1e6)


class Reworking:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._neighbourhoods = Neighbourhoods(desk.plant, desk.random)
        kinds = self._neighbourhoods.kinds().items()
        self._ways = [
            _Way(name, frame, diving) for diving in (True, False) for name, frame in kinds
        ]
        self._seconds = _QUICKEST

    def improve(self, base: Plan) -> Plan:
        """One step, to a plan that is no worse. One that is only as good still opens new ways."""
        desk, way, began = self._desk, self._choose(), self._desk.clock()
        leading = base.cost <= desk.cost + slack(base.cost)
        part = self._solve(way, base.schedule, elastic=False)
        plan = part.plan(way.name)
        if plan is None or plan.cost > base.cost + slack(base.cost) / 10:
            plan = base
        gain = base.cost - plan.cost if base.cost - plan.cost > slack(plan.cost) else 0.0
        if gain and leading and desk.best and desk.cost < base.cost - slack(base.cost):
            plan = merged(desk, base.schedule, plan, desk.best)
        desk.offer(plan, way.name)
        self._learn(way, gain, self._desk.clock() - began, part)
        return plan

    def mend(self, draft: Schedule, shortfall: float) -> tuple[Schedule, float]:
        """One step on a draft that falls short of what is required."""
        way, began = self._choose(), self._desk.clock()
        part = self._solve(way, draft, elastic=True)
        gained = False
        if (mended := part.draft()) and part.shortfall <= shortfall + 1e-7:
            gained = shortfall - part.shortfall > 1e-6
            draft, shortfall = mended, part.shortfall
        self._learn(way, gained * slack(0.0), self._desk.clock() - began, part)
        return draft, shortfall

    def _solve(self, way: _Way, schedule: Schedule, *, elastic: bool) -> Part:
        desk = self._desk
        self._neighbourhoods.unfinished = elastic
        scope = scope_of(desk.plant, schedule, way.frame(schedule, int(way.size)), elastic=elastic)
        within = slack(desk.cost) if desk.best else 0.0
        if desk.plant.objective == "batches" and not elastic:
            within = max(within, scale.grain(desk.plant) * 0.99)
        return Part(desk, scope).solve(Effort(self._seconds, within, way.diving), schedule)

    def _choose(self) -> _Way:
        if untried := [way for way in self._ways if not way.payoff.spent]:
            return untried[0]
        weights = shares([way.payoff for way in self._ways], 0.15)
        return self._desk.random.choices(self._ways, weights)[0]

    def _learn(self, way: _Way, gain: float, seconds: float, part: Part) -> None:
        way.payoff.add(gain, seconds)
        way.resize(part, gain > 0, hurried=seconds > self._seconds / 2)
        # Larger parts, as the small ones run dry.
        self._seconds = min(max(self._seconds * (0.85 if gain else 1.03), _QUICKEST), _SLOWEST)
