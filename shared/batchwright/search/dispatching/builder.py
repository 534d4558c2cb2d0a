"""Dispatching as a way to build a schedule."""

from __future__ import annotations

import math
import time
from functools import cached_property
from typing import NamedTuple

from batchwright.schedule import Schedule
from batchwright.search.construct.constructor import Constructor
from batchwright.search.dispatching.floor import Choice, Dispatch, Floor
from batchwright.search.dispatching.jobs import Job, jobs_of
from batchwright.search.following import follow

_QUICKEST = 0.5  # seconds of annealing
_HOT, _COLD = 0.18, 0.02  # of a batch's duration
_BETWEEN_LOOKS = 20  # moves, at the clock


class _Trial(NamedTuple):
    cost: float
    dispatch: Dispatch
    choices: list[Choice]

    @property
    def rank(self) -> tuple[int, int, float]:
        return self.dispatch.overrun, self.dispatch.makespan, self.cost


class Dispatching(Constructor):
    name = "dispatched batches"
    _best: _Trial | None = None

    @cached_property
    def _jobs(self) -> list[Job]:
        return jobs_of(self.context)

    def build(self, effort: int) -> Schedule | None:
        if not any(job.places for job in self._jobs):
            return None
        seconds = min(_QUICKEST * 3**effort, self.context.left / 2)
        # Whether the work fits at all turns on its broad order, which only a new start changes.
        fitted = self._best and not self._best.dispatch.overrun
        found = self._anneal(seconds if fitted else min(seconds, _QUICKEST))
        for _ in range(0 if fitted else int(seconds / _QUICKEST) - 1):
            if found.dispatch.overrun:
                found = min(found, self._anneal(_QUICKEST), key=lambda trial: trial.rank)
        if self._best and self.context.incumbent and found.rank[:2] >= self._best.rank[:2]:
            return None
        self._best = found
        late = max(found.dispatch.makespan - self.context.plant.periods, 0)
        starts = [(copy, mode.task, start) for copy, mode, start in found.dispatch.placed]
        return follow(self.context, starts, [(0, 0), (1 + effort + late, 1 + effort)], effort)

    def _anneal(self, seconds: float) -> _Trial:
        context, jobs = self.context, self._jobs
        floor, chance = Floor(context.plant, jobs), context.random.random
        durations = [job.places[0][1].duration for job in jobs if job.places]
        heat = _HOT * sum(durations) / len(durations)
        order = sorted(range(len(jobs)), key=lambda number: jobs[number].deadline + chance())
        best = current = _tried(floor, order, [Choice()] * len(jobs))
        spent = 0.0
        while spent < seconds and not self._is_enough(best.dispatch):
            context.pause_point()
            began = time.monotonic()
            temperature = heat * (_COLD / _HOT) ** (spent / seconds)
            for _ in range(_BETWEEN_LOOKS):
                tried = _tried(floor, *self._moved(current, floor.cramped))
                if tried.cost <= current.cost - temperature * math.log(1 - chance()):
                    current = tried
                best = min(best, tried, key=lambda trial: trial.rank)
            spent += time.monotonic() - began
        return best

    def _is_enough(self, dispatch: Dispatch) -> bool:
        plant = self.context.plant
        shortest = (
            plant.objective != "makespan" or dispatch.makespan * plant.step <= self.context.bound
        )
        return shortest and not dispatch.overrun

    def _moved(self, trial: _Trial, cramped: bool) -> tuple[list[int], list[Choice]]:
        random = self.context.random
        order, choices = trial.dispatch.order[:], trial.choices[:]
        at, kind = random.randrange(len(order)), random.random()
        to = random.randrange(len(order)) if kind < 0.5 else at + random.randint(-8, 8)
        to = min(max(to, 0), len(order) - 1)
        places, choice = self._jobs[order[at]].places, choices[order[at]]
        if cramped and places and random.random() < 0.3:
            step = random.choice((1, 2, random.randint(1, places[0][1].duration)))
            choices[order[at]] = choice._replace(
                delay=max(choice.delay + random.choice((step, -step)), 0)
            )
        elif len(places) > 1 and random.random() < 0.4:
            choices[order[at]] = choice._replace(place=random.choice((-1, *range(len(places)))))
        elif random.random() < 0.3:
            order[at], order[to] = order[to], order[at]
        else:
            order.insert(to, order.pop(at))
        return order, choices


def _tried(floor: Floor, order: list[int], choices: list[Choice]) -> _Trial:
    dispatch = floor.dispatch(order, choices)
    return _Trial(2 * dispatch.overrun + dispatch.makespan / 2 + dispatch.spread, dispatch, choices)
