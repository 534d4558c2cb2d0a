"""Problems with a known value: published benchmarks, and the small ones that tests use."""

import json

from benchmarks.plants import listed
from benchmarks.runs import Goal
from benchmarks.targets.bench import TIME_LIMIT, Bench
from benchmarks.targets.markdown import figure, seconds

WITHIN = {"ft06": 3, "mk01": 3, "kacem3": 3, "dsm-enzymes-12": 3, "dsm-enzymes-36": 10}  # seconds
# These, all minimised, may end 1 % above their value. Every other must reach it.
APPROXIMATE = {
    "compounding-20-rounded",
    "la01-no-storage",
    "psp-150-3",
    "rtn-4days",
    "ta001-zero-wait",
    "velez-h120-cost",
}


def public(bench: Bench) -> None:
    answers = bench.public / "expected.json"
    if not answers.is_file():
        print(
            f"\n### Published benchmarks\n\n**Not run.** They are other people's data, and there "
            f"is no {answers}. `--public` names their folder."
        )
        return
    bench.begin("Published benchmarks")
    expected = json.loads(answers.read_text())
    for name in bench.chosen(expected):
        value, within = expected[name]["objective"], WITHIN.get(name, TIME_LIMIT)
        goal = Goal(1.01 * value if name in APPROXIMATE else value)
        run = bench.solve(name, bench.public / f"{name}.json", until=goal, within=within)
        target = figure(value) + " + 1 %" * (name in APPROXIMATE)
        bench.judge_time(name, target, run, goal, within)


def small(bench: Bench) -> None:
    bench.begin("Small problems")
    for folder in bench.chosen(["small", "paper"]):
        answers = listed(f"{folder}/expected")
        pairs = {name: (bench.solve(name), bench.solve(name, search="exact")) for name in answers}
        runs = [run for run, _ in pairs.values()]
        right = sum(
            run.status == answer["status"]
            and abs((run.last.objective or 0) - answer.get("objective", 0)) < 1e-3
            for run, answer in zip(runs, answers.values(), strict=True)
        )
        measured = f"{right} of {len(answers)}"
        bench.judge(folder, "all right and proven", measured, right == len(answers), *runs)
        times = {name: [run.last.seconds for run in pair] for name, pair in pairs.items()}
        slow = [name for name, (auto, exact) in times.items() if auto > 1.5 * exact + 1]
        totals = " against ".join(seconds(sum(each)) for each in zip(*times.values(), strict=True))
        measured = f"in all {totals}; slower: {', '.join(slow) or 'none'}"
        bench.judge(folder, "each in 1.5 times the exact solve + 1 s", measured, not slow, *runs)
