"""Large neighbourhood search for feasibility: sub-MIPs about the faults of a draft.

Each is a feasibility relaxation (Chinneck, 2008): orders, final stocks and the balances that the
draft breaks may give way, and the objective is first of all that they do not.
"""

from __future__ import annotations

import math
from dataclasses import replace

from batchwright.formulations.model import Breach
from batchwright.schedule import Schedule
from batchwright.search.context import SearchContext
from batchwright.search.lns.neighbourhood import Neighbourhood
from batchwright.search.lns.operators import DestroyOperators
from batchwright.search.lns.scopes import scope_of
from batchwright.search.lns.size import narrowed
from batchwright.search.lns.submip import SolveLimits, SubMIP
from batchwright.search.params import LNS, REPAIR


class Repair:
    """The repair of one draft, whose batches and cleanings obey every rule of their units."""

    def __init__(self, context: SearchContext, draft: Schedule) -> None:
        self._context, self.draft = context, draft
        self._destroy = DestroyOperators(context.plant, context.random)
        self._destroy.unfinished = True
        self._size = REPAIR.first_size
        self.shortfall = math.inf  # stays so if no change of amounts could mend the draft
        self.faults: list[Breach] = []
        self._solve(Neighbourhood(0, 0), frozenset(context.plant.materials), diving=False)

    def step(self) -> None:
        """One iteration, to a draft that falls no further short."""
        plant, random, destroy = self._context.plant, self._context.random, self._destroy
        if random.random() < REPAIR.undirected:
            operator = random.choice(list(destroy.by_name().values()))
            wanted = operator(self.draft, int(self._size))
        else:
            wanted = destroy.about(random.choice(self.faults), self.draft, int(self._size))
        neighbourhood = narrowed(plant, self.draft, wanted, REPAIR.seconds * LNS.terms_per_second)
        stocks = frozenset(fault.material for fault in self.faults)
        before = self.shortfall
        submip = self._solve(neighbourhood, stocks, diving=random.random() < REPAIR.dives)
        if submip.answer.status == "stopped":
            self._size = max(self._size * LNS.shrink_after_timeout, LNS.min_size)
        elif self.shortfall >= before - 1e-6:
            self._size = min(self._size * LNS.growth_after_stall, LNS.max_size)

    def _solve(
        self, neighbourhood: Neighbourhood, stocks: frozenset[str], *, diving: bool
    ) -> SubMIP:
        scope = scope_of(self._context.plant, self.draft, neighbourhood, elastic=True)
        submip = SubMIP(self._context, replace(scope, elastic_stocks=stocks))
        seconds = REPAIR.seconds if self.faults else LNS.patience
        submip.solve(SolveLimits(seconds, diving=diving), self.draft)
        if (draft := submip.draft()) and submip.shortfall <= self.shortfall + 1e-7:
            self.draft, self.shortfall, self.faults = draft, submip.shortfall, submip.faults
        return submip
