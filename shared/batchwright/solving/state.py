"""The state of a solve: the checked incumbent, the best bound, and their history."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable

from batchwright.checker import Verdict, replay
from batchwright.plant.model import Plant
from batchwright.result import figures
from batchwright.result.model import ProgressPoint
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.context import Solution, cost_of, cost_tolerance
from batchwright.solving.params import RUN

_logger = logging.getLogger("batchwright")


class SolveState:
    """What a solve knows for certain. It replays every schedule before it keeps it."""

    def __init__(self, plant: Plant, began: float, log: Callable[[str], None] | None) -> None:
        self._plant, self._began, self._log = plant, began, log
        self.incumbent: Solution | None = None
        self.verdict: Verdict | None = None
        self.improved_at: float | None = None
        self.rejected = 0
        self._bounds = [-math.inf]  # rising, so that the last can be withdrawn
        self._progress: list[tuple[float, float, float]] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def cost(self) -> float:
        return self.incumbent.cost if self.incumbent else math.inf

    @property
    def bound(self) -> float:
        proven = self._bounds[-1]
        return self.cost if self.incumbent and _closes(proven, self.cost) else proven

    @property
    def gap(self) -> float:
        return (figures.gap(self.cost, self.bound) or 0.0) if self.incumbent else math.inf

    @property
    def status(self) -> str:
        if self.incumbent:
            return "optimal" if self.bound == self.cost else "feasible"
        return "infeasible" if self.bound == math.inf else "unknown"

    def objective_of(self, cost: float) -> float | None:
        return cost_of(self._plant, cost) + 0.0 if math.isfinite(cost) else None

    def progress(self) -> tuple[ProgressPoint, ...]:
        return tuple(
            ProgressPoint(round(seconds, 3), self.objective_of(cost), self.objective_of(bound))
            for seconds, cost, bound in self._progress
        )

    def log(self, line: str) -> None:
        if self._log:
            self._log(f"{self.seconds:7.2f} s  {line}")

    def reject(self, method: str, reason: str) -> None:
        self.rejected += 1
        _logger.error("The checker rejected a schedule from %s: %s", method, reason)
        self.log(f"the checker rejected a schedule from {method}: {reason}")

    def consider(self, schedule: Schedule, method: str, *, trusted: bool = True) -> bool:
        """Check a schedule, and keep it if it is the best. Only a `trusted` one must be valid."""
        verdict = replay(self._plant, schedule)
        if not verdict.valid and trusted:
            self.reject(method, verdict.violations[0].message)
        cost = cost_of(self._plant, verdict.objective)
        if not verdict.valid or cost >= self.cost:
            return False
        self.incumbent, self.verdict, self.improved_at = (
            Solution(schedule, cost),
            verdict,
            time.monotonic(),
        )
        self.log(f"schedule {verdict.objective:.10g}, from {method}")
        self._record()
        return True

    def swap_for_equal(self, schedule: Schedule, method: str) -> None:
        """Replace the incumbent by a valid schedule that is no worse but for rounding."""
        verdict = replay(self._plant, schedule)
        cost = cost_of(self._plant, verdict.objective)
        keeps_proof = self.status != "optimal" or _closes(self._bounds[-1], cost)
        if verdict.valid and cost <= self.cost + cost_tolerance(cost) / 1000 and keeps_proof:
            better = cost < self.cost - cost_tolerance(cost)
            self.incumbent, self.verdict = Solution(schedule, cost), verdict
            self.log(f"schedule {verdict.objective:.10g}, from {method}")
            if better:
                self._record()

    def update_bound(self, bound: float, method: str) -> bool:
        bound = self._rounded(bound)
        if bound <= self._bounds[-1]:
            return False
        self._bounds.append(bound)
        value = self.objective_of(bound)
        self.log(
            f"{'no schedule exists' if value is None else f'bound {value:.10g}'}, from {method}"
        )
        self._record()
        return True

    def withdraw_beaten_bounds(self) -> bool:
        """Drop the bounds that the incumbent beats, and say whether there were any.

        A solver's presolve has been seen to cut off the optimum.
        """
        if not self.incumbent:
            return False
        highest = self.cost + 20 * cost_tolerance(self.cost)
        if self._bounds[-1] <= highest:
            return False
        _logger.error("A checked schedule beats the solver's bound, which is withdrawn")
        self.log("a checked schedule beats the solver's bound, which is withdrawn")
        self._bounds = [bound for bound in self._bounds if bound <= highest]
        self._progress = [(*point[:2], min(point[2], self.bound)) for point in self._progress]
        return True

    def _rounded(self, bound: float) -> float:
        """The bound, raised to the next value that the objective can take."""
        objective_step = scale.objective_step(self._plant)
        if not objective_step or not math.isfinite(bound):
            return bound
        return math.ceil(bound / objective_step - 1e-3) * objective_step

    def _record(self) -> None:
        if len(self._progress) >= RUN.progress_points:
            self._progress = self._progress[::2]
        self._progress.append((self.seconds, self.cost, self.bound))


def _closes(bound: float, cost: float) -> bool:
    return bound >= cost - cost_tolerance(cost) * 0.99
