"""The destroy operators of LNS, which choose the part of a schedule to solve again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from random import Random

from batchwright.formulations.model import Breach
from batchwright.formulations.sequences import Copy, copies_of
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.lns.neighbourhood import Neighbourhood, time_window
from batchwright.search.params import LNS

SIZES, SHIFTS = "resized batches", "shifted batches"


class DestroyOperators:
    """Each operator takes a schedule and a size, and frees about that many starts."""

    def __init__(self, plant: Plant, random: Random) -> None:
        self._plant, self._random = plant, random
        self._copies = [copy for copy in copies_of(plant) if plant.units[copy[0]].modes]
        self._chains = _chains(plant)
        self._longest = scale.longest_batch(plant)
        self._place, self._fresh = random.random(), True
        self.unfinished = False  # whether the schedule still falls short of what is required

    def by_name(self) -> dict[str, Callable[[Schedule, int], Neighbourhood]]:
        """The operators that apply to the plant, by their names in the log."""
        operators: dict[str, Callable[[Schedule, int], Neighbourhood]] = {
            "a span of time": self._span,
            SHIFTS: self._shifts,
            SIZES: self._sizes,
        }
        if len(self._plant.modes) > len(self._plant.units):
            operators["reordered batches"] = self._reorder
        if len(self._copies) > 2:
            operators["some units"] = self._units
        if len(self._chains) > 2:
            operators["some products"] = self._products
        return operators

    def _span(self, schedule: Schedule, size: int) -> Neighbourhood:
        length = max(size // scale.starts_per_period(self._plant), 2)
        return time_window(self._plant, *self._somewhere(schedule, length))

    def _shifts(self, schedule: Schedule, size: int) -> Neighbourhood:
        """Each task may run near where it runs now."""
        reach = self._random.randint(1, self._longest + 1)
        busy = max(len(schedule.batches), 1) / self._extent(schedule)
        density = min(
            busy * (2 * reach + 1), scale.starts_per_period(self._plant), 2 * len(self._copies)
        )
        neighbourhood = Neighbourhood(
            *self._somewhere(schedule, max(int(size / density), 4 * reach))
        )
        self._loosen(neighbourhood, schedule, reach)
        if not neighbourhood.size and schedule.batches:  # a night or a weekend
            length = neighbourhood.last - neighbourhood.first
            middle = self._random.choice(schedule.batches).start
            neighbourhood = Neighbourhood(*self._around(schedule, middle, length))
            self._loosen(neighbourhood, schedule, reach)
        return neighbourhood

    def _sizes(self, schedule: Schedule, size: int) -> Neighbourhood:
        """Over a long span, each batch may only change its size or go."""
        busy = max(len(schedule.batches), 1) / self._extent(schedule)
        return self.in_place(schedule, *self._somewhere(schedule, int(3 * size / busy) + 1))

    def in_place(self, schedule: Schedule, first: int, last: int) -> Neighbourhood:
        """Each batch of a span may change its size or go."""
        neighbourhood = Neighbourhood(first, last, waits=0)
        self._loosen(neighbourhood, schedule, 0)
        return neighbourhood

    def _units(self, schedule: Schedule, size: int) -> Neighbourhood:
        """One unit, with some that share its tasks or materials."""
        plant = self._plant
        first = self._random.choice(self._copies)
        chains = [c for c in self._chains if not c.isdisjoint(plant.units[first[0]].modes)]
        related = set[str]().union(*chains)

        def kinship(copy: Copy) -> float:
            tasks = plant.units[copy[0]].modes.keys()
            shared = len(tasks & plant.units[first[0]].modes.keys()) + len(tasks & related) / 2
            return (shared + 0.5) * self._random.random()

        others = sorted((copy for copy in self._copies if copy != first), key=kinship, reverse=True)
        chosen = [first, *others[: self._random.randint(1, max(1, len(self._copies) // 3))]]
        starts = sum(len(plant.units[name].modes) for name, _ in chosen)
        length = max(size // starts, 2 * self._longest)
        return time_window(plant, *self._somewhere(schedule, length), chosen)

    def _reorder(self, schedule: Schedule, size: int) -> Neighbourhood:
        """The tasks that run in a span may go anywhere in it, chain by chain up to the size.

        Where each unit could run dozens of tasks, a span with all of them is too short to help.
        """
        random = self._random
        length = int(self._longest * random.uniform(*LNS.reorder_batches))
        neighbourhood = Neighbourhood(*self._somewhere(schedule, length))
        first, last = neighbourhood.first, neighbourhood.last
        inside = [batch for batch in schedule.batches if first <= batch.start < last]
        if not inside:
            return self._span(schedule, size)
        # Batches that follow each other on one unit are the likeliest to gain by an exchange.
        centre = random.choice(inside)
        inside.sort(key=lambda b: (b[:2] != centre[:2], abs(b.start - centre.start)))
        self._loosen(neighbourhood, schedule, 0)
        for seed in inside:
            chain = set[str]().union(*(chain for chain in self._chains if seed.task in chain))
            for batch in inside:
                if batch.task in chain:
                    neighbourhood.open((batch.unit, batch.copy), batch.task, first, last)
            if seed.task in self._plant.units[centre.unit].modes:
                neighbourhood.open((centre.unit, centre.copy), seed.task, first, last)
            if seed.task != centre.task and neighbourhood.size >= size:
                break
        return neighbourhood

    def _products(self, schedule: Schedule, size: int) -> Neighbourhood:
        """Some chains of tasks may go anywhere in a span, and the others give way a little."""
        plant, random = self._plant, self._random
        count = random.randint(2, max(3, len(self._chains) // 4))
        span = self._somewhere(schedule, 6 * self._longest)
        nearby = {batch.task for batch in schedule.batches if span[0] <= batch.start < span[1]}
        chains = sorted(self._chains, key=lambda c: random.random() * (1 if c & nearby else 3))
        tasks = set[str]().union(*chains[:count])
        opened = [
            (c, task) for c in self._copies for task in plant.units[c[0]].modes if task in tasks
        ]
        reach = random.choice((0, 0, 1))
        length = max(size // (len(opened) + reach * len(self._copies)), 3 * self._longest)
        neighbourhood = Neighbourhood(*self._around(schedule, sum(span) // 2, length))
        for copy, task in opened:
            neighbourhood.open(copy, task, neighbourhood.first, neighbourhood.last)
        if reach:
            self._loosen(neighbourhood, schedule, reach)
        return neighbourhood

    def about(self, fault: Breach, schedule: Schedule, size: int) -> Neighbourhood:
        """The tasks that lead to a material, or on from it, may go anywhere near its fault."""
        plant, random = self._plant, self._random
        material = plant.materials[fault.material]
        tasks = _tasks_near(plant, material.name, random.randint(1, 3))
        opened = [
            (c, task) for c in self._copies for task in plant.units[c[0]].modes if task in tasks
        ]
        reach = random.choice((0, 1, 2))
        length = max(size // max(len(opened), 1), 3 * self._longest)
        # What spoils was made a shelf life before, and what is lacking at any time before.
        back = random.choice((0, 0, material.shelf_life or 0, random.randint(0, 2 * length)))
        if fault.point == plant.periods and random.random() < 0.5:
            back = random.randrange(plant.periods)
        neighbourhood = Neighbourhood(*self._around(schedule, fault.point - back, length))
        for copy, task in opened:
            neighbourhood.open(copy, task, neighbourhood.first, neighbourhood.last)
        self._loosen(neighbourhood, schedule, reach)
        return neighbourhood

    def _loosen(self, neighbourhood: Neighbourhood, schedule: Schedule, reach: int) -> None:
        for batch in schedule.batches:
            if neighbourhood.first <= batch.start < neighbourhood.last:
                copy = batch.unit, batch.copy
                neighbourhood.open(copy, batch.task, batch.start - reach, batch.start + reach + 1)

    def _extent(self, schedule: Schedule) -> int:
        """The last point worth changing. Work past the makespan would only lengthen it."""
        if self._plant.weights.makespan and schedule.batches and not self.unfinished:
            return max(1, *(batch.end for batch in schedule.batches))
        return self._plant.periods

    def _somewhere(self, schedule: Schedule, length: int) -> tuple[int, int]:
        """The next span to search. Golden-ratio steps cover the horizon evenly."""
        first, last = self._plant.frozen_until, self._extent(schedule)
        self._place = (self._place + 0.618034) % 1
        middle = first + int(self._place * (last - first))
        if self._fresh or self._random.random() < LNS.end_probability:
            middle = last if self._fresh else self._random.choice((first, last, last))
        self._fresh = False
        return self._around(schedule, middle, length)

    def _around(self, schedule: Schedule, middle: int, length: int) -> tuple[int, int]:
        earliest, extent = self._plant.frozen_until, self._extent(schedule)
        first = max(min(middle - length // 2, extent - length), min(earliest, extent - 1), 0)
        return first, min(first + length, extent)


def _tasks_near(plant: Plant, material: str, stages: int) -> set[str]:
    """The tasks within so many stages upstream of a material, or downstream."""
    tasks: set[str] = set()
    upstream, downstream = {material}, {material}
    for _ in range(stages):
        makers = [m for m in plant.modes if any(f.material in upstream for f in m.outputs)]
        takers = [m for m in plant.modes if any(f.material in downstream for f in m.inputs)]
        tasks |= {mode.task for mode in (*makers, *takers)}
        upstream = {flow.material for mode in makers for flow in mode.inputs}
        downstream = {flow.material for mode in takers for flow in mode.outputs}
    return tasks


def _chains(plant: Plant) -> list[set[str]]:
    """Tasks that hand material to each other. If that joins nearly all, each task and its own."""
    makers, takers = defaultdict(set), defaultdict(set)
    for mode in plant.modes:
        for flow in mode.outputs:
            makers[flow.material].add(mode.task)
        for flow in mode.inputs:
            takers[flow.material].add(mode.task)
    tasks = list(dict.fromkeys(mode.task for mode in plant.modes))
    near = {task: {task} for task in tasks}
    joined = dict(near)
    for material, making in makers.items():
        linked = making | takers[material]
        merged = set[str]().union(*(joined[task] for task in linked))
        joined.update(dict.fromkeys(merged, merged))
        near.update({task: near[task] | linked for task in linked})
    chains = list({id(chain): chain for chain in joined.values()}.values())
    return chains if len(chains) > 2 else list(near.values())
