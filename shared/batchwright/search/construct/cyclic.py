"""Cyclic scheduling, for a plant in which most periods are like the next.

A short schedule is repeated. Its wind-down and start-up are replaced by one seam, which leaves the
stock as it found it. The time this takes does not grow with the horizon. A few dated things, such
as a stop, a pin or an order, are left out at first. A window around each is then solved again.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.model import Model
from batchwright.formulations.sequences import Step, schedule_of, sequences_of
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.construct.constructor import Constructor
from batchwright.search.construct.dated import DATED, dated_spans, steady
from batchwright.search.construct.rolling_horizon import publish_first_window, rolling_horizon
from batchwright.search.context import SearchContext
from batchwright.search.features import Feature
from batchwright.search.lns.neighbourhood import time_window
from batchwright.search.lns.scopes import scope_of
from batchwright.search.lns.size import estimated_terms
from batchwright.search.lns.submip import SolveLimits, SubMIP, complete_schedule
from batchwright.search.params import CYCLIC, ROLLING_HORIZON
from batchwright.solvers.algebra import total


class Cyclic(Constructor):
    """Builds one cycle by rolling horizon, solves its seam, and repeats it."""

    name = "a repeating cycle"
    specialist = False
    supports = DATED | frozenset(
        {
            *(Feature.MONEY_OBJECTIVE, Feature.PRODUCTION_OBJECTIVE, Feature.STOCK_VALUE),
            *(Feature.INTERMEDIATES, Feature.BY_PRODUCTS, Feature.TIMED_FLOWS),
            *(Feature.FIXED_AMOUNTS, Feature.ALTERNATIVE_MODES, Feature.UNIT_COPIES),
            *(Feature.WAITING, Feature.CHANGEOVERS, Feature.CLEANING_FLOWS, Feature.QUALITY_RUNS),
            *(Feature.FINITE_STORAGE, Feature.SAFETY_STOCK, Feature.HOLDING_COSTS),
            *(Feature.PURCHASES, Feature.RESOURCES),
        }
    )

    def obstacle(self) -> str | None:
        plant = self.context.plant
        if not plant.maximises or not any(m.price > 0 for m in plant.materials.values()):
            return "nothing is gained by making more"
        if plant.periods < CYCLIC.min_repeats * _shortest_cycle(plant):
            return "the horizon is too short for several cycles"
        spans = dated_spans(plant, _margin(plant))
        if (
            len(spans) > CYCLIC.max_windows
            or sum(map(len, spans)) > CYCLIC.max_dated * plant.periods
        ):
            return "too much of the horizon has stops, pins, orders or other dates"
        return None

    def build(self, effort: int) -> Schedule | None:
        context, plant = self.context, self.context.plant
        if not effort and not scale.has_requirements(plant):
            publish_first_window(context)
        draft = self._repeated_cycle(steady(plant), effort)
        for span in dated_spans(plant, _margin(plant)):
            draft = draft and _solve_again(context, draft, span, effort)
        solution = complete_schedule(context, draft, self.name) if draft else None
        return solution.schedule if solution else draft

    def _repeated_cycle(self, plant: Plant, effort: int) -> Schedule | None:
        """The batches and cleanings of the whole horizon, on a plant where nothing is dated."""
        context = self.context
        wanted = min(
            int(
                _shortest_cycle(plant)
                * CYCLIC.length_per_effort**effort
                * context.random.uniform(1, 1.2)
            ),
            plant.periods // 2,
        )
        cycle = min(range(wanted * 5 // 6, wanted + 1), key=lambda length: plant.periods % length)
        repeats = plant.periods // cycle - 1
        began = context.clock()
        short = rolling_horizon(
            context.for_plant(_cut(plant, plant.periods - repeats * cycle)), effort
        )
        twice = context.for_plant(_cut(plant, plant.periods - (repeats - 1) * cycle))
        # Every round pays for a poor seam, so it gets more time on a plant that is slow to solve.
        seconds = max(CYCLIC.seam_seconds * 3**effort, (context.clock() - began) / 3)
        limits = SolveLimits(seconds, context.negligible(cycle) / 4**effort)
        joined = _solve_seam(twice, short, cycle, limits) if short else None
        return _repeat(twice.plant, joined, cycle, repeats) if joined else None


def _solve_again(
    context: SearchContext, draft: Schedule, span: range, effort: int
) -> Schedule | None:
    """The draft with one span solved on the true plant. The span widens until that succeeds."""
    plant, solved = context.plant, None
    for widening in CYCLIC.widenings:
        more = widening * _margin(plant)
        window = time_window(plant, span.start - more, span.stop + more)
        if estimated_terms(plant, draft, window) > ROLLING_HORIZON.max_terms:
            break
        limits = SolveLimits(
            CYCLIC.seam_seconds * 2**effort, context.negligible(plant.periods) / 10
        )
        submip = SubMIP(context, scope_of(plant, draft, window, elastic=True)).solve(limits)
        solved = submip.draft() or solved
        if solved and not _falls_short(submip, span):
            break
    return solved


def _falls_short(submip: SubMIP, span: range) -> bool:
    """Whether something is missing that no later window can make up for."""
    plant = submip.model.plant
    later = any(order.required and order.due > span.stop for order in plant.orders.values())
    return submip.shortfall > 1e-6 and not later


def _margin(plant: Plant) -> int:
    return CYCLIC.margin * _half_seam(plant)


def _half_seam(plant: Plant) -> int:
    return scale.longest_change(plant) + 2 * scale.longest_batch(plant)


def _shortest_cycle(plant: Plant) -> int:
    """The fewest periods in a cycle for which the loss at the seam is small."""
    return CYCLIC.min_periods + CYCLIC.periods_per_half_seam * _half_seam(plant)


def _made(plant: Plant) -> set[str]:
    cleanings = [way for unit in plant.units.values() for way in unit.cleanings]
    return {flow.material for mode in plant.modes for flow in mode.outputs} | {
        flow.material for way in cleanings for flow in way.outputs
    }


def _cut(plant: Plant, periods: int) -> Plant:
    """The plant on a shorter horizon, with its share of the feeds."""
    made, share = _made(plant), periods / plant.periods
    materials = {
        name: m if name in made else replace(m, initial=m.minimum + (m.initial - m.minimum) * share)
        for name, m in plant.materials.items()
    }
    resources = {
        name: replace(r, capacity=r.capacity[:periods], price=r.price[:periods])
        for name, r in plant.resources.items()
    }
    return replace(plant, periods=periods, materials=materials, resources=resources)


def _solve_seam(
    context: SearchContext, short: Schedule, cycle: int, limits: SolveLimits
) -> Schedule | None:
    """Join two copies of `short`, the second `cycle` periods later, by a sub-MIP."""
    plant, half = context.plant, _half_seam(context.plant)
    steps = [step for sequence in sequences_of(plant, short).values() for step in sequence]
    first, last = cycle - half, cycle + half
    ours = [step for step in steps if step.batch.start < first]
    theirs = [_later(step, cycle) for step in steps if step.batch.start >= half]
    both, seam = schedule_of(ours + theirs), time_window(plant, first, last)
    if estimated_terms(plant, both, seam) > ROLLING_HORIZON.max_terms:
        return None
    submip = SubMIP(context, scope_of(plant, both, seam))
    _leave_stock_as_found(submip.model, short)
    return submip.solve(limits).draft()


def _leave_stock_as_found(model: Model, short: Schedule) -> None:
    """Make two rounds end with the stock of one, since each further round adds any difference."""
    plant, made = model.plant, _made(model.plant)
    once, twice = FixedPart(plant, short), model.fixed
    for material in model.stocked:
        if material.name in made:
            moved = total(model.produced[material.name].values())
            moved -= total(model.consumed[material.name].values())
            level = float(once.stock[material.name][-1] - twice.stock[material.name][-1])
            if material.purchase_price is None:
                model.add(moved >= level, name=("no_less_each_round", material.name))
            if material.capacity < math.inf and material.price <= 0:
                model.add(moved <= level, name=("no_more_each_round", material.name))


def _repeat(plant: Plant, joined: Schedule, cycle: int, repeats: int) -> Schedule:
    """Repeat the cycle, which runs from the middle of the first round to that of the second."""
    middle = cycle // 2
    by_round = defaultdict(list)
    for sequence in sequences_of(plant, joined).values():
        for step in sequence:
            by_round[min((step.batch.start - middle) // cycle, 1)].append(step)
    steps = by_round[-1] + [_later(s, n * cycle) for n in range(repeats) for s in by_round[0]]
    return schedule_of(steps + [_later(step, (repeats - 1) * cycle) for step in by_round[1]])


def _later(step: Step, periods: int) -> Step:
    batch, run = step.batch, step.cleaning
    return step._replace(
        batch=batch._replace(start=batch.start + periods, end=batch.end + periods),
        cleaning=run._replace(start=run.start + periods, end=run.end + periods) if run else None,
    )
