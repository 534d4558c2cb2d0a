"""The makespan: the plant is open up to some point, and batches run only while it is.

This is far tighter than a makespan that merely exceeds each batch's end.
"""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.loads import busy_by_interval
from batchwright.formulations.model import Model
from batchwright.solvers.algebra import Sum, Variable

# Copies that share their time: a unit's name, the first one's number, and how many they are.
_Pool = tuple[str, int, int]


def add(model: Model) -> None:
    """busy[i,t] <= open[t] <= open[t-1], and the makespan is Σ open[t]."""
    scope, step = model.scope, model.plant.weights.makespan * model.plant.step
    aggregated = scope.aggregate_from is not None
    # A relaxation could spread the last of the work thinly, so a search goes by its guidance.
    if not step or (scope.guided and aggregated):
        return
    known = [batch.end for batch in scope.fixed.batches]
    known += [batch.start + 1 for batch in model.all_batches if batch.slot.forced]
    open_until = max([0, *known])
    model.program.constant += open_until * step
    busy = _busy(model)
    earlier: Variable | None = None
    for interval, (start, end) in enumerate(scope.grid.intervals[: max(busy, default=-1) + 1]):
        if end <= open_until:
            continue
        # The aggregate relaxation may close within an interval.
        is_open = (model.continuous if aggregated else model.integer)(0, 1, name=("open", start))
        rest = end - max(start, open_until)
        model.add_objective_term(rest * step * is_open)
        open_periods = rest * is_open + (end - start - rest)
        for (unit, number, count), load in busy[interval].items():
            model.add(load <= count * open_periods, name=("open_while_busy", unit, number, start))
        if earlier is not None:
            model.add(is_open <= earlier, name=("stays_closed", start))
        earlier = is_open


def _busy(model: Model) -> defaultdict[int, defaultdict[_Pool, Sum]]:
    """The busy periods in each interval. The aggregate relaxation pools the copies of a unit."""
    busy: defaultdict[int, defaultdict[_Pool, Sum]] = defaultdict(lambda: defaultdict(Sum))
    grid = model.scope.grid
    for batch in model.all_batches:
        unit, numbers = batch.copy.unit, batch.copy.numbers
        if model.scope.aggregate_from is None:
            for period in range(max(batch.start, 0), batch.end):
                busy[period][unit.name, numbers[0], len(numbers)] += batch.runs
        else:
            for interval, periods in busy_by_interval(grid, batch):
                busy[interval][unit.name, 1, unit.count] += periods * batch.runs
    return busy
