"""Adaptive large neighbourhood search (Ropke and Pisinger, 2006), repairing by sub-MIP.

This is also known as fix-and-optimise. Operators are drawn by roulette wheel, by their rewards.
A schedule fresh from a constructor first has all its batches resized, and then some shifted.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.context import SearchContext, Solution, cost_tolerance
from batchwright.search.lns.merging import merged
from batchwright.search.lns.neighbourhood import Neighbourhood
from batchwright.search.lns.operators import SHIFTS, SIZES, DestroyOperators
from batchwright.search.lns.scopes import scope_of
from batchwright.search.lns.size import estimated_terms, narrowed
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
        operators = self._destroy.by_name().items()
        self._operators = [
            _Operator(name, neighbourhood, diving)
            for diving in (True, False)
            for name, neighbourhood in operators
        ]
        # One dive finds most of what sizes can gain, so it runs only on a fresh schedule.
        diving = {operator.name: operator for operator in self._operators if operator.diving}
        self._resizing, self._shifting = diving[SIZES], diving[SHIFTS]
        self._operators.remove(self._resizing)
        self._seconds = LNS.min_seconds
        self._seen: set[tuple[str, int, str, int]] = set()  # the batches of the last schedule
        self._opening: list[tuple[_Operator, range | None]] = []  # the next iterations, last first

    def improve(self, base: Solution) -> Solution:
        """One iteration, to a solution that is no worse. Equal ones are accepted, to diversify."""
        context, began = self._context, self._context.clock()
        self._open_if_fresh(base.schedule)
        operator, span = self._opening.pop() if self._opening else (self._choose(), None)
        leading = base.cost <= context.cost + cost_tolerance(base.cost)
        submip = self._solve(operator, base.schedule, span)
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
        self._seen = {batch[:4] for batch in solution.schedule.batches}
        self._learn(operator, gain, self._context.clock() - began, submip)
        return solution

    @property
    def _max_terms(self) -> float:
        return min(self._seconds * LNS.terms_per_second, LNS.max_terms)

    def _open_if_fresh(self, schedule: Schedule) -> None:
        """Plan the first iterations on a constructor's schedule, whose sizes are only a guess."""
        new = sum(batch[:4] not in self._seen for batch in schedule.batches)
        if new <= LNS.fresh_share * len(schedule.batches):
            return
        plant = self._context.plant
        whole = self._destroy.in_place(schedule, 0, plant.periods)
        parts = math.ceil(estimated_terms(plant, schedule, whole) / self._max_terms)
        length = math.ceil(plant.periods / parts)
        self._opening = [(self._shifting, None)]
        self._opening += [
            (self._resizing, range(first, min(first + length, plant.periods)))
            for first in range(0, plant.periods, length)
        ]

    def _solve(self, operator: _Operator, schedule: Schedule, span: range | None) -> SubMIP:
        """Solve the operator's next neighbourhood or, given a span, the sizes in that span."""
        context = self._context
        if span:
            neighbourhood = self._destroy.in_place(schedule, span.start, span.stop)
        else:
            wanted = operator.neighbourhood(schedule, int(operator.size))
            neighbourhood = narrowed(context.plant, schedule, wanted, self._max_terms)
        scope = replace(scope_of(context.plant, schedule, neighbourhood), local=True)
        absolute_gap = cost_tolerance(context.cost) if context.incumbent else 0.0
        if context.plant.weights.batches:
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
        operator.resize(submip, gain > 0, hurried=submip.seconds > self._seconds / 2)
        factor = LNS.time_after_gain if gain else LNS.time_after_stall
        least = max(LNS.min_seconds, LNS.time_per_overhead * (seconds - submip.seconds))
        self._seconds = min(max(self._seconds * factor, least), LNS.max_seconds)
