"""Equations 15 to 22: when each operation starts up, is active, carries on and shuts down."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from batchwright.formulations.activities import Activity, label_of
from batchwright.formulations.model import Model
from batchwright.formulations.scope import UnitCopy
from batchwright.plant.model import Cleaning, Mode
from batchwright.solvers.algebra import Expression, Sum, total
from batchwright.solvers.program import Name


class UnitOperation:
    """A task or a cleaning on one copy of a unit. Its variables are by period.

    `su` has a term for each length of working or waiting. `y`, `sw` and `sd` follow from it, and
    are declared binary as in the paper.
    """

    def __init__(self, model: Model, name: Name, starts: list[Activity]) -> None:
        self._model, self.name, self.starts = model, name, starts
        self.su: Sequence[Expression] = self.started(lambda start: [start.start])
        # A cleaning of no duration shuts down as it starts up, and is never active.
        self.sd: Sequence[Expression] = self.su
        self.y: Sequence[Expression] = []
        self.sw: Sequence[Expression] = []
        if any(start.start < start.end for start in starts):
            periods = range(model.plant.periods)
            self.y, self.sw, self.sd = (
                [model.binary(name=(symbol, name, t)) for t in periods]
                for symbol in ("y", "sw", "sd")
            )

    def started(self, periods_of: Callable[[Activity], Iterable[int]]) -> list[Sum]:
        """For each period, the sum of the start-ups that `periods_of` assigns to it."""
        sums = [Sum() for _ in range(self._model.plant.periods)]
        for start in self.starts:
            for t in periods_of(start):
                if 0 <= t < len(sums):
                    sums[t] += start.runs
        return sums


Operations = dict[Mode | Cleaning, UnitOperation]


def add_operations(model: Model, copy: UnitCopy, activities: Iterable[Activity]) -> Operations:
    starts = defaultdict(list)
    for activity in activities:
        starts[activity.timing.recipe].append(activity)
    operations = {}
    for recipe, alike in starts.items():
        label = recipe.task if isinstance(recipe, Mode) else label_of(recipe)
        operations[recipe] = operation = UnitOperation(model, (copy, label), alike)
        if operation.y:
            define_active(model, operation)
            define_switch_to_self(model, operation)
            define_shutdown(model, operation)
            follow_start_and_stop(model, operation)
            pair_active_periods(model, operation)
            exclude_switch_to_self(model, operation)
    return operations


def run_one_operation_at_a_time(
    model: Model, copy: UnitCopy, operations: Collection[UnitOperation]
) -> None:
    """Equation 15: Σ[j] Σ[τ = 0 to PT - 1] su[i,j,t-τ] <= 1, which by equation 16 is Σ[j] y."""
    for t, y in enumerate(zip(*(op.y for op in operations if op.y), strict=True)):
        model.add(total(y) <= 1, name=("one_operation", copy, t))
    # Batches that are running at time 0 all share the period before it.
    running = (start.runs for op in operations for start in op.starts if start.start < 0)
    model.add(total(running) <= 1, name=("one_operation", copy, -1))


def define_active(model: Model, op: UnitOperation) -> None:
    """Equation 16: y[i,j,t] = Σ[τ = 0 to PT - 1] su[i,j,t-τ]."""
    for t, su in enumerate(op.started(lambda start: range(start.start, start.end))):
        model.add(op.y[t] == su, name=("active", op.name, t))


def define_switch_to_self(model: Model, op: UnitOperation) -> None:
    """Equation 17: sw[i,j,t] = Σ[τ = 1 to PT - 1] su[i,j,t-τ]."""
    for t, su in enumerate(op.started(lambda start: range(start.start + 1, start.end))):
        model.add(op.sw[t] == su, name=("switch_to_self", op.name, t))


def define_shutdown(model: Model, op: UnitOperation) -> None:
    """Equation 18: sd[i,j,t] = su[i,j,t-PT]."""
    for t, su in enumerate(op.started(lambda start: [start.end])):
        model.add(op.sd[t] == su, name=("shutdown", op.name, t))


def follow_start_and_stop(model: Model, op: UnitOperation) -> None:
    """Equation 19: y[i,j,t] - y[i,j,t-1] - su[i,j,t] + sd[i,j,t] = 0."""
    y, su, sd = op.y, op.su, op.sd
    for t in range(1, len(y)):
        model.add(y[t] + sd[t] == y[t - 1] + su[t], name=("start_and_stop", op.name, t))


def pair_active_periods(model: Model, op: UnitOperation) -> None:
    """Equation 20: y[i,j,t] + y[i,j,t-1] - su[i,j,t] - sd[i,j,t] - 2 * sw[i,j,t] = 0."""
    y, su, sd, sw = op.y, op.su, op.sd, op.sw
    for t in range(1, len(y)):
        model.add(y[t] + y[t - 1] == su[t] + sd[t] + 2 * sw[t], name=("active_pair", op.name, t))


def exclude_switch_to_self(model: Model, op: UnitOperation) -> None:
    """Equations 21 and 22: su[i,j,t] + sw[i,j,t] <= 1, and sd[i,j,t] + sw[i,j,t] <= 1."""
    for t, sw in enumerate(op.sw):
        model.add(op.su[t] + sw <= 1, name=("start_or_switch", op.name, t))
        model.add(op.sd[t] + sw <= 1, name=("stop_or_switch", op.name, t))
