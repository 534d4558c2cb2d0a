"""Lower bounds on the makespan: the critical path, and loads with heads and tails.

The batches on a unit that start after a head and end before a tail must fit between the two
(Carlier, 1982). The same holds for the load on a crew. A small integer program chooses how many
batches of each task each unit runs.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from batchwright.formulations.loads import idle_periods
from batchwright.plant.model import Mode, Plant, Unit, Use
from batchwright.search.bounds.checkpoints import evenly
from batchwright.search.bounds.lead_times import (
    Makers,
    Need,
    batches_for,
    disjoint,
    heads,
    needs,
    time_to_end,
)
from batchwright.search.bounds.packing import at_once
from batchwright.search.bounds.recipes import MaterialGraph, quantity
from batchwright.search.bounds.setups import least_toll
from batchwright.search.params import BOUNDS
from batchwright.solvers.algebra import Variable, total
from batchwright.solvers.program import Program

_NOISE = 1e-4  # of a need: what is nearly enough is taken to be enough


@dataclass(frozen=True, eq=False)
class _Work:
    """Batches of one mode that lie between a head and a tail."""

    mode: Mode
    head: int
    tail: int  # from the end of a batch
    periods: int  # that each works, at the least
    size: float  # of each, at the most
    runs: Variable
    used: Variable  # 1 if the mode has any


class _Machine(NamedTuple):
    """A unit or a resource, and the work that it serves."""

    loads: Mapping[_Work, float]  # what a batch takes of it, summed over its periods
    capacity: Sequence[float]  # by period
    setups: Mapping[_Work, int]  # periods


class MakespanBounds:
    """Bounds in periods, from the work that required orders and final stocks force."""

    def __init__(self, plant: Plant) -> None:
        graph = MaterialGraph(plant)
        self._plant, self._heads, self._needs = plant, heads(graph), needs(graph)

    def critical_path(self) -> int:
        """The longest chain of batches through the recipes, or the end of the last pin."""
        plant = self._plant
        ends = [pin.start + plant.units[pin.unit].modes[pin.task].duration for pin in plant.pins]
        ends += [
            min(self._heads[mode] + time_to_end(mode, need) for mode in makers)
            for makers, group in self._needs.items()
            for need in group
        ]
        return max([0, *ends])

    def load_relaxation(self, known: int) -> Program:
        """A program whose optimum is a bound, given the bound `known`.

        Calendars count up to `known`, and full capacity after it, so a higher `known` can raise it.
        """
        program = Program()
        excess = program.integer(name=("excess",))
        program.add_objective_term(known + excess)
        work = [w for makers in disjoint(self._needs) for w in self._count(program, makers)]
        for machine in (*self._units(work), *self._resources(work)):
            so_far, peak = [0.0, *accumulate(machine.capacity)], max(machine.capacity)
            for head, tail in _windows(machine.loads, known):
                inside = [w for w in machine.loads if w.head >= head and w.tail >= tail]
                load = total(machine.loads[w] * w.runs for w in inside)
                room = so_far[known - tail] - so_far[head] + peak * excess
                program.add(load <= room, name=("load", head, tail))
                if setups := {w: machine.setups[w] for w in inside if machine.setups.get(w)}:
                    # Each copy's first task may be set up before the head.
                    load += total(periods * w.used for w, periods in setups.items())
                    room += peak * max(setups.values())
                    program.add(load <= room, name=("load_with_setups", head, tail))
        return program

    def _count(self, program: Program, makers: Makers) -> list[_Work]:
        """Variables for the batches that meet a group's needs, in classes by tail and length."""
        group = self._needs[makers]
        tail_of = {need: min(_tail(mode, need) for mode in makers) for need in group}
        distinct = sorted(set(tail_of.values()), reverse=True)
        tails = sorted({*evenly(distinct, BOUNDS.tail_classes), distinct[-1]})
        work = []
        for mode in makers:
            used = program.binary(name=("used", mode.unit, mode.task))
            for periods, size in _length_classes(mode):
                yields = ((n.amount, quantity(mode.outputs, n.material, size)) for n in group)
                most = max((math.ceil(amount / each) for amount, each in yields if each), default=0)
                for tail in tails:
                    where = (mode.unit, mode.task, periods, tail)
                    runs = program.integer(0, most, name=("runs", where))
                    program.add(runs <= most * used, name=("used_if_run", where))
                    work.append(_Work(mode, self._heads[mode], tail, periods, size, runs, used))
        for need in group:
            least = max(tail for tail in tails if tail <= tail_of[need])
            serving = [w for w in work if w.tail >= least]
            met = total(
                min(quantity(w.mode.outputs, need.material, w.size) / need.amount, 1) * w.runs
                for w in serving
            )
            count = total(w.runs for w in serving)
            program.add(met >= 1 - _NOISE, name=("need", need))
            program.add(count >= batches_for(need, makers), name=("fewest_batches", need))
        return work

    def _units(self, work: list[_Work]) -> Iterator[_Machine]:
        plant = self._plant
        on: defaultdict[str, list[_Work]] = defaultdict(list)
        for w in work:
            on[w.mode.unit].append(w)
        for name, assigned in on.items():
            unit = plant.units[name]
            idle = idle_periods(unit)
            capacity = [0 if period in idle else unit.count for period in range(plant.periods)]
            # `used` is shared by a mode's classes, so it speaks only for the widest.
            widest = {w.mode: w for w in reversed(assigned)}.values()
            setups = {w: _least_setup(plant, unit, w.mode.task) for w in widest}
            yield _Machine({w: w.periods for w in assigned}, capacity, setups)

    def _resources(self, work: list[_Work]) -> Iterator[_Machine]:
        """Each crew or utility, as it is and as rounded to the number of uses that fit at once."""
        uses: defaultdict[str, list[tuple[_Work, float, int]]] = defaultdict(list)
        for w in work:
            for use in w.mode.uses:
                rate = use.amount + use.per_size * w.mode.min_batch
                uses[use.resource].append((w, rate, _periods_of(use, w)))
        for name, taken in uses.items():
            capacity = self._plant.resources[name].capacity
            if math.isinf(max(capacity)):
                continue
            yield _Machine(_summed((w, rate * periods) for w, rate, periods in taken), capacity, {})
            for size in evenly(sorted({rate for _, rate, _ in taken} - {0}), BOUNDS.load_windows):
                loads = _summed((w, rate // size * n) for w, rate, n in taken if rate >= size)
                yield _Machine(loads, [at_once(level, size) for level in capacity], {})


def _summed(loads: Iterable[tuple[_Work, float]]) -> dict[_Work, float]:
    sums: defaultdict[_Work, float] = defaultdict(float)
    for work, load in loads:
        sums[work] += load
    return sums


def _tail(mode: Mode, need: Need) -> int:
    """The periods that must follow the end of a batch that serves a need, waiting left out."""
    if any(flow.at is not None for flow in mode.outputs if flow.material == need.material):
        # A longer or a paused batch goes on for longer after such an output.
        return 0 if mode.when_closed == "pause" else max(time_to_end(mode, need) - mode.longest, 0)
    return time_to_end(mode, need) - mode.duration


def _length_classes(mode: Mode) -> list[tuple[int, float]]:
    """A few classes of a mode's batches, each with its shortest work and its largest size."""
    lengths = list(mode.lengths or [(mode.duration, mode.max_batch)])
    firsts = evenly(list(range(len(lengths))), BOUNDS.length_classes)
    return [(lengths[a][0], lengths[b - 1][1]) for a, b in pairwise([*firsts, len(lengths)])]


def _periods_of(use: Use, work: _Work) -> int:
    """The fewest periods for which a batch takes a resource."""
    rest = max(work.periods - use.at, 0)
    return rest if use.duration is None else min(use.duration, rest)


def _windows(work: Collection[_Work], known: int) -> list[tuple[int, int]]:
    """Pairs of a head and a tail. They fit in `known`, so their rows hold even with no work."""
    starts = evenly(sorted({w.head for w in work}), BOUNDS.load_windows)
    ends = evenly(sorted({w.tail for w in work}), BOUNDS.load_windows)
    return [(head, tail) for head in starts for tail in ends if head + tail <= known]


def _least_setup(plant: Plant, unit: Unit, task: str) -> int:
    """The periods that any change to a task from another takes."""
    tolls = (least_toll(plant, unit, before, task) for before in unit.modes if before != task)
    return min((toll.periods for toll in tolls if toll), default=0)
