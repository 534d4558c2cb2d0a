"""One timed solve, in a new process. The clock starts before the process does."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
OVERRUN = 30  # seconds past its limit after which a solve is killed


class Point(NamedTuple):
    """Where a solve stood at some time."""

    seconds: float
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    batches: int = 0


class Goal(NamedTuple):
    """A schedule, at least as good as `objective` and proven within `gap` if those are given."""

    objective: float | None = None
    gap: float | None = None

    def is_met(self, point: Point, maximises: bool) -> bool:
        if point.objective is None:
            return False
        if self.gap is not None and (point.gap is None or point.gap > self.gap):
            return False
        return self.objective is None or shortfall(point.objective, self.objective, maximises) == 0


def shortfall(objective: float, wanted: float, maximises: bool) -> float:
    """The share by which an objective is worse than wanted: 0 if it is as good, or all but."""
    share = (wanted - objective if maximises else objective - wanted) / (abs(wanted) or 1)
    return share if share > 1e-6 else 0


@dataclass(frozen=True)
class Run:
    status: str  # the result's, or "failed"
    progress: tuple[Point, ...]
    maximises: bool
    memory: float  # the peak in MB, of the caller and its searches together
    rejected: int  # schedules that the checker turned down
    finished: bool  # whether the solve ended by itself

    @property
    def last(self) -> Point:
        return self.progress[-1]

    def time_to(self, goal: Goal) -> float | None:
        return next((p.seconds for p in self.progress if goal.is_met(p, self.maximises)), None)


def timed_solve(
    problem: Mapping[str, Any] | Path,
    *,
    time_limit: float,
    until: Goal | None = None,
    cut_off: float | None = None,
    replan: Mapping[str, Any] | None = None,
    variables: Mapping[str, str] | None = None,
    **options: Any,
) -> Run:
    """Solves on this process's cores, and stops at `cut_off` seconds or once `until` is met.

    `replan` holds the arguments of `batchwright.replan`, and `variables` adds to the environment.
    """
    request = {
        "problem": str(problem) if isinstance(problem, Path) else problem,
        "options": {"threads": 1, "time_limit": time_limit, **options},
        "until": until,
        "cut_off": cut_off,
        "replan": replan,
        "began": (began := time.monotonic()),
    }
    with subprocess.Popen(
        [sys.executable, "-m", "benchmarks.solve_once"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        cwd=ROOT,
        # An installed package has its bytecode, so no solve should pay for compiling it anew.
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "", **(variables or {})},
    ) as process:
        try:
            output, _ = process.communicate(json.dumps(request), (cut_off or time_limit) + OVERRUN)
        except subprocess.TimeoutExpired:
            process.kill()
            output, _ = process.communicate()
    reports = [json.loads(line) for line in output.splitlines()]
    progress = [Point(*report["point"]) for report in reports]
    last = reports[-1] if reports else {}
    return Run(
        status="failed" if process.returncode else last.get("status", "unknown"),
        progress=tuple(progress or [Point(time.monotonic() - began)]),
        maximises=last.get("maximises", True),
        memory=max((report["memory"] for report in reports), default=0),
        rejected=last.get("rejected", 0),
        finished=last.get("finished", False),
    )
