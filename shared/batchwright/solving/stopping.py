"""When a solve stops, and why."""

from __future__ import annotations

import threading
import time

from batchwright.problem.options import Options
from batchwright.solving.state import SolveState

_LAST_WORDS = 0.3  # seconds past the limit, for a solver that stops in time to hand in its answer
_NEARLY_PROVEN = 1e-4
_PROOF = 1.0  # seconds: so small a gap often closes at once, and "optimal" is worth the wait


class Stopping:
    def __init__(self, options: Options, began: float, stop: threading.Event | None) -> None:
        self.until = began + options.time_limit
        self._options, self._stop = options, stop
        self._gap_reached_at: float | None = None

    def is_near(self, cost: float, bound: float) -> bool:
        return cost - bound <= max(self._options.gap, 1e-6) * max(abs(cost), 1.0)

    def has_cause(self, state: SolveState) -> bool:
        """Whether a solver that has stopped by itself had reason to."""
        near = state.gap <= max(self._options.gap, _NEARLY_PROVEN)
        nearly_over = time.monotonic() >= self.until - 1 - self._options.time_limit / 20
        return near or nearly_over or state.status == "infeasible"

    def reason(self, state: SolveState, *, working: bool) -> str | None:
        now, options = time.monotonic(), self._options
        if state.status in ("optimal", "infeasible"):
            return "proof"
        if self._stop and self._stop.is_set():
            return "user"
        out_of_time = now >= self.until + _LAST_WORDS or not working
        if state.gap <= (options.gap if working else max(options.gap, _NEARLY_PROVEN)):
            self._gap_reached_at = self._gap_reached_at or now
            wait = _PROOF if options.gap <= _NEARLY_PROVEN else 0.0
            if out_of_time or now >= self._gap_reached_at + wait:
                return "gap"
        if out_of_time:
            return "time_limit"
        if options.stall_limit and now - (state.improved_at or now) >= options.stall_limit:
            return "stall"
        return None
