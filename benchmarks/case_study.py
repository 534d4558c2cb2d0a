"""The case study of Brunaud et al. (2018) on open solvers. Prints Markdown tables.

Every variant starts from the same schedule, and is timed in CPU seconds until its own bound proves
that schedule within the paper's gap.

    python -m benchmarks.case_study                  about 5 minutes of CPU, on one core
    python -m benchmarks.case_study --sizes          only what does not depend on the machine
    python -m benchmarks.case_study --seconds 200    long enough for more of the longest horizon
"""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import batchwright
from batchwright.comparison import (
    PAPER_FRAMEWORKS,
    Variant,
    WarmStart,
    compare,
    read_start,
    variants,
)
from batchwright.formulations.catalogue import FLOW, build
from batchwright.pictures.gaps import OUTCOMES
from batchwright.plant.build import build_plant
from batchwright.problem.errors import ProblemError
from batchwright.problem.model import Problem
from batchwright.problem.reading import read_problem, with_options
from batchwright.result.wording import figure, percent
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Program
from batchwright.solvers.request import Request
from batchwright.solving import preflight
from benchmarks import plants
from benchmarks.cpu_meter import CpuMeter

GAPS = {"plain": 0.005, "cleaning": 0.01, "quality": 0.01}  # at which the paper stops
LONG = (300, 1000)
SHORT = 48  # periods, for the relaxations
START_GAP = 0.8  # of the paper's gap, at which the search for the start stops
GROWTH = 1.5  # times the ratio of the horizons: a run that would then pass its limit is not tried
NO_WALL_LIMIT = 86_400  # seconds

# The paper's tables 1 and 2, before presolve: rows, columns and binaries at each long horizon.
PLAIN_SIZES = {
    "stn eager": ((8_709, 7_518, 2_400), (29_009, 25_018, 8_000)),
    "rtn": ((8_713, 8_726, 2_400), (29_013, 29_026, 8_000)),
    "uopss eager": ((46_843, 37_281, 13_200), (156_043, 124_081, 44_000)),
}
CLEANING_SIZES = {
    "stn eager": ((100_211, 9_322, 3_000), (1_034_011, 31_022, 10_000)),
    "stn lazy": ((10_511, 9_322, 3_000), (35_011, 31_022, 10_000)),
    "rtn": ((11_717, 11_730, 3_600), (39_017, 39_030, 12_000)),
    "uopss eager": ((63_039, 49_895, 21_600), (210_039, 166_095, 72_000)),
    "uopss lazy": ((62_441, 49_895, 21_600), (208_041, 166_095, 72_000)),
}
PAPER_SIZES = {
    "plain": PLAIN_SIZES,
    "cleaning": CLEANING_SIZES,
    "quality": CLEANING_SIZES | {"rtn": ((16_521, 16_538, 5_400), (55_021, 55_038, 18_000))},
}


class Timing(NamedTuple):
    """The CPU seconds until the gap was proven, infinite if it was not, and the table's cell."""

    seconds: float
    cell: str


def kondili(case: str, periods: int) -> Problem:
    return read_problem(plants.kondili(case, periods))


def variants_of(case: str, solvers: Sequence[str] = ("auto",)) -> list[Variant]:
    frameworks = (*PAPER_FRAMEWORKS, "auto") if case == "quality" else PAPER_FRAMEWORKS
    return variants(frameworks, solvers, lazy=False if case == "plain" else None)


def program_of(problem: Problem, variant: Variant) -> Program:
    framework = FLOW if variant.framework == "auto" else variant.framework
    return build(build_plant(problem), framework, lazy=variant.lazy).program


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |", flush=True)


def size_rows() -> Iterator[list[str]]:
    for case in GAPS:
        for variant in variants_of(case):
            row = [case, variant.model]
            for periods, paper in zip(
                LONG, PAPER_SIZES[case].get(variant.model, ((), ())), strict=True
            ):
                row += [our_size(kondili(case, periods), variant), " / ".join(map(figure, paper))]
            yield row


def is_refused(problem: Problem, variant: Variant) -> bool:
    try:
        preflight(with_options(variant.applied_to(problem), threads=1))
    except ProblemError as error:
        if error.errors[0].code != "model_too_big":
            raise
        return True
    return False


def our_size(problem: Problem, variant: Variant) -> str:
    if is_refused(problem, variant):
        return OUTCOMES["refused"]
    program = program_of(problem, variant)
    return " / ".join(map(figure, (len(program.rows), len(program.costs), sum(program.is_integer))))


def relaxation_rows() -> Iterator[list[str]]:
    for variant in variants((*PAPER_FRAMEWORKS, "auto"), lazy=False):
        row = [variant.model]
        for case in (*GAPS, "all-quality"):
            program = program_of(kondili(case, SHORT), variant).relaxed()
            answer = optimise(program, Request("highs", seconds=600))
            assert answer.status == "solved" and answer.values
            row.append(figure(-program.cost_of(answer.values), 0))
        yield row


def warm_start(problem: Problem) -> tuple[WarmStart, str]:
    """A schedule from the default search, and its cell in the table."""
    result = batchwright.solve(problem, gap=START_GAP * problem.options.gap, time_limit=120)
    return read_start(problem, result.to_dict()), figure(result.objective, 0)


def time_to_gap(problem: Problem, variant: Variant, start: WarmStart, limit: float) -> Timing:
    with CpuMeter(limit) as meter:
        (run,) = compare(problem, [variant], start=start, stop=meter.stop)
    if run.result is None or run.outcome in ("over_memory", "failed"):
        return Timing(math.inf, OUTCOMES[run.outcome])
    if run.result.stopped_by in ("gap", "proof"):
        return Timing(meter.seconds, f"{meter.seconds:.1f}")
    reached = "" if run.result.gap is None else f" ({percent(run.result.gap)})"
    return Timing(math.inf, f"over {limit:g}{reached}")


def timed_rows(
    case: str, horizons: Sequence[int], solvers: Sequence[str], limit: float
) -> Iterator[list[str]]:
    """The starts' objectives, and then a row for each model. `horizons` ascend."""
    chosen = variants_of(case, solvers)
    starts, cells = [], {variant.model: [] for variant in chosen}
    pace = dict.fromkeys(chosen, 0.0)  # seconds a period, at the horizon before
    for periods in horizons:
        limits = {"time_limit": NO_WALL_LIMIT, "gap": GAPS[case], "threads": 1}
        problem = with_options(kondili(case, periods), **limits)
        start, objective = warm_start(problem)
        starts += [objective] * len(solvers)
        for variant in chosen:
            if is_refused(problem, variant):
                timing = Timing(math.inf, OUTCOMES["refused"])
            elif GROWTH * pace[variant] * periods > limit:
                timing = Timing(math.inf, "not tried")
            else:
                timing = time_to_gap(problem, variant, start, limit)
            pace[variant] = timing.seconds / periods
            cells[variant.model].append(timing.cell)
            print(case, periods, variant.model, variant.solver, timing.cell, file=sys.stderr)
    yield [case, "*the start's profit*", *starts]
    for model, row in cells.items():
        yield [case, model, *row]


def print_timed(horizons: Sequence[int], solvers: Sequence[str], limit: float) -> None:
    columns = [f"{periods:,} periods, {solver}" for periods, solver in product(horizons, solvers)]
    rows = (row for case in GAPS for row in timed_rows(case, horizons, solvers, limit))
    print_table("CPU seconds to prove the paper's gap", ["case", "model", *columns], rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seconds", type=float, default=15, help="of CPU, for each run")
    parser.add_argument("--periods", type=int, nargs="+", default=LONG)
    parser.add_argument("--solvers", nargs="+", default=["highs", "cbc"])
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--sizes", action="store_true", help="only sizes and relaxations")
    part.add_argument("--timed", action="store_true", help="only the timed runs")
    asked = parser.parse_args()
    if not asked.timed:
        sides = [f"{periods:,} periods: {side}" for periods in LONG for side in ("ours", "paper")]
        print_table("Rows / columns / binaries", ["case", "model", *sides], size_rows())
        header = ["model", *GAPS, "every pair ruled"]
        print_table(f"The relaxation's bound at {SHORT} periods", header, relaxation_rows())
    if not asked.sizes:
        print_timed(sorted(asked.periods), list(dict.fromkeys(asked.solvers)), asked.seconds)


if __name__ == "__main__":
    main()
