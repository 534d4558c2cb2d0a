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
from batchwright.solving.precision import fits_only_by_tolerance

_logger = logging.getLogger("batchwright")
_LOGGED_REJECTIONS = 3


class SolveState:
    """What a solve knows for certain. It replays every schedule before it keeps it."""

    def __init__(self, plant: Plant, began: float, log: Callable[[str], None] | None) -> None:
        self._plant, self._began, self._log = plant, began, log
        self.incumbent: Solution | None = None
        self.verdict: Verdict | None = None
        self.improved_at: float | None = None
        self.rejected = 0
        self._bounds = [-math.inf]  # rising, so that the last can be withdrawn
        # The first proof's bounds, where a second is needed. They count, short of ending the solve.
        self._tentative = [-math.inf]
        self._in_first_proof = False
        self._progress: list[tuple[float, float, float]] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def cost(self) -> float:
        return self.incumbent.cost if self.incumbent else math.inf

    @property
    def bound(self) -> float:
        if self.incumbent and self._closes(self._bounds[-1], self.cost):
            return self.cost
        if self._tentative[-1] > self._beaten_above:  # then its earlier bounds are in doubt too
            return self._bounds[-1]
        tentative = (bound for bound in reversed(self._tentative) if not self._is_final(bound))
        return max(self._bounds[-1], next(tentative))

    @property
    def confirmed_bound(self) -> float:
        """The bound without a first proof's, which is what a second has to improve on."""
        return min(self._bounds[-1], self.bound)

    @property
    def awaits_second_proof(self) -> bool:
        """Whether the first proof claims the optimum or infeasibility, or has been refuted."""
        return self._in_first_proof and self._is_final(self._tentative[-1])

    def begin_first_proof(self) -> None:
        self._in_first_proof = True

    def begin_second_proof(self) -> None:
        self._in_first_proof = False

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
        value, standing = self.objective_of, self.bound  # a higher bound was withdrawn
        return tuple(
            ProgressPoint(round(seconds, 3), value(cost), value(min(bound, standing)))
            for seconds, cost, bound in self._progress
        )

    def log(self, line: str) -> None:
        if self._log:
            self._log(f"{self.seconds:7.2f} s  {line}")

    def reject(self, method: str, reason: str) -> None:
        self.rejected += 1
        if self.rejected <= _LOGGED_REJECTIONS:
            if self.rejected == _LOGGED_REJECTIONS:
                reason += " Any more are only counted, in `solve.rejected`."
            _logger.error("The checker rejected a schedule from %s: %s", method, reason)
            self.log(f"the checker rejected a schedule from {method}: {reason}")

    def consider(self, schedule: Schedule, method: str, *, trusted: bool = True) -> bool:
        """Check a schedule, and keep it if it is the best. Only a `trusted` one must be valid."""
        # A search has held its schedule to the strict tolerance, as far as its solver could.
        tolerance = self._plant.widest_tolerance if trusted else self._plant.tolerance
        verdict = replay(self._plant, schedule, tolerance=tolerance)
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
        verdict = replay(self._plant, schedule, tolerance=self._plant.widest_tolerance)
        cost = cost_of(self._plant, verdict.objective)
        keeps_proof = self.status != "optimal" or self._closes(self._bounds[-1], cost)
        if verdict.valid and cost <= self.cost + self._tolerance(cost) / 1000 and keeps_proof:
            better = cost < self.cost - self._tolerance(cost)
            self.incumbent, self.verdict = Solution(schedule, cost), verdict
            self.log(f"schedule {verdict.objective:.10g}, from {method}")
            if better:
                self._record()

    def update_bound(self, bound: float, method: str) -> bool:
        bound = self._rounded(bound)
        bounds = self._tentative if self._in_first_proof else self._bounds
        if bound <= bounds[-1]:
            return False
        bounds.append(bound)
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
        highest = self._beaten_above
        if self._bounds[-1] <= highest:
            return False
        proven_twice = self._tentative[-1] > highest and self._bounds[-1] < math.inf
        if proven_twice and fits_only_by_tolerance(self._plant, self.incumbent.schedule):
            return False  # the proofs are about schedules that fit exactly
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

    @property
    def _beaten_above(self) -> float:
        return self.cost + 20 * self._tolerance(self.cost)

    def _is_final(self, bound: float) -> bool:
        return self._closes(bound, self.cost) if self.incumbent else bound == math.inf

    def _closes(self, bound: float, cost: float) -> bool:
        return bound >= cost - self._tolerance(cost) * 0.99

    def _tolerance(self, cost: float) -> float:
        return cost_tolerance(cost, self._plant.magnitudes.objective)
