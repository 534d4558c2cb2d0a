"""What a search knows of the solve, and where it hands in what it finds."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace
from random import Random
from typing import Any, NamedTuple

from batchwright.checker import replay
from batchwright.formulations.decisions import Decisions
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.solvers.request import TOLERANCE, Request


@dataclass(frozen=True)
class SearchConfig:
    plant: Plant
    solver: str
    framework: str
    lazy: bool
    until: float  # on the monotonic clock, which a machine's processes share
    gap: float = 0.0
    tolerance: float = TOLERANCE
    threads: int = 1
    seed: int = 0
    rank: int = 0  # among the searches that improve side by side
    memory: float = math.inf  # MB for the whole model
    presolve: bool = True
    verbose: bool = False


class Solution(NamedTuple):
    schedule: Schedule
    cost: float


def cost_of(plant: Plant, objective: float) -> float:
    """It turns a cost back into the objective too."""
    return -objective if plant.maximises else objective


def cost_tolerance(cost: float) -> float:
    """Two costs that differ by less are the same."""
    return 1e-6 * max(1.0, abs(cost))


class SearchContext:
    """By itself it only keeps the best. A solve's process also passes everything on."""

    def __init__(self, config: SearchConfig) -> None:
        self.config, self.plant = config, config.plant
        self.random = Random(config.seed)
        self.incumbent: Solution | None = None
        self.bound = -math.inf  # infinite once there is proof that no schedule exists

    @property
    def left(self) -> float:
        return self.config.until - time.monotonic()

    def clock(self) -> float:
        """Seconds, which stand still while this search rests."""
        return time.monotonic()

    @property
    def cost(self) -> float:
        return self.incumbent.cost if self.incumbent else math.inf

    def request(self, seconds: float = math.inf, **settings: Any) -> Request:
        """For a solve of so many seconds, or of those that are left."""
        config = self.config
        return Request(
            config.solver, min(seconds, self.left), tolerance=config.tolerance, **settings
        )

    def negligible(self, periods: int) -> float:
        """A thousandth of what so many periods are worth."""
        worth = next((abs(x) for x in (self.bound, self.cost) if math.isfinite(x)), 0.0)
        return worth * min(periods / self.plant.periods, 1) / 1000

    def for_plant(self, plant: Plant) -> SearchContext:
        """For a question on the side. Nothing that it is offered goes further."""
        return _SubproblemContext(self, plant)

    def evaluate(self, schedule: Schedule) -> Solution | None:
        """None if it breaks a rule."""
        verdict = replay(self.plant, schedule)
        return Solution(schedule, cost_of(self.plant, verdict.objective)) if verdict.valid else None

    def update_incumbent(self, solution: Solution, method: str) -> bool:
        """Whether it is the best so far."""
        better = solution.cost < self.cost - cost_tolerance(solution.cost) / 10
        if better:
            self.incumbent = solution
        return better

    def replace_incumbent(self, solution: Solution, method: str) -> None:
        """One to prefer to the best, though it is worth no more."""
        self.incumbent = solution

    def update_bound(self, bound: float, method: str) -> bool:
        """`bound` must hold for the whole problem. Whether it is the best so far."""
        better = bound > self.bound
        self.bound = max(self.bound, bound)
        return better

    def reject(self, schedule: Schedule, method: str) -> None:
        """A model gave a schedule that breaks a rule, which is a fault of ours."""

    def note_model(self, decisions: Decisions, seconds: float) -> None:
        """The size of a model, and how long it took to build."""

    def note_lazy_rows(self, count: int) -> None:
        """Rows that were added on demand."""

    def pause_point(self) -> None:
        """A good moment to let another search have the core."""


class _SubproblemContext(SearchContext):
    def __init__(self, main: SearchContext, plant: Plant) -> None:
        super().__init__(replace(main.config, plant=plant))
        self._main, self.random = main, main.random

    def negligible(self, periods: int) -> float:
        return self._main.negligible(periods)

    def note_model(self, decisions: Decisions, seconds: float) -> None:
        self._main.note_model(decisions, seconds)

    def clock(self) -> float:
        return self._main.clock()

    def pause_point(self) -> None:
        self._main.pause_point()
