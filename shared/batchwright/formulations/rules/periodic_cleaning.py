"""`clean_every`: on each copy, at most so many batches run between two runs of a cleaning."""

from __future__ import annotations

from bisect import bisect_left

from batchwright.formulations.activities import Activity, BatchStart, CleaningStart
from batchwright.formulations.cleanings import add_cleanings, keep_out_of
from batchwright.formulations.model import Model, new_timeline
from batchwright.formulations.scope import UnitCopy
from batchwright.plant.model import CleanEvery
from batchwright.solvers.algebra import ZERO


def add(model: Model) -> None:
    """The cleaning may run at any time, beside the runs of it that changes take."""
    for copy in model.scope.copies:
        if rule := copy.unit.clean_every:
            batches = [batch for batch in model.batches if batch.copy is copy]
            cleanings = [run for run in model.cleanings if run.copy is copy]
            until = model.plant.periods if copy.cleans_until is None else copy.cleans_until
            starts = range(copy.outset.free_from, until - rule.cleaning.duration + 1)
            for run in add_cleanings(model, copy, rule.cleaning, starts, "periodic"):
                run.periodic = True
                cleanings.append(run)
            resets = [run for run in cleanings if run.cleaning == rule.cleaning]
            _share_the_unit(model, copy, [*batches, *cleanings], resets)
            keep_out_of(model, [*batches, *cleanings], cleanings)
            _count_batches(model, copy, rule, batches, resets)
            _start_as_the_reference_does(model, copy, cleanings)


def _share_the_unit(
    model: Model, copy: UnitCopy, work: list[Activity], resets: list[CleaningStart]
) -> None:
    """Equation 2 again, with the new cleanings. Of no duration, one runs at a point at most."""
    under_way = new_timeline()
    if resets and resets[0].cleaning.duration:
        periods = {period for run in resets for period in range(run.start, run.end)}
        for activity in work:
            for period in periods.intersection(range(activity.start, activity.end)):
                under_way[period] += activity.runs
    else:
        for run in resets:
            under_way[run.start] += run.runs
    for t, running in under_way.items():
        model.add(running <= 1, name=("room_to_clean", copy, t))


def _count_batches(
    model: Model,
    copy: UnitCopy,
    rule: CleanEvery,
    batches: list[BatchStart],
    resets: list[CleaningStart],
) -> None:
    """c[t] >= c[t-1] + started[t] - N * cleaned[t], and started[t] <= c[t] <= N."""
    started, cleaned = new_timeline(), new_timeline()
    for batch in batches:
        started[batch.start] += batch.runs
    points = sorted(started)
    for run in resets:
        cleaned[bisect_left(points, run.end)] += run.runs
    count = ZERO + copy.outset.since
    for index, t in enumerate(points):
        earlier, count = count, model.continuous(0, rule.batches, name=("since_cleaned", copy, t))
        grown = earlier + started[t] - rule.batches * cleaned[index]
        model.add(count >= grown, name=("clean_every", copy, t))
        model.add(count >= started[t], name=("first_since_cleaned", copy, t))
    if copy.batches_to_follow:
        model.add(count + copy.batches_to_follow <= rule.batches, name=("clean_in_time", copy))


def _start_as_the_reference_does(
    model: Model, copy: UnitCopy, cleanings: list[CleaningStart]
) -> None:
    """No cleaning where it has none. Where it has one, the solver picks among the variables."""
    where = (copy.unit.name, copy.numbers[0])
    there = {run.start for run in model.scope.reference.cleanings if run[:2] == where}
    for run in cleanings:
        if run.cleaning.duration and run.start not in there:
            model.warm_start[run.runs.column] = 0.0
