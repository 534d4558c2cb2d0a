"""The process of one timed solve: a request on standard input, a line of JSON for each result."""

import json
import re
import sys
import threading
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import psutil

import batchwright
from benchmarks.runs import Goal, Point


def solve(request: dict[str, Any]) -> None:
    began, options = request["began"], request["options"]
    goal = Goal(*request["until"]) if request["until"] else None
    problem = _load(request["problem"], request["replan"])
    # Starting the process and reading the problem are part of the limit.
    options["time_limit"] = max(0.1, options["time_limit"] - (time.monotonic() - began))
    stop = threading.Event()
    if request["cut_off"]:
        timer = threading.Timer(began + request["cut_off"] - time.monotonic(), stop.set)
        timer.daemon = True
        timer.start()
    with closing(batchwright.stream(problem, stop=stop, **options)) as results:
        for result in results:
            batches = len(result.schedule.batches) if result.schedule else 0
            point = Point(
                time.monotonic() - began, result.objective, result.bound, result.gap, batches
            )
            met = goal is not None and goal.is_met(point, result.plant.maximises)
            # The solve's own reading of its searches may be older than an early stop.
            searches = max(result.solve.peak_memory or 0, _memory_of_children() if met else 0)
            report = {
                "point": point,
                "status": result.status,
                "maximises": result.plant.maximises,
                "memory": _own_peak_memory() + searches,
                "rejected": result.solve.rejected,
                "finished": result.stopped_by not in (None, "user"),
            }
            print(json.dumps(report), flush=True)
            if met:
                break


def _load(source: Any, replan: dict[str, Any] | None) -> batchwright.Problem:
    problem = batchwright.load(source)
    if replan is None:
        return problem
    # `batchwright.replan` does not stream, so this is what it does before it solves.
    from batchwright.formats.reading import load_result
    from batchwright.replanning import replan_problem

    old = load_result(Path(replan["result"]))
    return replan_problem(problem, old, replan["now"], replan["move_cost"])


def _own_peak_memory() -> float:
    """Not from `getrusage`, whose peak starts at that of the process that started this one."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def _memory_of_children() -> float:
    total = 0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += child.memory_full_info().pss
    return total / 1e6


if __name__ == "__main__":
    try:
        solve(json.load(sys.stdin))
    except (batchwright.ProblemError, batchwright.SolveError) as error:
        sys.exit(str(error))
