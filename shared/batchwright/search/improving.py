"""Build a schedule early, and improve it for as long as there is time.

Time goes by turns to building afresh with more care and to reworking the best, by what each gains.
"""

from __future__ import annotations

import math

from batchwright.schedule import Schedule
from batchwright.search.builders import builders_for
from batchwright.search.contender import Contender
from batchwright.search.desk import Desk, Plan, slack
from batchwright.search.parts import settle
from batchwright.search.payoff import Payoff
from batchwright.search.reworking import Reworking

_IDLE = "doing only what is pinned"
_MOST_CARE = 8
_OPENING_TRIES = 3


def improve(desk: Desk) -> None:
    plant = desk.plant
    pinned = range(plant.periods if plant.pins else 0)
    if not desk.best and (idle := settle(desk, Schedule(), _IDLE, pinned)):
        desk.offer(idle, _IDLE)
    if plant.modes:
        _Improver(desk).work()


class _Improver:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._reworking = desk, Reworking(desk)
        # Side by side, one search begins quickly and the next with care.
        self._contenders = [Contender(builder) for builder in builders_for(desk)]
        self._contenders[0].care = desk.brief.rank % 2
        self._payoff = Payoff()
        self._current: Plan | None = None

    def work(self) -> None:
        desk = self._desk
        self._open()
        while desk.left > 0:
            desk.rest()
            if not desk.best:
                self._build(min(self._contenders, key=lambda contender: contender.seconds))
            elif due := [c for c in self._contenders if c.is_due(self._payoff, desk.left)]:
                self._build(min(due, key=lambda contender: contender.seconds))
            else:
                self._rework(desk.best)

    def _open(self) -> None:
        for index, contender in enumerate(self._contenders):
            for _ in range(_OPENING_TRIES):
                if not (self._build(contender) and self._deserves_another_try(contender)):
                    break
            if math.isfinite(contender.record) or self._desk.left <= 0:
                tailored = any(other.builder.tailored for other in self._contenders[index:])
                for other in self._contenders[index + 1 :]:
                    other.failures += tailored and not other.builder.tailored
                return

    def _deserves_another_try(self, contender: Contender) -> bool:
        """A near miss is often bad luck, and a general way can take all the time that is left."""
        missed = contender.builder.tailored and not self._desk.best
        return missed and contender.fits_in(self._desk.left)

    def _build(self, contender: Contender) -> bool:
        """Whether it came as far as a draft."""
        desk, builder = self._desk, contender.builder
        began, best = desk.clock(), desk.cost
        draft = builder.build(min(contender.care, _MOST_CARE))
        built = desk.clock() - began
        plan = self._completed(draft, built) if draft else None
        if plan and not desk.offer(plan, builder.name) and plan.cost < contender.record:
            self._groom(plan, built / 2)
        close = min(c.record for c in self._contenders) + 10 * desk.negligible(desk.plant.periods)
        for other in self._contenders:
            other.waited += built
        contender.had_turn(built, plan.cost if plan else math.inf, best, close)
        return draft is not None

    def _completed(self, draft: Schedule, seconds: float) -> Plan | None:
        """Mend what a draft falls short of, for as long as that makes headway."""
        desk, shortfall = self._desk, math.inf
        milestone, until = math.inf, desk.clock() + 0.3
        plan = desk.appraise(draft)
        while plan is None and desk.clock() < until and desk.left > 0:
            draft, shortfall = self._reworking.mend(draft, shortfall)
            if shortfall < milestone * 0.8:
                milestone, until = shortfall, desk.clock() + max(seconds / 2, 1.0)
            plan = desk.appraise(draft) if shortfall < 1e-6 else None
        return plan

    def _groom(self, plan: Plan, seconds: float) -> None:
        """A fresh plan may overtake the best once it has been reworked too."""
        desk, until = self._desk, self._desk.clock() + seconds
        while desk.clock() < until and desk.left > 0 and plan.cost > desk.cost:
            plan = self._reworking.improve(plan)

    def _rework(self, best: Plan) -> None:
        began = self._desk.clock()
        if not self._current or best.cost < self._current.cost - slack(best.cost):
            self._current = best
        cost = self._current.cost
        self._current = self._reworking.improve(self._current)
        seconds = self._desk.clock() - began
        self._payoff.add(max(cost - self._current.cost, 0.0), seconds)
        for contender in self._contenders:
            contender.waited += seconds
