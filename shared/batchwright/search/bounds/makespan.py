"""Lower bounds on the makespan: the critical path, and loads with heads and tails.

The batches on a unit that start after a head and end before a tail must fit between the two
(Carlier, 1982). The same holds for the load on a crew. A small integer program chooses how many
batches of each task each unit runs.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from batchwright.plant.model import Mode, Plant, Unit
from batchwright.search.bounds.checkpoints import evenly
from batchwright.search.bounds.lead_times import Makers, Need, batches_for, disjoint, heads, needs
from batchwright.search.bounds.packing import at_once
from batchwright.search.bounds.recipes import RecipeGraph, output_offset, quantity
from batchwright.search.bounds.setups import least_toll
from batchwright.search.params import BOUNDS
from batchwright.solvers.program import Column, Program

_NOISE = 1e-4  # of a need: what is nearly enough is taken to be enough


class _Work(NamedTuple):
    """Batches of one mode that lie between a head and a tail."""

    mode: Mode
    head: int
    tail: int  # from the end of a batch
    runs: Column
    used: Column  # 1 if there are any


class _Machine(NamedTuple):
    """A unit or a resource, and the work that it serves."""

    rates: Mapping[_Work, float]  # what a batch takes of it in each period
    capacity: Sequence[float]  # by period
    setups: Mapping[_Work, int]  # periods


class MakespanBounds:
    """Bounds in periods, from the work that required orders and final stocks force."""

    def __init__(self, plant: Plant) -> None:
        graph = RecipeGraph(plant)
        self._plant, self._heads, self._needs = plant, heads(graph), needs(graph)

    def critical_path(self) -> int:
        """The longest chain of batches through the recipes, or the end of the last pin."""
        plant = self._plant
        ends = [pin.start + plant.units[pin.unit].modes[pin.task].duration for pin in plant.pins]
        ends += [
            min(self._heads[mode] + mode.duration + _tail(mode, need) for mode in makers)
            for makers, group in self._needs.items()
            for need in group
        ]
        return max([0, *ends])

    def load_relaxation(self, known: int) -> Program:
        """A program whose optimum is a bound, given the bound `known`.

        Calendars count up to `known`, and full capacity after it, so a higher `known` can raise it.
        """
        program = Program()
        program.constant = known
        excess = program.integer()
        program.charge([(excess, 1)], 1)
        work = [w for makers in disjoint(self._needs) for w in self._count(program, makers)]
        for machine in (*self._units(work), *self._resources(work)):
            total, peak = [0.0, *accumulate(machine.capacity)], max(machine.capacity)
            for head, tail in _windows(machine.rates, known):
                inside = [w for w in machine.rates if w.head >= head and w.tail >= tail]
                load = [(w.runs, machine.rates[w] * w.mode.duration) for w in inside]
                load.append((excess, -peak))
                room = total[known - tail] - total[head]
                program.at_most(load, room)
                if setups := {w.used: machine.setups[w] for w in inside if machine.setups.get(w)}:
                    # Each copy's first task may be set up before the head.
                    program.at_most([*load, *setups.items()], room + peak * max(setups.values()))
        return program

    def _count(self, program: Program, makers: Makers) -> list[_Work]:
        """Columns for the batches that meet a group's needs, in a few classes by tail."""
        group = self._needs[makers]
        tail_of = {need: min(_tail(mode, need) for mode in makers) for need in group}
        distinct = sorted(set(tail_of.values()), reverse=True)
        tails = sorted({*evenly(distinct, BOUNDS.tail_classes), distinct[-1]})
        work = []
        for mode in makers:
            most = max(batches_for(need, [mode]) for need in group)
            used = program.binary()
            for tail in tails:
                work.append(_Work(mode, self._heads[mode], tail, program.integer(0, most), used))
                program.at_most([(work[-1].runs, 1), (used, -most)], 0)
        for need in group:
            least = max(tail for tail in tails if tail <= tail_of[need])
            serving = [w for w in work if w.tail >= least]
            shares = [
                (w.runs, quantity(w.mode.outputs, need.material, w.mode.max_batch) / need.amount)
                for w in serving
            ]
            program.at_least([(count, min(share, 1)) for count, share in shares], 1 - _NOISE)
            program.at_least([(w.runs, 1) for w in serving], batches_for(need, makers))
        return work

    def _units(self, work: list[_Work]) -> Iterator[_Machine]:
        plant = self._plant
        on: defaultdict[str, list[_Work]] = defaultdict(list)
        for w in work:
            on[w.mode.unit].append(w)
        for name, assigned in on.items():
            unit = plant.units[name]
            capacity = [0 if period in unit.down else unit.count for period in range(plant.periods)]
            # `used` is shared by a mode's classes, so it speaks only for the widest.
            widest = {w.mode: w for w in reversed(assigned)}.values()
            setups = {w: _least_setup(plant, unit, w.mode.task) for w in widest}
            yield _Machine(dict.fromkeys(assigned, 1.0), capacity, setups)

    def _resources(self, work: list[_Work]) -> Iterator[_Machine]:
        """Each crew or utility, as it is and as rounded to the number of uses that fit at once."""
        rates: defaultdict[str, defaultdict[_Work, float]] = defaultdict(lambda: defaultdict(float))
        for w in work:
            for use in w.mode.uses:
                rates[use.resource][w] += use.amount + use.per_size * w.mode.min_batch
        for name, rate in rates.items():
            capacity = self._plant.resources[name].capacity
            if math.isinf(max(capacity)):
                continue
            yield _Machine(rate, capacity, {})
            for size in evenly(sorted(set(rate.values()) - {0}), BOUNDS.load_windows):
                rounded = {w: amount // size for w, amount in rate.items() if amount >= size}
                yield _Machine(rounded, [at_once(level, size) for level in capacity], {})


def _tail(mode: Mode, need: Need) -> int:
    """The periods that must follow the end of a batch that serves a need, waiting left out."""
    return max(need.tail + output_offset(mode, need.material) - mode.duration, 0)


def _windows(work: Collection[_Work], known: int) -> list[tuple[int, int]]:
    """Pairs of a head and a tail. They fit in `known`, so their rows hold even with no work."""
    starts = evenly(sorted({w.head for w in work}), BOUNDS.load_windows)
    ends = evenly(sorted({w.tail for w in work}), BOUNDS.load_windows)
    return [(head, tail) for head in starts for tail in ends if head + tail <= known]


def _least_setup(plant: Plant, unit: Unit, task: str) -> int:
    """The periods that any change to a task from another takes."""
    tolls = (least_toll(plant, unit, before, task) for before in unit.modes if before != task)
    return min((toll.periods for toll in tolls if toll), default=0)
