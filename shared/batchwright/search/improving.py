"""The main loop: construct a schedule early, and improve it for as long as there is time.

Time goes to the constructors, at growing effort, and to LNS, by what each gains.
"""

from __future__ import annotations

import math

from batchwright.schedule import Schedule
from batchwright.search.context import SearchContext, Solution, cost_tolerance
from batchwright.search.lns.adaptive import AdaptiveLNS
from batchwright.search.lns.repair import Repair
from batchwright.search.lns.submip import complete_schedule
from batchwright.search.params import MAIN_LOOP, REPAIR
from batchwright.search.portfolio import constructors_for
from batchwright.search.reward import Reward
from batchwright.search.statistics import HeuristicStatistics

_IDLE = "doing only what is pinned"


def improve(context: SearchContext) -> None:
    """Run until the time is up."""
    if context.plant.modes:
        _Improver(context).work()
    else:
        _try_idling(context)


def _try_idling(context: SearchContext) -> None:
    plant = context.plant
    pinned = range(plant.periods if plant.pins else 0)
    if not context.incumbent and (idle := complete_schedule(context, Schedule(), _IDLE, pinned)):
        context.update_incumbent(idle, _IDLE)


class _Improver:
    def __init__(self, context: SearchContext) -> None:
        self._context, self._lns = context, AdaptiveLNS(context)
        # Side by side, one search begins quickly and the next with more effort.
        self._statistics = [
            HeuristicStatistics(constructor) for constructor in constructors_for(context)
        ]
        if not self._statistics[0].constructor.anytime:
            self._statistics[0].effort = context.config.rank % 2
        self._reward = Reward()
        self._current: Solution | None = None

    def work(self) -> None:
        context = self._context
        self._open()
        _try_idling(context)
        while context.left > 0:
            context.pause_point()
            if not context.incumbent:
                self._build(min(self._statistics, key=HeuristicStatistics.spent_in_vain))
            elif due := [c for c in self._statistics if c.is_due(self._reward, context.left)]:
                self._build(min(due, key=lambda statistics: statistics.seconds))
            else:
                self._run_lns(context.incumbent)

    def _open(self) -> None:
        for index, statistics in enumerate(self._statistics):
            for _ in range(MAIN_LOOP.opening_tries):
                if not (self._build(statistics) and self._deserves_another_try(statistics)):
                    break
            if math.isfinite(statistics.record) or self._context.left <= 0:
                specialist = any(other.constructor.specialist for other in self._statistics[index:])
                for other in self._statistics[index + 1 :]:
                    other.failures += specialist and not other.constructor.specialist
                return

    def _deserves_another_try(self, statistics: HeuristicStatistics) -> bool:
        """Whether to call a constructor again that has so far only fallen short."""
        missed = statistics.constructor.specialist and not self._context.incumbent
        return missed and statistics.fits_in(self._context.left)

    def _build(self, statistics: HeuristicStatistics) -> bool:
        """Call a constructor once, and say whether it came as far as a draft."""
        context, constructor = self._context, statistics.constructor
        began, best = context.clock(), context.cost
        draft = constructor.build(min(statistics.effort, MAIN_LOOP.max_effort))
        built = context.clock() - began
        solution = self._completed(draft, built) if draft else None
        if (
            solution
            and not context.update_incumbent(solution, constructor.name)
            and solution.cost < statistics.record
        ):
            self._catch_up(solution, built / 2)
        if not solution and constructor.anytime and context.cost < best:
            solution = context.incumbent  # it passed this on before it came to its draft
        margin = MAIN_LOOP.near_best * context.negligible(context.plant.periods)
        close = min(other.record for other in self._statistics) + margin
        for other in self._statistics:
            other.waited += built
        statistics.had_turn(built, solution.cost if solution else math.inf, best, close)
        return draft is not None

    def _completed(self, draft: Schedule, seconds: float) -> Solution | None:
        """Repair what a draft falls short of, for as long as that makes headway."""
        context = self._context
        if solution := context.evaluate(draft):
            return solution
        repair = Repair(context, draft)
        milestone, until = repair.shortfall, context.clock() + max(seconds / 2, REPAIR.first_wait)
        while repair.faults and context.clock() < until and context.left > 0:
            repair.step()
            if repair.shortfall < milestone * REPAIR.progress:
                milestone = repair.shortfall
                until = context.clock() + max(seconds / 2, REPAIR.extension)
        return context.evaluate(repair.draft) if repair.shortfall < 1e-6 else None

    def _catch_up(self, solution: Solution, seconds: float) -> None:
        """Run LNS on a fresh solution, which may then overtake the incumbent."""
        context, until = self._context, self._context.clock() + seconds
        while context.clock() < until and context.left > 0 and solution.cost > context.cost:
            solution = self._lns.improve(solution)

    def _run_lns(self, best: Solution) -> None:
        began = self._context.clock()
        if not self._current or best.cost < self._current.cost - cost_tolerance(best.cost):
            self._current = best
        cost = self._current.cost
        self._current = self._lns.improve(self._current)
        seconds = self._context.clock() - began
        self._reward.add(max(cost - self._current.cost, 0.0), seconds)
        for statistics in self._statistics:
            statistics.waited += seconds
