"""The search against its targets, with the plain solver beside it. Prints Markdown tables.

python -m benchmarks.targets                 # every table: 40 minutes on two cores
python -m benchmarks.targets works public    # some of them
"""

import argparse
import json
import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks.plants import PUBLIC, VARIANTS, kondili, listed
from benchmarks.runs import Cores

KONDILI = {  # the best known profit, where there is one
    "kondili-300-plain": 111_618,
    "kondili-300-cleaning": 110_832,
    "kondili-300-quality": 110_664,
    "kondili-300-quality-tanks": 110_889,
    "kondili-300-all-quality": 110_424,
    "kondili-1000-plain": 374_302,
    "kondili-1000-cleaning": None,
    "kondili-1000-quality": 371_941,
}
PAPER_VARIANTS = [("stn", False), ("rtn", None), ("uopss", False), ("stn", True), ("uopss", True)]
CUT_OFF = 20  # times our own time


def gap_rows(solve):
    yield "case", "gap", "proven in", "MB", "baseline", "its best gap", "sooner by"

    def row(name):
        plant, plain = listed(f"scale/{name}"), name.endswith("plain")
        gap = 0.005 if plain else 0.01
        ours = solve(plant, gap=gap)
        limit, winner, gaps = CUT_OFF * ours.seconds, None, []
        # With no changeover rows, lazy is the same model as eager.
        for framework, lazy in PAPER_VARIANTS[: 3 if plain else None]:
            exact = {"search": "exact", "framework": framework, "lazy": lazy}
            theirs = solve(plant, gap=gap, time_limit=limit, **exact)
            gaps += [theirs.gap] if theirs.gap is not None and theirs.objective > 0 else []
            if theirs.gap is not None and theirs.gap <= gap and theirs.seconds < limit:
                limit, winner = theirs.seconds, framework + " lazy" * bool(lazy)
        baseline = f"{seconds(limit)}, {winner}" if winner else f"not in {seconds(limit)}"
        ratio = f"{limit / ours.seconds:.1f} times" if winner else f"over {CUT_OFF} times"
        ratio = ratio if ours.gap <= gap else "missed"
        timing = seconds(ours.seconds), f"{ours.memory:.0f}"
        return name, percent(ours.gap), *timing, baseline, percent(min(gaps, default=None)), ratio

    yield from (partial(row, name) for name in KONDILI)


def length_rows(solve):
    yield "case", "gap", "300 periods", "3,000 periods", "time", "memory"

    def row(case, gap):
        short, long = (solve(kondili(case, horizon), gap=gap) for horizon in (300, 3000))
        both = (f"{seconds(run.seconds)}, {run.memory:.0f} MB" for run in (short, long))
        ratios = (
            f"{long.seconds / short.seconds:.1f} times",
            f"{long.memory / short.memory:.1f} times",
        )
        return case, percent(long.gap), *both, *ratios

    yield partial(row, "plain", 0.005)
    yield from (partial(row, case, 0.01) for case in ("quality", "quality-tanks", "all-quality"))


def best_known_rows(solve):
    yield "case", "first output", "best known", "passed in", "profit then"

    def row(name, known):
        run = solve(listed(f"scale/{name}"), enough=known, time_limit=60)
        passed = seconds(run.seconds) if run.objective >= known else "missed"
        return name, seconds(run.first_made), figure(known), passed, figure(run.objective)

    yield from (partial(row, name, known) for name, known in KONDILI.items() if known)


def works_rows(solve):
    yield "case", "time", "profit", "bound", "gap", "first output", "first profit", "MB"

    def row(name, limit):
        run = solve(listed(f"scale/{name}"), time_limit=limit)
        firsts = seconds(run.first_made), seconds(run.first_profit)
        return name, f"{limit} s", *standing(run), *firsts, f"{run.memory:.0f}"

    yield partial(row, "works-24-fortnight", 300)
    yield partial(row, "works-12-week", 60)


def public_rows(solve):
    yield "case", "published", "ours", "in", "bound then"

    def row(name, published):
        run = solve(json.loads((PUBLIC / f"{name}.json").read_text()), enough=published)
        return (
            name,
            figure(published),
            figure(run.objective),
            seconds(run.seconds),
            figure(run.bound),
        )

    expected = json.loads((PUBLIC / "expected.json").read_text()) if PUBLIC.is_dir() else {}
    yield from (partial(row, name, answer["objective"]) for name, answer in expected.items())


def small_rows(solve):
    yield "cases", "right and proven", "auto", "exact", "over 1.5 times exact + 1 s"

    def row(folder):
        answers, right, late, totals = listed(f"{folder}/expected"), 0, [], [0.0, 0.0]
        for name, answer in answers.items():
            ours, exact = (solve(listed(f"{folder}/{name}"), search=s) for s in ("auto", "exact"))
            off = abs((ours.objective or 0) - answer.get("objective", 0))
            right += ours.status == answer["status"] and off < 1e-3
            late += [name] if ours.seconds > 1.5 * exact.seconds + 1 else []
            totals = [totals[0] + ours.seconds, totals[1] + exact.seconds]
        return (
            folder,
            f"{right} of {len(answers)}",
            *map(seconds, totals),
            ", ".join(late) or "none",
        )

    yield from (partial(row, folder) for folder in ("small", "paper"))


def variant_rows(solve):
    yield "made-up plant, 30 s", "objective", "bound", "gap", "first output"

    def row(name, make):
        run = solve(make(), time_limit=30)
        return name, *standing(run), seconds(run.first_made)

    yield from (partial(row, name, make) for name, make in VARIANTS.items())


TABLES = {
    "works": works_rows,
    "gap": gap_rows,
    "length": length_rows,
    "best-known": best_known_rows,
    "public": public_rows,
    "small": small_rows,
    "variants": variant_rows,
}


def standing(run):
    return figure(run.objective), figure(run.bound), percent(run.gap)


def figure(value):
    return "none" if value is None else f"{value:,.0f}" if abs(value) > 9999 else f"{value:,.6g}"


def percent(share):
    return "none" if share is None else f"{share * 100:,.2f} %" if share < 1 else "over 100 %"


def seconds(value):
    return "never" if value is None else f"{value:.1f} s"


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    parser.add_argument("--solver", default="highs", choices=("highs", "cbc", "gurobi"))
    parser.add_argument("--only", default="", help="the rows whose name holds this")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"no table is named {', '.join(sorted(unknown))}")
    cores = Cores(sorted(os.sched_getaffinity(0)))
    solve = partial(cores.solve, solver=arguments.solver)
    with ThreadPoolExecutor(cores.count) as pool:
        tables = []
        for name in arguments.tables or TABLES:
            head, *rows = TABLES[name](solve)
            rows = [row for row in rows if arguments.only in str(row.args[0])]
            tables.append((name, head, [pool.submit(row) for row in rows]))
        for name, head, rows in tables:
            print(f"\n{name}, on {arguments.solver}:\n")
            print(f"| {' | '.join(head)} |\n|{' --- |' * len(head)}")
            for row in rows:
                print(f"| {' | '.join(row.result())} |", flush=True)


if __name__ == "__main__":
    main()
