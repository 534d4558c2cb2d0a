"""Lazy against eager changeover rows, on the small problems whose answers are known.

Each model is built and solved to a proof in this process, as `search: exact` does, and is timed in
CPU seconds. The exit code is 1 if a proof is wrong.

    python -m benchmarks.lazy_rows                          on CBC
    python -m benchmarks.lazy_rows --solver highs --every 10
"""

import argparse
import os
import sys
import time
from itertools import product
from typing import NamedTuple

from batchwright.formulations.catalogue import build
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.problem.reading import read_problem
from batchwright.solvers.lazily import optimise_lazily
from batchwright.solvers.optimise import optimise
from batchwright.solvers.request import Request
from benchmarks.plants import listed

FOLDERS, FRAMEWORKS = ("paper", "small"), ("stn", "uopss")


class Proof(NamedTuple):
    """How one model's solve ended. The objective is None if there is no schedule."""

    seconds: float
    finished: bool
    objective: float | None


def prove(plant: Plant, framework: str, lazy: bool, solver: str, limit: float) -> Proof:
    began = time.process_time()
    model = build(plant, framework, lazy=lazy)
    # Listeners change how CBC is run, and a solve always has them.
    request = Request(solver, limit, on_solution=lambda _: None, on_bound=lambda _: None)
    if model.lazy:
        answer = optimise_lazily(model.program, request, model.lazy, lambda _: None)
    else:
        answer = optimise(model.program, request)
    sign = -1 if plant.maximises else 1
    objective = sign * model.program.cost_of(answer.values) if answer.values else None
    return Proof(time.process_time() - began, answer.status != "stopped", objective)


def is_wrong(proof: Proof, known: float | None) -> bool:
    if not proof.finished:
        return False
    if proof.objective is None or known is None:
        return proof.objective != known
    return abs(proof.objective - known) > 2e-4 + 1e-6 * abs(known)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--solver", default="cbc")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only each Nth problem")
    parser.add_argument("--first", type=int, default=0, metavar="N", help="skip so many of them")
    parser.add_argument("--limit", type=float, default=60, help="wall seconds for each solve")
    asked = parser.parse_args()
    table = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints even when told not to
    print("| problems | model | eager s | lazy s | ratio | unfinished | wrong |", file=table)
    print("| --- " * 7 + "|", file=table)
    wrong = 0
    for folder, framework in product(FOLDERS, FRAMEWORKS):
        answers = list(listed(f"{folder}/expected").items())[asked.first :: asked.every]
        pairs, mistakes = [], 0
        for name, answer in answers:
            plant = build_plant(read_problem(listed(f"{folder}/{name}")))
            if not any(unit.changes for unit in plant.units.values()):
                continue
            pair = [
                prove(plant, framework, lazy, asked.solver, asked.limit) for lazy in (False, True)
            ]
            mistakes += sum(is_wrong(proof, answer.get("objective")) for proof in pair)
            pairs.append(pair)
            print(name, framework, *(f"{proof.seconds:.2f}" for proof in pair), file=sys.stderr)
        if pairs:
            eager, lazy = (
                sum(proof.seconds for proof in side) for side in zip(*pairs, strict=True)
            )
            unfinished = sum(not proof.finished for pair in pairs for proof in pair)
            figures = f"{eager:.1f} | {lazy:.1f} | {lazy / eager:.2f} | {unfinished} | {mistakes}"
            print(f"| {folder}, {len(pairs)} | {framework} | {figures} |", file=table)
        wrong += mistakes
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
