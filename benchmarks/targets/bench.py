"""What the tables share: the settings, the runs made so far, and the count of missed targets."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from benchmarks.plants import INSTANCES, PUBLIC
from benchmarks.runs import Goal, Run, timed_solve
from benchmarks.targets.markdown import figure, print_header, print_row, seconds

TIME_LIMIT = 60  # the product's default
MEMORY_LIMIT = 2000  # MB
PATIENCE = 2  # a run that is timed against a target goes on for this many times as long


@dataclass
class Bench:
    solver: str = "auto"
    only: Sequence[str] = ()  # patterns of the cases to run
    limit: float | None = None  # seconds, in place of any longer limit
    seeds: tuple[int, ...] = tuple(range(3000, 3200))  # of planted plants
    perturbed_seeds: int = 20
    shop_seeds: int = 10
    public: Path = PUBLIC
    log: Path | None = None  # every run's progress is appended to it
    met: int = 0
    missed: list[str] = field(default_factory=list)
    _runs: dict[str, Run] = field(default_factory=dict)

    def chosen(self, cases: Iterable[str]) -> list[str]:
        patterns = self.only or ("*",)
        return [case for case in cases if any(fnmatchcase(case, each) for each in patterns)]

    def solve(
        self,
        case: str,
        problem: Mapping[str, Any] | Path | None = None,
        *,
        time_limit: float = TIME_LIMIT,
        until: Goal | None = None,
        within: float | None = None,
        **options: Any,
    ) -> Run:
        """A run of a case, or an earlier one that answers the same question.

        Without `problem`, the case is a listed instance. `within` is the target for `until`.
        """
        options = {"solver": self.solver, **options}
        options["time_limit"] = time_limit = min(time_limit, self.limit or time_limit)
        key = json.dumps([case, options], sort_keys=True)
        run = self._runs.get(key)
        if run and (run.finished or (until is not None and run.time_to(until) is not None)):
            return run
        cut_off = PATIENCE * within if within and PATIENCE * within < time_limit else None
        source = problem or next(INSTANCES.glob(f"*/{case}.json"))
        run = self._runs[key] = timed_solve(source, until=until, cut_off=cut_off, **options)
        if self.log:
            self.log.parent.mkdir(parents=True, exist_ok=True)
            with self.log.open("a") as log:
                print(json.dumps({"case": case, "options": options, **asdict(run)}), file=log)
        return run

    def begin(self, title: str) -> None:
        print_header(title, "case", "target", "measured", "MB", "verdict")

    def judge(self, case: str, target: str, measured: str, met: bool, *runs: Run) -> None:
        """Prints a row. A run that broke or took too much memory misses any target."""
        memory = max((run.memory for run in runs), default=0)
        faults = [
            fault
            for fault, found in (
                ("the solve failed", any(run.status == "failed" for run in runs)),
                ("the checker rejected a schedule", any(run.rejected for run in runs)),
                ("too much memory", memory > MEMORY_LIMIT),
            )
            if found
        ]
        if met := met and not faults:
            self.met += 1
        else:
            self.missed.append(f"{case} ({target})")
        verdict = "met" if met else ": ".join(["**missed**", *faults])
        print_row(case, target, measured, f"{memory:,.0f}", verdict)

    def judge_time(self, case: str, target: str, run: Run, goal: Goal, within: float) -> None:
        """Prints a row for a goal that is to be met within some seconds."""
        took = run.time_to(goal)
        if took is None:
            measured = f"{figure(run.last.objective)} after {seconds(run.last.seconds)}"
        else:
            point = next(point for point in run.progress if point.seconds == took)
            measured = f"{figure(point.objective)} in {seconds(took)}"
        met = took is not None and took <= within
        self.judge(case, f"{target} within {within:g} s", measured, met, run)
