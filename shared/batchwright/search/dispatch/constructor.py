"""The general constructor, as the search's main loop calls it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from batchwright.checker import replay
from batchwright.schedule import Schedule
from batchwright.search.construct.constructor import Constructor
from batchwright.search.context import SearchContext
from batchwright.search.dispatch.cooling import Annealing
from batchwright.search.dispatch.core import decoder
from batchwright.search.dispatch.product_mix import product_mix
from batchwright.search.features import DISPATCHED
from batchwright.search.params import ANNEALING

COMPILED = not decoder.__file__.endswith(".py")
_UNCOMPILED = (
    "the annealing is not compiled, and so is many times slower. "
    "Install a C compiler and Python's headers, and then Batchwright again"
)


class Dispatch(Constructor):
    """Each call is a longer round of annealing, which passes on better schedules as it goes."""

    name = "annealing"
    supports = DISPATCHED
    specialist = False
    anytime = True

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        self._annealing: Annealing | None = None
        self._start: Iterator[None] = iter(())
        self._published = math.inf  # the cost before justification
        self._publish_at = self._rested_at = 0.0

    def build(self, effort: int) -> Schedule | None:
        context = self.context
        if self._annealing is None:
            if not COMPILED:
                context.log(_UNCOMPILED)
            seed = context.random.randrange(2**30)
            self._annealing = Annealing(context.plant, seed, product_mix(context))
            self._start = self._annealing.start()
        annealing = self._annealing
        seconds = ANNEALING.first_round * ANNEALING.growth**effort
        # On a plant so large that the passes outlast the round, the next round goes on with them.
        until = context.clock() + min(8 * seconds, context.left / 4)
        for _ in self._start:
            self._pass_on(annealing)
            if context.clock() > until:
                break
        began, left = context.clock(), context.left
        last = seconds * (1 + ANNEALING.growth / 2) > left
        allowed = left * ANNEALING.last_share

        def progress() -> float:
            used = (left - context.left) / allowed if allowed > 0 else 1.0
            return used if last else max(used, (context.clock() - began) / seconds)

        for _ in annealing.cool(progress):
            self._pass_on(annealing)
        return self._draft(annealing.best_schedule())

    def _draft(self, schedule: Schedule) -> Schedule | None:
        """Without what ships too late, if falling short is then all that is wrong with it."""
        plant = self.context.plant
        in_time = [row for row in schedule.shipments if row.at <= plant.orders[row.order].latest]
        draft = replace(schedule, shipments=tuple(in_time))
        faults = {violation.code for violation in replay(plant, draft).violations}
        return draft if faults <= {"order_short", "final_stock"} else None

    def _pass_on(self, annealing: Annealing) -> None:
        context = self.context
        penalty, cost = annealing.record
        began = context.clock()
        leap = self._published - cost > ANNEALING.leap * abs(cost)
        due = began >= (self._rested_at if leap else self._publish_at)
        if not penalty and cost < min(self._published, context.cost) and due:
            self._published = cost
            schedule = annealing.best_schedule()
            if solution := context.evaluate(schedule):
                context.update_incumbent(solution, self.name)
            else:
                context.reject(schedule, self.name)
            took = context.clock() - began
            self._rested_at = began + 3 * took
            self._publish_at = began + max(12 * took, min(ANNEALING.publish_every, 40 * took))
        context.pause_point()
