"""When a solve stops, and why."""

from __future__ import annotations

import threading
import time

from batchwright.problem.options import Options
from batchwright.solving.params import STOPPING
from batchwright.solving.state import SolveState


class Stopping:
    """The stopping criteria: proof, the user, the gap, the time limit and the stall limit."""

    def __init__(self, options: Options, began: float, stop: threading.Event | None) -> None:
        self.until = began + options.time_limit
        self._options, self._stop = options, stop
        self._gap_reached_at: float | None = None

    def is_near(self, cost: float, bound: float) -> bool:
        return cost - bound <= max(self._options.gap, 1e-6) * max(abs(cost), 1.0)

    def has_cause(self, state: SolveState) -> bool:
        """Whether a solver that has stopped by itself had reason to."""
        near = state.gap <= max(self._options.gap, STOPPING.nearly_proven)
        nearly_over = time.monotonic() >= self.until - 1 - self._options.time_limit / 20
        return near or nearly_over or state.status == "infeasible"

    def reason(self, state: SolveState, *, working: bool) -> str | None:
        """The result's `stopped_by`, or None to go on. `working` is whether a search is left."""
        now, options = time.monotonic(), self._options
        if state.status in ("optimal", "infeasible"):
            return "proof"
        if self._stop and self._stop.is_set():
            return "user"
        out_of_time = now >= self.until + STOPPING.grace or not working
        if state.gap <= (options.gap if working else max(options.gap, STOPPING.nearly_proven)):
            self._gap_reached_at = self._gap_reached_at or now
            wait = STOPPING.proof_wait if options.gap <= STOPPING.nearly_proven else 0.0
            if out_of_time or now >= self._gap_reached_at + wait:
                return "gap"
        if out_of_time:
            return "time_limit"
        if options.stall_limit and now - (state.improved_at or now) >= options.stall_limit:
            return "stall"
        return None
