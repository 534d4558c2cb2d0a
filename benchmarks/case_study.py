"""The case study of Brunaud et al. (2018) on open solvers. Prints Markdown tables.

python benchmarks/case_study.py            # under 20 minutes, on one core
python benchmarks/case_study.py --sizes    # only what does not depend on the machine
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from batchwright.comparison import PAPER_FRAMEWORKS, Variant, compare, variants, write_comparison
from batchwright.formulations.catalogue import FLOW, build
from batchwright.pictures.gaps import HIGHEST, OUTCOMES
from batchwright.plant.build import build_plant
from batchwright.problem.errors import ProblemError
from batchwright.problem.model import JSON, Problem
from batchwright.problem.reading import read_problem, with_options
from batchwright.result.wording import figure, percent
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Program
from batchwright.solvers.request import Request
from batchwright.solving import preflight

SCALE = Path(__file__).resolve().parent.parent / "tests" / "instances" / "scale"
GAPS = {"plain": 0.005, "cleaning": 0.01, "quality": 0.01}  # at which the paper stops
LONG = (300, 1000)
SHORT = 48  # periods: open solvers get far enough here to tell the variants apart
CLEARLY = 0.8  # a time or a gap must be this much of another to count as better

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


class Key(NamedTuple):
    case: str
    model: str
    periods: int
    solver: str


def kondili(case: str, periods: int) -> Problem:
    document = json.loads((SCALE / f"kondili-300-{case}.json").read_text())
    document["time"]["horizon"] = periods
    return read_problem(document)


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


def our_size(problem: Problem, variant: Variant) -> str:
    try:
        preflight(with_options(variant.applied_to(problem), threads=1))
    except ProblemError:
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


def timed_runs(limits: dict[int, float], solvers: Sequence[str]) -> dict[Key, JSON]:
    runs = {}
    for (periods, seconds), (case, gap) in product(limits.items(), GAPS.items()):
        problem = with_options(kondili(case, periods), time_limit=seconds, gap=gap, threads=1)
        for run in compare(problem, variants_of(case, solvers)):
            key = Key(case, run.variant.model, periods, run.variant.solver)
            runs[key] = write_comparison(problem, [run])["runs"][0]
            print(*key, reached(runs[key]), file=sys.stderr, flush=True)
    return runs


def reached(run: JSON) -> str:
    if run["seconds_to_gap"] is not None:
        return f"**{run['seconds_to_gap']:.1f} s**"
    if run["outcome"] in OUTCOMES:
        return OUTCOMES[run["outcome"]]
    return "no bound" if run["gap"] is None else percent(run["gap"])


def beats(one: JSON, other: JSON) -> bool:
    """Clearly sooner at the paper's gap or, where neither got there, clearly closer to it."""
    times = [run["seconds_to_gap"] for run in (one, other)]
    if times != [None, None]:
        return times[1] is None or (times[0] is not None and times[0] < CLEARLY * times[1])
    gaps = [HIGHEST if run["gap"] is None else min(run["gap"], HIGHEST) for run in (one, other)]
    return bool(gaps[0] < CLEARLY * gaps[1])


def contests() -> Iterator[tuple[str, list[tuple[tuple[str, str], tuple[str, str]]]]]:
    """For each of the paper's conclusions, the cases and models that it sets against each other."""
    ruled = ("cleaning", "quality")
    for name in ("stn", "uopss"):
        lazy, eager = f"{name} lazy", f"{name} eager"
        yield f"{name}: lazy against eager", [((case, lazy), (case, eager)) for case in ruled]
        pairs = [(("quality", model), ("cleaning", model)) for model in (eager, lazy)]
        yield f"{name}: quality runs against cleaning alone", pairs
    for rival in ("stn eager", "rtn"):
        yield (
            f"no changeovers: uopss against {rival}",
            [(("plain", "uopss eager"), ("plain", rival))],
        )
    for rival in ("stn lazy", "rtn"):
        yield f"uopss lazy against {rival}", [((c, "uopss lazy"), (c, rival)) for c in ruled]


def tally_rows(
    runs: dict[Key, JSON], horizons: Iterable[int], solvers: Sequence[str]
) -> Iterator[list[str]]:
    for title, pairs in contests():
        row = [title]
        for periods in horizons:
            met = [
                [runs[Key(*side, periods, solver)] for side in pair]
                for pair, solver in product(pairs, solvers)
            ]
            won, lost = sum(beats(a, b) for a, b in met), sum(beats(b, a) for a, b in met)
            row.append(f"{won} / {len(met) - won - lost} / {lost}")
        yield row


def print_timed(limits: dict[int, float], solvers: Sequence[str]) -> None:
    runs, columns = timed_runs(limits, solvers), list(product(limits, solvers))
    print_table(
        "Time to the paper's gap (bold), or else the gap reached",
        ["case", "model", *(f"{p:,} periods, {limits[p]:g} s, {solver}" for p, solver in columns)],
        (
            [case, model, *(reached(runs[Key(case, model, *column)]) for column in columns)]
            for case, model in dict.fromkeys(key[:2] for key in runs)
        ),
    )
    print_table(
        "The paper's conclusions: how often the first is better / level / worse",
        ["contest", *(f"{periods:,} periods" for periods in limits)],
        tally_rows(runs, limits, solvers),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="The paper's case study on open solvers.")
    parser.add_argument("--seconds", type=float, default=15, help="for each long run")
    parser.add_argument("--periods", type=int, nargs="+", default=[SHORT, *LONG])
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
        limits = {p: asked.seconds / 3 if p <= SHORT else asked.seconds for p in asked.periods}
        print_timed(limits, asked.solvers)


if __name__ == "__main__":
    main()
