"""The general constructor, as the search's main loop calls it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from batchwright.checker import replay
from batchwright.formulations.sequences import schedule_of, sequences_of
from batchwright.schedule import Schedule
from batchwright.search.construct.constructor import REPAIRABLE, Constructor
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
        if not annealing.record[0] and (promising := annealing.promising_schedule()):
            self._publish_at = self._rested_at = 0.0
            self._pass_on(annealing)
            return self._draft(promising) or annealing.best_schedule()
        return self._draft(annealing.best_schedule())

    def _draft(self, schedule: Schedule) -> Schedule | None:
        """The work that ends within the horizon, if only amounts are then wrong with it."""
        plant, kept = self.context.plant, []
        for steps in sequences_of(plant, schedule).values():
            ends = (steps[min(step.run.stop, len(steps)) - 1].batch.end for step in steps)
            kept += [step for step, end in zip(steps, ends, strict=True) if end <= plant.periods]
        if len(kept) < len(schedule.batches):
            work = schedule_of(kept)
            schedule = replace(schedule, batches=work.batches, cleanings=work.cleanings)
        draft = replace(
            schedule,
            shipments=tuple(s for s in schedule.shipments if s.at <= plant.orders[s.order].latest),
            purchases=tuple(row for row in schedule.purchases if row.at <= plant.periods),
            transfers=tuple(row for row in schedule.transfers if row.at <= plant.periods),
            disposals=tuple(row for row in schedule.disposals if row.at <= plant.periods),
        )
        faults = {violation.code for violation in replay(plant, draft).violations}
        return draft if faults <= REPAIRABLE else None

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
