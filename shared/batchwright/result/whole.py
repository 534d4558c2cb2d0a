"""A schedule from `now` on, joined to what has happened: the whole horizon, and its worth."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from batchwright.checker import QualityRun, Verdict, replay
from batchwright.checker.audit import Work
from batchwright.checker.worth import add_up
from batchwright.plant.build import Outlook
from batchwright.plant.history.model import PastWork
from batchwright.plant.history.outlook import as_written
from batchwright.plant.history.runs import loads_of
from batchwright.plant.model import Cleaning, Mode, Plant
from batchwright.plant.words import Words
from batchwright.problem.errors import Finding
from batchwright.problem.model import Problem
from batchwright.problem.wording import number
from batchwright.result.figures import gap, worth
from batchwright.result.model import ProgressPoint, ResultFields
from batchwright.result.parts import Reason
from batchwright.result.summary import deliveries
from batchwright.schedule import Schedule

AnyResult = TypeVar("AnyResult", bound=ResultFields)
_PROVEN = 1e-6
_EASED = {
    "capacity": "leaves {amount} more of {name} than it has room for. The plan draws on that "
    'from a tank named "overflow of {name}", and adds nothing to it',
    "minimum": "leaves {name} {amount} below its minimum. The plan keeps it from falling further",
    "initial": "leaves {amount} too little of {name} for work that has begun. The plan takes "
    "that to be there",
    "hold": "leaves work that has begun in need of {name} that a quality run holds. The plan "
    "releases it",
    "final_max": "leaves {amount} more of {name} than its final_max. The plan may end with that",
    "shelf_life": "leaves up to {amount} of {name} past its shelf life. The plan may still use "
    "that. Count it out of stock, or give the material a waste_cost",
}


class WholeHorizon(NamedTuple):
    """A schedule over the whole horizon, with the plant and the verdict that go with it."""

    plant: Plant
    schedule: Schedule
    verdict: Verdict


def work_of(event: PastWork) -> Work:
    row, timing = event.row, event.timing
    recipe = timing.recipe
    if isinstance(recipe, Cleaning) and row.start < 0:  # paid for in the plan that began it
        recipe = recipe._replace(cost=0.0, duration=0)
    paused = tuple(period for pause in timing.pauses for period in pause)
    waited = timing.end - timing.finish
    return Work("", row.unit, row.copy, recipe, row.start, row.end, event.size, paused, waited)


def join(outlook: Outlook, schedule: Schedule, verdict: Verdict) -> WholeHorizon:
    """Join a schedule from `now` on, and its verdict, to what has happened."""
    history, plant = outlook.history, _with_corrections(outlook)
    works = [*(work_of(event) for event in history.events if event.listed), *verdict.works]
    works.sort(key=lambda work: (not isinstance(work.recipe, Mode), work.start))
    stock = {
        name: np.concatenate((history.stock[name].levels, level[history.now :]))
        for name, level in verdict.stock.items()
    }
    loads = {n: load + verdict.loads[n] for n, load in loads_of(plant, history.events).items()}
    whole = history.schedule + as_written(history, schedule)
    booked = replace(
        whole,
        batches=schedule.batches,  # only these can have moved
        shipments=tuple(row for row in whole.shipments if row.order in plant.orders),
        purchases=tuple(row for row in whole.purchases if row.material in plant.materials),
        disposals=tuple(row for row in whole.disposals if row.material in plant.materials),
    )
    totals = add_up(plant, booked, works, stock, loads)
    runs = [
        QualityRun(task, events[0].row[2], change, change.quality, tuple(map(work_of, events)))
        for task, change, events in history.runs
        if change.quality
    ]
    for run in verdict.quality_runs:
        state = history.copies[run.batches[0].unit, run.batches[0].copy]
        is_task = run.from_task in plant.units[run.batches[0].unit].modes
        runs.append(run if is_task else run._replace(from_task=state.last_task or ""))
    judged = replace(
        verdict,
        objective=float(totals.objective(plant)),
        totals=totals,
        works=tuple(works),
        quality_runs=tuple(runs),
        stock=stock,
        loads=loads,
    )
    return WholeHorizon(plant, whole, judged)


def _with_corrections(outlook: Outlook) -> Plant:
    """The plant as stated, with all that changed its stock unplanned among its receipts."""
    plant, history = outlook.stated, outlook.history
    receipts = {name: defaultdict(float, m.receipts) for name, m in plant.materials.items()}
    for name, state in history.stock.items():
        for point, moved in state.corrections.items():
            receipts[name][point] += moved
    for event in history.events:
        if not event.listed:
            for name, point, moved in event.flows():
                receipts[name][point] += moved
    materials = {n: replace(m, receipts=dict(receipts[n])) for n, m in plant.materials.items()}
    return replace(plant, materials=materials, past=outlook.plant.past)


class Joiner:
    """Turns each result of a search from `now` on into one for the whole horizon."""

    def __init__(self, problem: Problem, outlook: Outlook) -> None:
        self._outlook, self._words = outlook, Words(outlook.stated, problem.time)
        idle = replay(outlook.plant, Schedule())
        self._idle = join(outlook, Schedule(), idle)
        self._offset = self._idle.verdict.objective - idle.objective
        self._warnings = tuple(remarks(problem, outlook))

    def __call__(self, result: AnyResult) -> AnyResult:
        progress = tuple(
            ProgressPoint(seconds, self._value(objective), self._value(bound))
            for seconds, objective, bound in result.solve.progress
        )
        magnitude = result.plant.magnitudes.objective
        result = replace(
            result,
            plant=self._idle.plant,
            outlook=self._outlook,
            bound=worth(self._value(result.bound), magnitude),
            solve=replace(result.solve, progress=progress),
            warnings=(*result.warnings, *self._warnings),
        )
        if result.schedule is None or result.verdict is None:
            return result
        _, schedule, verdict = join(self._outlook, result.schedule, result.verdict)
        objective = worth(verdict.objective, magnitude)
        reasons = {**dict(self._missed(schedule)), **result.reasons}
        result = replace(result, schedule=schedule, verdict=verdict, objective=objective)
        if result.status == "optimal" and (gap(objective, result.bound) or 0) > _PROVEN:
            if result.plant.weights.makespan and verdict.totals.move_cost:
                # The search did not know that what has begun ends later than all of its own.
                return replace(result, reasons=reasons, status="feasible", stopped_by="gap")
            result = replace(result, bound=objective)
        return replace(result, reasons=reasons)

    def _value(self, value: float | None) -> float | None:
        """What has happened adds the same to every schedule, or is the least makespan."""
        if value is None:
            return None
        if self._idle.plant.weights.makespan:
            return max(value, self._idle.verdict.totals.makespan)
        return value + self._offset

    def _missed(self, schedule: Schedule) -> Iterator[tuple[str, Reason]]:
        now = self._outlook.history.now
        for delivery in deliveries(self._idle.plant, schedule):
            if (delivery.late_by or delivery.short) and delivery.order.due < now:
                when = self._words.time(now)
                message = f"It was due before {when}, and had not shipped in full by its date."
                yield delivery.order.name, Reason(message, "frozen", proven=True)


def remarks(problem: Problem, outlook: Outlook) -> Iterator[Finding]:
    """Where facts have overruled what the problem asks for."""
    history, words = outlook.history, Words(outlook.stated, problem.time)
    for run in history.broken_runs:
        first = run.batches[0].row
        message = (
            f"the quality run of {first[2]} on {words.lane(first.unit, first.copy)} that began at "
            f"{words.time(first.start)} cannot be finished. The plan takes its output as "
            f"released, and the unit as rid of {run.from_task}. Have both tested."
        )
        yield Finding("/replan", "run_broken_off", message)
    materials = {material.name: index for index, material in enumerate(problem.materials)}
    for name, lacking in history.made_up.items():
        message = (
            f"batches that did run drew {number(lacking)} more of {name} than the plan and the "
            "actuals leave them. That is taken to have been there. Check the actuals, or count it."
        )
        yield Finding(f"/materials/{materials[name]}", "unaccounted", message)
    for name, key, excess in outlook.easings:
        what = _EASED[key].format(name=name, amount=number(excess))
        path = f"/materials/{materials[name]}" + ("" if key == "hold" else f"/{key}")
        yield Finding(path, "eased", f"what has happened {what}.")
    for index, (name, order) in enumerate(outlook.plant.orders.items()):
        if order.amount and order.latest > outlook.stated.orders[name].latest:
            message = (
                f"order {name} may not be late, but {number(order.amount)} of it had not shipped "
                "when it was due. It ships late at no cost. Give it a late_cost to hurry it."
            )
            yield Finding(f"/orders/{index}", "overdue", message)
