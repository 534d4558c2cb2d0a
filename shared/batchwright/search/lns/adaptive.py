"""Adaptive large neighbourhood search (Ropke and Pisinger, 2006), repairing by sub-MIP.

This is also known as fix-and-optimise. Operators are drawn by roulette wheel, by their rewards.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.context import SearchContext, Solution, cost_tolerance
from batchwright.search.lns.merging import merged
from batchwright.search.lns.neighbourhood import Neighbourhood, scope_of
from batchwright.search.lns.operators import DestroyOperators
from batchwright.search.lns.submip import SolveLimits, SubMIP
from batchwright.search.params import LNS
from batchwright.search.reward import Reward, shares


@dataclass
class _Operator:
    """A destroy operator with a repair method (a dive, or branch and bound) and its own size."""

    name: str
    neighbourhood: Callable[[Schedule, int], Neighbourhood]
    diving: bool
    size: float = LNS.first_size
    reward: Reward = field(default_factory=Reward)

    def resize(self, submip: SubMIP, gained: bool, hurried: bool) -> None:
        if submip.answer.status == "stopped":
            factor = LNS.shrink_after_gain if gained else LNS.shrink_after_timeout
            self.size = max(self.size * factor, LNS.min_size)
        elif not hurried:
            factor = LNS.growth_after_gain if gained else LNS.growth_after_stall
            self.size = min(self.size * factor, LNS.max_size)


class AdaptiveLNS:
    """The operators and what has been learnt of them. Each call is one iteration."""

    def __init__(self, context: SearchContext) -> None:
        self._context = context
        self._destroy = DestroyOperators(context.plant, context.random)
        kinds = self._destroy.kinds().items()
        self._operators = [
            _Operator(name, neighbourhood, diving)
            for diving in (True, False)
            for name, neighbourhood in kinds
        ]
        self._seconds = LNS.min_seconds

    def improve(self, base: Solution) -> Solution:
        """One iteration, to a solution that is no worse. Equal ones are accepted, to diversify."""
        context, operator, began = self._context, self._choose(), self._context.clock()
        leading = base.cost <= context.cost + cost_tolerance(base.cost)
        submip = self._solve(operator, base.schedule, elastic=False)
        solution = submip.solution(operator.name)
        if solution is None or solution.cost > base.cost + cost_tolerance(base.cost) / 10:
            solution = base
        gain = base.cost - solution.cost
        gain = gain if gain > cost_tolerance(solution.cost) else 0.0
        if (
            gain
            and leading
            and context.incumbent
            and context.cost < base.cost - cost_tolerance(base.cost)
        ):
            solution = merged(context, base.schedule, solution, context.incumbent)
        context.update_incumbent(solution, operator.name)
        self._learn(operator, gain, self._context.clock() - began, submip)
        return solution

    def repair(self, draft: Schedule, shortfall: float) -> tuple[Schedule, float]:
        """One iteration that reduces a draft's shortfall on what is required."""
        operator, began = self._choose(), self._context.clock()
        submip = self._solve(operator, draft, elastic=True)
        gained = False
        if (repaired := submip.draft()) and submip.shortfall <= shortfall + 1e-7:
            gained = shortfall - submip.shortfall > 1e-6
            draft, shortfall = repaired, submip.shortfall
        self._learn(operator, gained * cost_tolerance(0.0), self._context.clock() - began, submip)
        return draft, shortfall

    def _solve(self, operator: _Operator, schedule: Schedule, *, elastic: bool) -> SubMIP:
        context = self._context
        self._destroy.unfinished = elastic
        scope = scope_of(
            context.plant,
            schedule,
            operator.neighbourhood(schedule, int(operator.size)),
            elastic=elastic,
        )
        absolute_gap = cost_tolerance(context.cost) if context.incumbent else 0.0
        if context.plant.objective == "batches" and not elastic:
            absolute_gap = max(absolute_gap, scale.objective_step(context.plant) * 0.99)
        return SubMIP(context, scope).solve(
            SolveLimits(self._seconds, absolute_gap, operator.diving), schedule
        )

    def _choose(self) -> _Operator:
        if untried := [operator for operator in self._operators if not operator.reward.spent]:
            return untried[0]
        weights = shares([operator.reward for operator in self._operators], LNS.min_weight)
        return self._context.random.choices(self._operators, weights)[0]

    def _learn(self, operator: _Operator, gain: float, seconds: float, submip: SubMIP) -> None:
        operator.reward.add(gain, seconds)
        operator.resize(submip, gain > 0, hurried=seconds > self._seconds / 2)
        factor = LNS.time_after_gain if gain else LNS.time_after_stall
        self._seconds = min(max(self._seconds * factor, LNS.min_seconds), LNS.max_seconds)
