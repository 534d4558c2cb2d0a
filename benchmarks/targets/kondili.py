"""The paper's case study at full length."""

from typing import NamedTuple

from benchmarks.plants import kondili
from benchmarks.runs import Goal
from benchmarks.targets.bench import TIME_LIMIT, Bench
from benchmarks.targets.markdown import figure, percent, print_header, print_row, seconds


class Targets(NamedTuple):
    gap: float
    proven_within: float  # seconds
    best_known: float | None = None


# Release 0.1's times were taken inside a process that had already started, which takes this long.
START_UP = 0.5
CASES = {
    "kondili-300-plain": Targets(0.005, 3.6 + START_UP, 111_618),
    "kondili-300-cleaning": Targets(0.01, 3.4 + START_UP, 110_832),
    "kondili-300-quality": Targets(0.01, 4.3 + START_UP, 110_664),
    "kondili-300-quality-tanks": Targets(0.01, 4.4 + START_UP, 110_889),
    "kondili-300-all-quality": Targets(0.01, 7.6 + START_UP, 110_424),
    "kondili-1000-plain": Targets(0.005, 6.4 + START_UP, 374_302),
    "kondili-1000-cleaning": Targets(0.01, 3.3 + START_UP),
    "kondili-1000-quality": Targets(0.01, 4.1 + START_UP, 371_941),
    "kondili-1000-stop": Targets(0.01, 10),
}
PAPER_VARIANTS = [("stn", False), ("rtn", None), ("uopss", False), ("stn", True), ("uopss", True)]
BASELINE_CUT_OFF = 20  # times our own time
LENGTH_GROWTH = 12  # in time and memory, for ten times the periods


def gaps(bench: Bench) -> None:
    bench.begin("Kondili")
    for name in bench.chosen(CASES):
        gap, within, known = CASES[name]
        run = bench.solve(name, until=Goal(known, gap), within=None if known else within)
        bench.judge_time(name, f"a proven gap of {gap * 100:g} %", run, Goal(gap=gap), within)
        if known:
            bench.judge_time(name, figure(known), run, Goal(known), TIME_LIMIT)


def lengths(bench: Bench) -> None:
    bench.begin("Kondili, from 300 to 3,000 periods")
    cases = {f"kondili-{c}": c for c in ("plain", "quality", "quality-tanks", "all-quality")}
    for name in bench.chosen(cases):
        case = cases[name]
        goal = Goal(gap=CASES[f"kondili-300-{case}"].gap)
        short = bench.solve(f"kondili-300-{case}", until=goal)
        long = bench.solve(f"kondili-3000-{case}", kondili(case, 3000), until=goal)
        before, after = short.time_to(goal), long.time_to(goal)
        met = bool(before and after and after <= LENGTH_GROWTH * before)
        met &= long.memory <= LENGTH_GROWTH * short.memory
        measured = f"{seconds(before)} and {seconds(after)}"
        measured += f"; {short.memory:,.0f} and {long.memory:,.0f} MB"
        target = f"the same gap in at most {LENGTH_GROWTH} times the time and memory"
        bench.judge(name, target, measured, met, short, long)


def baseline(bench: Bench) -> None:
    """The best of the paper's five variants, each handed whole to the solver."""
    columns = "case", "gap", "proven in", "the plain solver", "its best gap", "sooner by"
    print_header("Kondili, against the plain solver", *columns)
    for name in bench.chosen(CASES):
        goal = Goal(gap=CASES[name].gap)
        ours = bench.solve(name, until=goal).time_to(goal)
        if ours is None:
            print_row(name, percent(goal.gap), "never", "not run", "", "")
            continue
        limit, winner, found = min(BASELINE_CUT_OFF * ours, bench.limit or float("inf")), "", []
        # With no changeover rows, lazy is the same model as eager.
        for framework, lazy in PAPER_VARIANTS[: 3 if name.endswith("plain") else None]:
            exact = {"search": "exact", "framework": framework, "lazy": lazy}
            run = bench.solve(name, until=goal, time_limit=limit, **exact)
            if run.last.gap is not None and (run.last.objective or 0) > 0:
                found.append(run.last.gap)
            if (took := run.time_to(goal)) and took < limit:
                limit, winner = took, framework + " lazy" * bool(lazy)
        theirs = f"{seconds(limit)}, {winner}" if winner else f"not in {seconds(limit)}"
        ratio = f"{'' if winner else 'over '}{limit / ours:.1f} times"
        best = percent(min(found, default=None))
        print_row(name, percent(goal.gap), seconds(ours), theirs, best, ratio)
