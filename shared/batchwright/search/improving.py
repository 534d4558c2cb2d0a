"""Build a schedule early, and improve it for as long as there is time.

Time goes by turns to building afresh with more care and to reworking the best, by what each gains.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from batchwright.schedule import Schedule
from batchwright.search.campaigns.builder import Campaigns, FirmDates
from batchwright.search.campaigns.deadlines import is_firm
from batchwright.search.campaigns.line import lines_of
from batchwright.search.campaigns.routes import routes_of
from batchwright.search.desk import Desk, Plan, slack
from batchwright.search.dispatching.builder import Dispatching
from batchwright.search.dispatching.jobs import suits
from batchwright.search.method import Builder
from batchwright.search.parts import settle
from batchwright.search.payoff import Payoff, shares
from batchwright.search.repeating import Repeating, is_steady
from batchwright.search.reworking import Reworking
from batchwright.search.rolling import Rolling

_GROWTH = 2.5  # of a builder's time, with each degree of care
_HOPELESS = 8  # times its own time, that a builder waits for each failure


@dataclass
class _Entry:
    builder: Builder
    care: int = 0
    seconds: float = 0.0  # of its last turn
    failures: float = 0
    record: float = math.inf  # its best cost before any reworking
    rested: float = 0.0  # seconds of reworking since its last turn
    payoff: Payoff = field(default_factory=Payoff)


def improve(desk: Desk) -> None:
    _Improver(desk).work()


def builders_for(desk: Desk) -> list[Builder]:
    """The most promising first."""
    builders: list[Builder] = []
    if routes := routes_of(desk.plant):
        lines = lines_of(desk.plant, routes)
        kind = FirmDates if is_firm(desk.plant, routes, lines) else Campaigns
        builders.append(kind(desk, routes, lines))
    if suits(desk.plant):
        # Long campaigns are too many batches to dispatch, and then this fails at once.
        first = not builders or isinstance(builders[0], Campaigns)
        builders.insert(0 if first else len(builders), Dispatching(desk))
    if is_steady(desk.plant):
        builders.append(Repeating(desk))
    return [*builders, Rolling(desk)]


class _Improver:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._reworking = desk, Reworking(desk)
        self._entries = [_Entry(builder) for builder in builders_for(desk)]
        self._payoff = Payoff()
        self._current: Plan | None = None

    def work(self) -> None:
        desk = self._desk
        if not (desk.best or desk.plant.pins) and (
            idle := settle(desk, Schedule(), "doing nothing")
        ):
            desk.offer(idle, "doing nothing")
        # Side by side, one search is quick and the next is careful.
        self._entries[0].care = desk.brief.rank % 2
        for entry in self._entries:
            if self._build(entry) or desk.left <= 0:
                break
        for other in self._entries:
            # What fits the plant's structure is seldom beaten by what does not.
            other.failures += not (other.care or entry.builder.general)
        while desk.left > 0:
            if entry_due := self._due():
                entry_due.care = max(entry_due.care, bool(desk.best))
                self._build(entry_due)
            else:
                self._rework()

    def _due(self) -> _Entry | None:
        desk = self._desk
        if not desk.best:
            return min(self._entries, key=lambda entry: entry.seconds)
        for entry in self._entries:
            expected = entry.seconds * _GROWTH or desk.left / 8
            building, reworking = shares([entry.payoff, self._payoff], 0.2)
            wait = expected * reworking / building * (1 + _HOPELESS * entry.failures) / 2
            if entry.rested >= wait and expected < desk.left * 0.7:
                return entry
        return None

    def _build(self, entry: _Entry) -> bool:
        """Whether it gave a schedule."""
        desk, began, cost = self._desk, self._desk.clock(), self._desk.cost
        draft = entry.builder.build(entry.care)
        built = desk.clock() - began
        plan = self._completed(draft, max(built, 1.0)) if draft else None
        if plan and not desk.offer(plan, entry.builder.name) and plan.cost < entry.record:
            self._groom(plan, built / 2)
        gain = min(cost, entry.record) - plan.cost if plan else 0.0
        entry.payoff.add(max(gain, 0.0) if math.isfinite(gain) else 0.0, built)
        close = (
            plan
            and plan.cost
            <= min(e.record for e in self._entries) + desk.negligible(desk.plant.periods) * 10
        )
        entry.failures = (
            0 if close else entry.failures + (1 if plan or math.isinf(entry.record) else 0.1)
        )
        entry.record = min(entry.record, plan.cost) if plan else entry.record
        entry.care, entry.seconds, entry.rested = (
            entry.care + 1,
            max(built, entry.seconds * 2, 0.05),
            0.0,
        )
        return plan is not None

    def _completed(self, draft: Schedule, seconds: float) -> Plan | None:
        """Mend what a draft falls short of, for as long as that gets anywhere."""
        desk, shortfall = self._desk, math.inf
        until = desk.clock() + seconds
        plan = desk.appraise(draft)
        while plan is None and desk.clock() < until and desk.left > 0:
            draft, left = self._reworking.mend(draft, shortfall)
            if left < shortfall - 1e-6:
                until = desk.clock() + seconds * (1 if desk.best else 3)
            shortfall = left
            plan = desk.appraise(draft) if shortfall < 1e-6 else None
        return plan

    def _groom(self, plan: Plan, seconds: float) -> None:
        """A fresh plan may overtake the best once it has been reworked too."""
        desk, until = self._desk, self._desk.clock() + seconds
        while desk.clock() < until and desk.left > 0 and plan.cost > desk.cost:
            plan = self._reworking.improve(plan)

    def _rework(self) -> None:
        desk, began = self._desk, self._desk.clock()
        assert desk.best
        if not self._current or desk.cost < self._current.cost - slack(desk.cost):
            self._current = desk.best
        cost = self._current.cost
        self._current = self._reworking.improve(self._current)
        seconds = desk.clock() - began
        self._payoff.add(max(cost - self._current.cost, 0.0), seconds)
        for entry in self._entries:
            entry.rested += seconds
