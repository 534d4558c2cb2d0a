"""For a plant in which every period is like the next: a short schedule, repeated.

The short schedule's wind-down and start-up are replaced by one joint, which leaves the stock as
it found it. The time this takes does not grow with the horizon.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

from batchwright.formulations.decisions import Decisions
from batchwright.formulations.rules.batches import cleanings_of
from batchwright.formulations.rules.stock import movements, stocked
from batchwright.formulations.settled import Settled
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.desk import Desk
from batchwright.search.frame import scope_of, time_frame
from batchwright.search.method import Builder
from batchwright.search.parts import Effort, Part, settle
from batchwright.search.rolling import offer_first_window, roll
from batchwright.search.sequences import Step, schedule_of, sequences_of


def is_steady(plant: Plant) -> bool:
    dated = plant.orders or plant.pins or plant.tanks or plant.frozen_until or plant.past
    return (
        plant.maximises
        and not dated
        and not any(unit.down for unit in plant.units.values())
        and not any(
            m.receipts or m.final_min or m.final_max < math.inf for m in plant.materials.values()
        )
        and all(
            len({*zip(r.capacity, r.price, strict=True)}) == 1 for r in plant.resources.values()
        )
        and plant.periods >= 3 * _shortest_cycle(plant)
    )


class Repeating(Builder):
    name = "a repeating cycle"
    tailored = False

    def build(self, care: int) -> Schedule | None:
        desk, plant = self.desk, self.desk.plant
        if not care:
            offer_first_window(desk)
        wanted = min(
            int(_shortest_cycle(plant) * 1.3**care * desk.random.uniform(1, 1.2)),
            plant.periods // 2,
        )
        cycle = min(range(wanted * 5 // 6, wanted + 1), key=lambda length: plant.periods % length)
        repeats = plant.periods // cycle - 1
        began = desk.clock()
        short = roll(desk.for_plant(_cut(plant, plant.periods - repeats * cycle)), care)
        twice = desk.for_plant(_cut(plant, plant.periods - (repeats - 1) * cycle))
        # Every round pays for a poor joint, so it gets more time on a plant that is slow to solve.
        seconds = max(0.4 * 3**care, (desk.clock() - began) / 3)
        effort = Effort(seconds, desk.negligible(cycle) / 4**care)
        joined = _join(twice, short, cycle, effort) if short else None
        if joined is None:
            return None
        plan = settle(desk, _repeat(twice.plant, joined, cycle, repeats), self.name)
        return plan.schedule if plan else None


def _half_joint(plant: Plant) -> int:
    return scale.longest_change(plant) + 2 * scale.longest_batch(plant)


def _shortest_cycle(plant: Plant) -> int:
    """A joint loses about half a period's work, so it must be rare."""
    return 100 + 10 * _half_joint(plant)


def _made(plant: Plant) -> set[str]:
    cleanings = [way for unit in plant.units.values() for way in cleanings_of(unit)]
    return {flow.material for mode in plant.modes for flow in mode.outputs} | {
        flow.material for way in cleanings for flow in way.outputs
    }


def _cut(plant: Plant, periods: int) -> Plant:
    """A shorter horizon, with its share of the feeds."""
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


def _join(desk: Desk, short: Schedule, cycle: int, effort: Effort) -> Schedule | None:
    """`short` twice over, the second `cycle` later."""
    plant, half = desk.plant, _half_joint(desk.plant)
    steps = [step for sequence in sequences_of(plant, short).values() for step in sequence]
    first, last = cycle - half, cycle + half
    ours = [step for step in steps if step.batch.start < first]
    theirs = [_later(step, cycle) for step in steps if step.batch.start >= half]
    part = Part(desk, scope_of(plant, schedule_of(ours + theirs), time_frame(plant, first, last)))
    _leave_stock_as_found(part.decisions, short)
    return part.solve(effort).draft()


def _leave_stock_as_found(decisions: Decisions, short: Schedule) -> None:
    """What the two rounds add to the stock beyond what one did, every further round adds again."""
    plant, made = decisions.plant, _made(decisions.plant)
    once, twice = Settled(plant, short), Settled(plant, decisions.scope.settled)
    moves = movements(decisions)
    for material in stocked(decisions):
        if material.name in made:
            moved = [term for terms in moves[material.name].values() for term in terms]
            level = float(once.stock[material.name][-1] - twice.stock[material.name][-1])
            if material.purchase_price is None:
                decisions.program.at_least(moved, level)
            if material.capacity < math.inf and material.price <= 0:
                decisions.program.at_most(moved, level)


def _repeat(plant: Plant, joined: Schedule, cycle: int, repeats: int) -> Schedule:
    """The cycle runs from the middle of the first round to the middle of the second."""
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
