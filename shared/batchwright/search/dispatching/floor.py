"""Dispatch jobs in a given order, each as early as stock, storage, units and crews allow."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import NamedTuple

from batchwright.plant.model import Mode, Plant
from batchwright.search.dispatching.jobs import Job
from batchwright.search.sequences import Copy

_NOISE = 1e-6


class Choice(NamedTuple):
    place: int = -1  # or wherever the job would end first
    delay: int = 0  # so that its output comes just when it is drawn


class Dispatch(NamedTuple):
    order: list[int]  # as it went: a job waits for its turn until it can be fed
    placed: list[tuple[Copy, Mode, int]]  # the batches, with their starts
    overrun: int  # periods past deadlines, or with a store too full, and a few for each rule broken
    makespan: int
    spread: float  # how late the units finish, on the whole


class Floor:
    def __init__(self, plant: Plant, jobs: list[Job]) -> None:
        self._plant, self._jobs = plant, jobs
        made = {material for job in jobs for material, _, _ in job.gives}
        taken = {material for job in jobs for material, _, _ in job.takes}
        # By material: running totals of what has come or gone, and by when each was reached.
        self._supplied: dict[str, tuple[list[float], list[int]]] = {}
        self._room: dict[str, float] = {}
        for name in taken:
            material = plant.materials[name]
            totals, times = [material.initial - material.minimum], [0]
            for point, amount in sorted(material.receipts.items()):
                totals.append(totals[-1] + amount)
                times.append(point)
            self._supplied[name] = totals, times
            if name in made and math.isfinite(material.capacity):
                self._room[name] = material.capacity + plant.tank_room[name] - material.minimum
        self._least_draw = {
            name: min(
                amount for job in jobs for material, amount, _ in job.takes if material == name
            )
            for name in self._room
        }
        self.cramped = bool(self._room)
        self._washes = {
            name: {
                pair: min(
                    (way.duration for way in change.cleanings),
                    default=None if not change.quality else 0,
                )
                for pair, change in unit.changes.items()
            }
            for name, unit in plant.units.items()
        }
        limited = (r for r in plant.resources.values() if math.isfinite(max(r.capacity)))
        self._capacity = {
            r.name: [*r.capacity, *[max(r.capacity)] * plant.periods] for r in limited
        }

    def dispatch(self, order: list[int], choices: list[Choice]) -> Dispatch:
        self._come = {
            name: (totals[:], times[:]) for name, (totals, times) in self._supplied.items()
        }
        self._gone = {name: ([0.0], [0]) for name in self._supplied}
        self._spare = {name: capacity[:] for name, capacity in self._capacity.items()}
        self._last: dict[Copy, tuple[int, str]] = {}
        self._placed: list[tuple[Copy, Mode, int]] = []
        self._overrun = 0
        waiting, done = order[::-1], []
        while waiting:
            number = self._next(waiting)
            self._run(self._jobs[number], choices[number])
            done.append(number)
        ends = [end for end, _ in self._last.values()] or [0]
        spread = math.sqrt(sum([end * end for end in ends]) / len(ends))
        return Dispatch(done, self._placed, self._overrun, max(ends), spread)

    def _next(self, waiting: list[int]) -> int:
        """The first that can be fed and has room. Failing that, the first that can be fed."""
        come, gone, room = self._come, self._gone, self._room
        fed = None
        for index in range(len(waiting) - 1, -1, -1):
            job = self._jobs[waiting[index]]
            for material, amount, _ in job.takes:
                if gone[material][0][-1] + amount > come[material][0][-1] + _NOISE:
                    break
            else:
                for material, amount, _ in job.gives if room else ():
                    if material in room and self._must_wait(material, amount):
                        fed = index if fed is None else fed
                        break
                else:
                    return waiting.pop(index)
        self._overrun += 0 if fed is not None else 5
        return waiting.pop(-1 if fed is None else fed)

    def _must_wait(self, material: str, amount: float) -> bool:
        """Whether there is no room for so much, and a draw could make some."""
        stock = self._come[material][0][-1] - self._gone[material][0][-1]
        return (
            stock + amount > self._room[material] + _NOISE
            and stock + _NOISE > self._least_draw[material]
        )

    def _run(self, job: Job, choice: Choice) -> None:
        come, gone = self._come, self._gone
        ready, ends_from = job.release, 0
        for material, amount, after in job.takes:
            totals, times = come[material]
            fed = times[
                min(bisect_left(totals, gone[material][0][-1] + amount - _NOISE), len(times) - 1)
            ]
            ready = max(ready, fed - after)
        for material, amount, at in job.gives:
            if material in self._room:
                totals, times = gone[material]
                needed = come[material][0][-1] + amount - self._room[material] - _NOISE
                freed = times[min(bisect_left(totals, needed), len(times) - 1)]
                if at is None:
                    ends_from = max(ends_from, freed)
                else:
                    ready = max(ready, freed - at)
        start = end = ready
        if job.places:
            start, end = self._place(job, choice, ready, ends_from)
        for material, amount, after in job.takes:
            totals, times = gone[material]
            if come[material][0][-1] - totals[-1] > self._room.get(material, math.inf) + _NOISE:
                self._overrun += max(start + after - come[material][1][-1], 0)
            totals.append(totals[-1] + amount)
            times.append(max(times[-1], start + after))
        for material, amount, at in job.gives:
            if material in come:
                totals, times = come[material]
                totals.append(totals[-1] + amount)
                times.append(max(times[-1], end if at is None else start + at))
        if end > job.deadline:
            self._overrun += end - job.deadline

    def _place(self, job: Job, choice: Choice, ready: int, ends_from: int) -> tuple[int, int]:
        best = None
        for copy, mode in job.places if choice.place < 0 else [job.places[choice.place]]:
            unit = self._plant.units[copy[0]]
            free, before = self._last.get(copy) or (0, unit.last_task)
            wash = self._washes[copy[0]].get((before, mode.task), 0) if before else 0
            start = max(ready, ends_from - mode.duration, free + (wash or 0)) + choice.delay
            if unit.down or mode.uses:
                start = self._clear(mode, job.size, start)
            option = (wash is None, start + mode.duration, start, copy, mode)
            if best is None or option[:2] < best[:2]:
                best = option
        assert best
        forbidden, end, start, copy, mode = best
        self._overrun += 5 * forbidden
        self._last[copy] = end, mode.task
        self._placed.append((copy, mode, start))
        for use in mode.uses:
            if spare := self._spare.get(use.resource):
                load = use.amount + use.per_size * job.size
                spare[start:end] = [left - load for left in spare[start:end]]
        return start, end

    def _clear(self, mode: Mode, size: float, start: int) -> int:
        """The first start from this one that misses downtime and finds its crews."""
        down = self._plant.units[mode.unit].down
        needs = [
            (self._spare[use.resource], use.amount + use.per_size * size - _NOISE)
            for use in mode.uses
            if use.resource in self._spare
        ]
        period = start
        while period < min(start + mode.duration, 2 * self._plant.periods):
            if period in down or any(spare[period] < load for spare, load in needs):
                start = period + 1
            period += 1
        return start
