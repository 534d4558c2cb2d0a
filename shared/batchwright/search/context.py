"""What every part of a search shares: its configuration, the incumbent and the bound."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace
from random import Random
from typing import Any, NamedTuple

from batchwright.checker import replay
from batchwright.formulations.model import Model
from batchwright.plant.model import Plant
from batchwright.plant.tolerance import Tolerance
from batchwright.schedule import Schedule
from batchwright.solvers.request import TOLERANCE, Request


@dataclass(frozen=True)
class SearchConfig:
    """The plant and the settings of one search."""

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
    """A schedule that the checker accepts, with its cost."""

    schedule: Schedule
    cost: float


def cost_of(plant: Plant, objective: float) -> float:
    """The cost that stands for an objective value. The same call turns a cost back."""
    return -objective if plant.maximises else objective


def cost_tolerance(cost: float, magnitude: float = 1.0) -> float:
    """The difference below which two costs count as equal, in an objective of this magnitude."""
    return 1e-6 * max(magnitude, abs(cost))


class SearchContext:
    """The state of one search: the incumbent (the best solution so far), the bound and the clock.

    In a search process, a subclass also passes every update on to the solve.
    """

    def __init__(self, config: SearchConfig) -> None:
        self.config, self.plant = config, config.plant
        self.random = Random(config.seed)
        self.incumbent: Solution | None = None
        self.bound = -math.inf  # infinite once there is proof that no schedule exists

    @property
    def left(self) -> float:
        """Seconds until the time limit."""
        return self.config.until - time.monotonic()

    def clock(self) -> float:
        """A clock in seconds that stands still while this search is paused."""
        return time.monotonic()

    @property
    def cost(self) -> float:
        """The incumbent's cost, or infinity without one."""
        return self.incumbent.cost if self.incumbent else math.inf

    def request(self, seconds: float = math.inf, **settings: Any) -> Request:
        """A solver request for so many seconds, or for those that are left."""
        config = self.config
        return Request(
            config.solver, min(seconds, self.left), tolerance=config.tolerance, **settings
        )

    def negligible(self, periods: int) -> float:
        """A cost too small to search for: a thousandth of what so many periods are worth."""
        worth = next((abs(x) for x in (self.bound, self.cost) if math.isfinite(x)), 0.0)
        return worth * min(periods / self.plant.periods, 1) / 1000

    def for_plant(self, plant: Plant) -> SearchContext:
        """A context for a subproblem on another plant. Its solutions and bounds stay in it."""
        return _SubproblemContext(self, plant)

    def evaluate(self, schedule: Schedule, tolerance: Tolerance | None = None) -> Solution | None:
        """Check and price a schedule. None if it breaks a rule."""
        verdict = replay(self.plant, schedule, tolerance=tolerance)
        return Solution(schedule, cost_of(self.plant, verdict.objective)) if verdict.valid else None

    def update_incumbent(self, solution: Solution, method: str) -> bool:
        """Keep the solution if it beats the incumbent, and say whether it did."""
        same = cost_tolerance(solution.cost, self.plant.magnitudes.objective)
        better = solution.cost < self.cost - same / 10
        if better:
            self.incumbent = solution
        return better

    def replace_incumbent(self, solution: Solution, method: str) -> None:
        """Replace the incumbent by a preferable solution of the same cost."""
        self.incumbent = solution

    def update_bound(self, bound: float, method: str) -> bool:
        """Keep a bound on the whole problem if it is the best so far, and say whether it is."""
        better = bound > self.bound
        self.bound = max(self.bound, bound)
        return better

    def reject(self, schedule: Schedule, method: str) -> None:
        """Report that a model gave a schedule that breaks a rule, which is a bug."""

    def log(self, line: str) -> None:
        """Add a line to the solve's log."""

    def note_model(self, model: Model, seconds: float) -> None:
        """Report the size of a model, and how long it took to build."""

    def note_lazy_rows(self, count: int) -> None:
        """Report rows that were added on demand."""

    def pause_point(self) -> None:
        """Wait here if the time slicer has given the core to the prover."""


class _SubproblemContext(SearchContext):
    def __init__(self, main: SearchContext, plant: Plant) -> None:
        super().__init__(replace(main.config, plant=plant))
        self._main, self.random = main, main.random

    def negligible(self, periods: int) -> float:
        return self._main.negligible(periods)

    def note_model(self, model: Model, seconds: float) -> None:
        self._main.note_model(model, seconds)

    def clock(self) -> float:
        return self._main.clock()

    def pause_point(self) -> None:
        self._main.pause_point()
