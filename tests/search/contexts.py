"""A search context in the test's own process."""

import time

from batchwright.checker import replay
from batchwright.plant.build import build_plant
from batchwright.problem.reading import read_problem
from batchwright.search.context import SearchConfig, SearchContext
from tests.plants import reactor, task
from tests.random_plants import random_plant


class StrictContext(SearchContext):
    """Fails the test when a model gives a schedule that breaks a rule.

    Its clock moves on with each model and each look, so a search counts iterations, not seconds.
    """

    def __init__(self, document, solver="highs", seconds=600, seed=0):
        plant = build_plant(read_problem(document))
        super().__init__(
            SearchConfig(plant, solver, "flow", False, time.monotonic() + seconds, seed=seed)
        )
        self._ticks = 0

    def note_model(self, model, seconds):
        self._ticks += 50

    def clock(self):
        self._ticks += 1
        return self._ticks / 1000

    def reject(self, schedule, method):
        raise AssertionError(f"{method}: {replay(self.plant, schedule).violations}")


def longer_plant(seed, times=5, rules=()):
    """A random plant with room for several windows."""
    document = random_plant(seed, rules=rules)
    document["time"]["horizon"] *= times
    for number, order in enumerate(document.get("orders", [])):
        if "due" in order and number % 2:
            order["due"] *= times
    return document


def fine_grid():
    """Batches of many periods that may wait for long, so that a window is a very large model."""
    tasks = [task(f"Make{n}", "A", duration=80 + n, max_wait=2000) for n in range(20)]
    return reactor(time__horizon=3000, materials__1__price=1, tasks=tasks)
