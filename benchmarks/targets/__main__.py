"""Measures the search against its targets, and prints Markdown tables as the rows finish.

Each solve is a new process on one core. A run that is timed against a target stops once it is met,
and is given up at twice the target. The exit code is 1 if a target is missed.

    python -m benchmarks.targets                                  every target
    python -m benchmarks.targets --quick                          at most five minutes
    python -m benchmarks.targets factories first --only 'paint-*' --core 1
    python -m benchmarks.targets no-cliffs --seeds 0-49 --limit 4
"""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks.plants import PUBLIC, ROOT
from benchmarks.targets import factories, known_answers, kondili, no_cliffs
from benchmarks.targets.bench import Bench

# In running order: a table uses the runs of those before it where it can.
TABLES: dict[str, Callable[[Bench], None]] = {
    "factories": factories.full_runs,
    "first": factories.first_schedules,
    "cold": factories.cold_starts,
    "rules": factories.with_rules,
    "cbc": factories.on_cbc,
    "small-shop": factories.small_shop,
    "works": factories.works,
    "growth": factories.growth,
    "kondili": kondili.gaps,
    "public": known_answers.public,
    "no-cliffs": no_cliffs.sweep,
    "perturbed": no_cliffs.perturbations,
    "length": kondili.lengths,
    "small": known_answers.small,
    "baseline": kondili.baseline,
}
ON_REQUEST = ("length", "small", "baseline")
QUICK = {
    "tables": ["first", "small-shop", "kondili", "public", "no-cliffs"],
    "only": [
        *factories.FACTORIES,
        "small-shop*",
        "kondili-1000-cleaning",
        "kondili-1000-stop",
        *known_answers.WITHIN,
    ],
    "seeds": tuple(range(10)),
    "shop_seeds": 2,
}


def seed_list(text: str) -> tuple[int, ...]:
    """Such as `0-49,77`."""
    spans = [[int(end) for end in part.split("-")] for part in text.split(",")]
    seeds = tuple(seed for span in spans for seed in range(span[0], span[-1] + 1))
    if not seeds:
        raise ValueError(text)
    return seeds


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.targets",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    usual, cores = [name for name in TABLES if name not in ON_REQUEST], os.sched_getaffinity(0)
    add = parser.add_argument
    add("tables", nargs="*", help=f"{', '.join(usual)}; only if named: {', '.join(ON_REQUEST)}")
    add("--quick", action="store_true", help="a few cases of the tables that stop early")
    add("--only", action="append", metavar="CASE", help="a case's name or pattern; may be repeated")
    add("--core", type=int, choices=sorted(cores), default=min(cores))
    add("--solver", choices=("auto", "highs", "cbc", "gurobi"), default="auto")
    add(
        "--limit", type=float, metavar="SECONDS", help="for planted plants; it caps every other run"
    )
    add("--seeds", type=seed_list, help="of planted plants [3000-3199, kept for measuring]")
    add("--perturbed-seeds", type=int, metavar="N", help="how many of those to perturb [20]")
    add("--shop-seeds", type=int, metavar="N", help="runs of each small shop [10]")
    add("--public", type=Path, default=PUBLIC, metavar="FOLDER", help="the published benchmarks")
    add("--log", type=Path, default=ROOT / "benchmarks/out/runs.jsonl", help="gets every run")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"no table is named {', '.join(sorted(unknown))}")
    for key, value in (QUICK if arguments.quick else {"tables": usual}).items():
        setattr(arguments, key, getattr(arguments, key) or value)
    return arguments


def main() -> int:
    settings = vars(read_arguments())
    tables, core, _ = (settings.pop(key) for key in ("tables", "core", "quick"))
    os.sched_setaffinity(0, {core})  # every solve inherits it
    bench = Bench(**{key: value for key, value in settings.items() if value is not None})
    factories.warm_up(bench)
    for name, table in TABLES.items():
        if name in tables:
            table(bench)
    print(f"\nTargets met: {bench.met} of {bench.met + len(bench.missed)}.")
    for missed in bench.missed:
        print(f"- Missed: {missed}")
    return 1 if bench.missed else 0


if __name__ == "__main__":
    sys.exit(main())
