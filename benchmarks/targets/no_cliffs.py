"""Plants of random shape, against the schedules that were planted in them."""

import math
import statistics
from collections import defaultdict
from typing import NamedTuple

from benchmarks.planted import PERTURBATIONS, Planted, perturbed, planted
from benchmarks.runs import Goal, Run, shortfall
from benchmarks.targets.bench import Bench
from benchmarks.targets.markdown import figure, percent, print_header, print_row, seconds

LIMIT = 10  # seconds
SHARE_AS_GOOD = 0.95
WORST_SHOWN = 10
COLUMNS = "seed", "shape", "planted", "found", "in", "MB", "verdict"


class Outcome(NamedTuple):
    name: str
    case: Planted
    run: Run

    @property
    def took(self) -> float | None:
        """Seconds to a schedule as good as the planted one."""
        return self.run.time_to(Goal(self.case.objective))

    @property
    def shortfall(self) -> float:
        found = self.run.last.objective
        if found is None:
            return math.inf
        return shortfall(found, self.case.objective, self.run.maximises)

    def print(self) -> None:
        last = self.run.last
        if self.took is not None:
            verdict = "met"
        elif last.objective is None:
            verdict = f"**missed**: no schedule, {self.run.status}"
        else:
            verdict = f"**missed** by {percent(self.shortfall)}, with {last.batches} batches"
        verdict += f", {self.run.rejected} rejected" if self.run.rejected else ""
        values = figure(self.case.objective), figure(last.objective)
        effort = seconds(self.took or last.seconds), f"{self.run.memory:,.0f}"
        print_row(self.name, self.case.description, *values, *effort, verdict)


def sweep(bench: Bench) -> None:
    print_header(f"No cliffs, in {bench.limit or LIMIT:g} s", *COLUMNS)
    outcomes = [_solve(bench, str(seed), planted(seed)) for seed in bench.seeds]
    _print_kinds(outcomes)
    if missed := [outcome for outcome in outcomes if outcome.took is None]:
        print_header("No cliffs: the worst seeds", *COLUMNS)
        for outcome in sorted(missed, key=lambda outcome: -outcome.shortfall)[:WORST_SHOWN]:
            outcome.print()
    bench.begin("No cliffs: in all")
    count, runs = len(outcomes), [outcome.run for outcome in outcomes]
    scheduled, good = sum(run.last.objective is not None for run in runs), count - len(missed)
    case = f"{count} plants"
    bench.judge(case, "all have a schedule", str(scheduled), scheduled == count, *runs)
    target = f"{SHARE_AS_GOOD * 100:g} % as good as planted"
    measured = f"{good}, in a median of {_median(outcomes)}"
    bench.judge(case, target, measured, good >= SHARE_AS_GOOD * count, *runs)


def perturbations(bench: Bench) -> None:
    print_header("One more pin, stop or firm order", *COLUMNS)
    plain, changed = [], defaultdict(list)
    for seed in bench.seeds[: bench.perturbed_seeds]:
        plain.append(_solve(bench, str(seed), planted(seed)))
        for kind in PERTURBATIONS:
            changed[kind].append(_solve(bench, f"{seed} + {kind}", perturbed(seed, kind)))
    bench.begin("One more pin, stop or firm order: in all")
    for kind, outcomes in changed.items():
        lost = [
            before.name
            for before, after in zip(plain, outcomes, strict=True)
            if (before.took and not after.took) or before.shortfall < after.shortfall == math.inf
        ]
        measured = (
            f"{_good(outcomes)} as good as planted, in a median of {_median(outcomes)}; without it "
            f"{_good(plain)} in {_median(plain)}; lost: {', '.join(lost) or 'none'}"
        )
        runs = (outcome.run for outcome in outcomes)
        met = _good(plain) > 0 and not lost
        bench.judge(f"{len(plain)} plants + {kind}", "none is lost", measured, met, *runs)


def _solve(bench: Bench, name: str, case: Planted) -> Outcome:
    goal, limit = Goal(case.objective), bench.limit or LIMIT
    run = bench.solve(f"planted {name}", case.problem, until=goal, time_limit=limit)
    outcome = Outcome(name, case, run)
    outcome.print()
    return outcome


def _print_kinds(outcomes: list[Outcome]) -> None:
    groups = defaultdict(list)
    for outcome in outcomes:
        for kind in outcome.case.kinds:
            groups[kind].append(outcome)
    columns = "kind", "plants", "no schedule", "as good as planted", "median time"
    print_header("No cliffs: by kind, the worst first", *columns)
    for kind, group in sorted(groups.items(), key=lambda item: _good(item[1]) / len(item[1])):
        lacking = sum(outcome.shortfall == math.inf for outcome in group)
        share = f"{100 * _good(group) / len(group):.0f} %"
        print_row(kind, len(group), lacking, share, _median(group))


def _good(outcomes: list[Outcome]) -> int:
    return sum(outcome.took is not None for outcome in outcomes)


def _median(outcomes: list[Outcome]) -> str:
    median = statistics.median_low(outcome.took or math.inf for outcome in outcomes)
    return seconds(median if math.isfinite(median) else None)
