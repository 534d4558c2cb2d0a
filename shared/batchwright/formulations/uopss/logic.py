"""Equations 15 to 22: when each operation starts up, is active, carries on and shuts down."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from batchwright.formulations.model import Activity, BatchStart, Model
from batchwright.plant.model import Cleaning, Mode
from batchwright.solvers.program import Column, Program, Terms, minus, ones


class Operation:
    """A task or a cleaning on one copy of a unit.

    `su` has a term for each length of waiting. `y`, `sw` and `sd` follow from it, and are declared
    binary as in the paper.
    """

    def __init__(self, program: Program, starts: list[Activity], periods: int) -> None:
        self.starts = starts
        self.su = _by_period(periods, ((start.start, start.runs) for start in starts))
        self.sd: list[Terms] = self.su
        self.y: list[Column] = []
        if all(start.start == start.end for start in starts):
            return  # a cleaning of no duration shuts down as it starts up, and is never active
        active = ((t, s.runs) for s in starts for t in range(max(s.start, 0), s.end))
        carries_on = ((t, s.runs) for s in starts for t in range(max(s.start + 1, 0), s.end))
        self.y = _define(program, _by_period(periods, active))  # equation 16
        sw = _define(program, _by_period(periods, carries_on))  # equation 17
        sd = _define(program, _by_period(periods, ((s.end, s.runs) for s in starts)))  # equation 18
        self.sd = [ones([column]) for column in sd]
        self._tighten(program, sw)

    def _tighten(self, program: Program, sw: list[Column]) -> None:
        y = self.y
        for t, (su, sd) in enumerate(zip(self.su, self.sd, strict=True)):
            if t:
                program.equal([(y[t], 1), (y[t - 1], -1), *minus(su), *sd], 0)  # equation 19
                both = [(y[t], 1.0), (y[t - 1], 1.0)]
                program.equal([*both, *minus(su + sd), (sw[t], -2)], 0)  # equation 20
            program.at_most([*su, (sw[t], 1)], 1)  # equation 21
            program.at_most([*sd, (sw[t], 1)], 1)  # equation 22


Operations = dict[Mode | Cleaning, Operation]


def add_operations(model: Model, activities: Iterable[Activity]) -> Operations:
    starts = defaultdict(list)
    for activity in activities:
        starts[activity.recipe].append(activity)
    program, periods = model.program, model.plant.periods
    return {recipe: Operation(program, alike, periods) for recipe, alike in starts.items()}


def one_operation_at_a_time(
    model: Model, operations: Iterable[Operation], batches: Sequence[BatchStart]
) -> None:
    """Equation 15, with `y` standing for the sum that equation 16 gives it."""
    for active in zip(*(operation.y for operation in operations if operation.y), strict=True):
        model.program.at_most(ones(active), 1)
    # Batches that are running at time 0 all share the period before it.
    model.program.at_most(ones(batch.runs for batch in batches if batch.start < 0), 1)


def _by_period(periods: int, events: Iterable[tuple[int, Column]]) -> list[Terms]:
    sums: list[Terms] = [[] for _ in range(periods)]
    for period, column in events:
        if 0 <= period < periods:
            sums[period].append((column, 1.0))
    return sums


def _define(program: Program, sums: list[Terms]) -> list[Column]:
    columns = [program.binary() for _ in sums]
    for column, terms in zip(columns, sums, strict=True):
        program.equal([(column, 1), *minus(terms)], 0)
    return columns
