"""One timed solve, in a process of its own that has one core. Start-up is part of the time."""

import json
import os
import resource
import subprocess
import sys
import threading
import time
from queue import SimpleQueue
from typing import NamedTuple


class Run(NamedTuple):
    status: str  # or "refused", or "failed"
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = 0.0
    memory: float = 0.0  # MB, of the searches and the caller together
    first_made: float | None = None  # seconds to a schedule that makes something
    first_profit: float | None = None
    rejected: int = 0


class Cores:
    def __init__(self, cores):
        self.count, self._free = len(cores), SimpleQueue()
        for core in cores:
            self._free.put(core)

    def solve(self, document, *, enough=None, **options):
        """It stops early once the objective is as good as `enough`."""
        request = {"document": document, "enough": enough, "options": {"threads": 1, **options}}
        core = self._free.get()
        try:
            command = [sys.executable, "-m", "benchmarks.runs", str(core)]
            done = subprocess.run(
                command, input=json.dumps(request), stdout=subprocess.PIPE, text=True, check=True
            )
        finally:
            self._free.put(core)
        return Run(*json.loads(done.stdout))


def _solve(document, enough, options):
    from batchwright import solving
    from batchwright.problem.errors import ProblemError
    from batchwright.problem.reading import read_problem, with_options

    began, stop, firsts = time.monotonic(), threading.Event(), {}
    problem = with_options(read_problem(document), **options)
    try:
        for result in solving.stream(problem, stop=stop):
            if result.schedule is None:
                continue
            if result.verdict.totals.production > 0:
                firsts.setdefault("first_made", time.monotonic() - began)
            if result.objective > 0:
                firsts.setdefault("first_profit", time.monotonic() - began)
            sign = 1 if result.plant.maximises else -1
            if enough is not None and sign * (result.objective - enough) >= -1e-6 * abs(enough):
                stop.set()
    except ProblemError:
        return Run("refused")
    except solving.SolveError:
        return Run("failed", seconds=time.monotonic() - began)
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    figures = result.status, result.objective, result.bound, result.gap, time.monotonic() - began
    memory = own + (result.solve.peak_memory or 0)
    return Run(*figures, memory, rejected=result.solve.rejected, **firsts)


if __name__ == "__main__":
    os.sched_setaffinity(0, {int(sys.argv[1])})
    json.dump(_solve(**json.load(sys.stdin)), sys.stdout)
