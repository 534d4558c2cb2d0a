"""Order books: the five factories, the small shop, the two works, and a factory of growing size."""

import tempfile
from typing import NamedTuple

from benchmarks.factory import factory
from benchmarks.plants import INSTANCES, listed
from benchmarks.runs import Goal, Run
from benchmarks.targets.bench import TIME_LIMIT, Bench
from benchmarks.targets.markdown import figure, percent, seconds


class Targets(NamedTuple):
    first_profit: float  # what a plain dispatcher reaches in 20 greedy passes
    first_within: float  # seconds
    gap: float | None


FACTORIES = {
    "paint-12": Targets(154_346, 3, 0.03),
    "paint-24": Targets(310_291, 3, 0.03),
    "paint-96": Targets(1_454_723, 10, 0.12),
    "dairy": Targets(156_684, 3, 0.03),
    "resins": Targets(238_015, 3, 0.05),
}
WORKS = {"works-12-week": 116_500, "works-24-fortnight": 293_000}
BYTECODE_CACHE = "PYTHONPYCACHEPREFIX"
COLD_ALLOWANCE = 5  # seconds
GROWTH = 15  # in time and memory, for ten times the orders and products


def best_known(name: str) -> float:
    return listed(f"factories/known/{name}")["objective"]


def warm_up(bench: Bench) -> None:
    """Fills the caches of bytecode and files, so that the first row pays no more than the rest."""
    bench.solve("small-shop", time_limit=1)


def full_runs(bench: Bench) -> None:
    bench.begin("Factories, after 60 s")
    for name in bench.chosen(FACTORIES):
        run, known = bench.solve(name), best_known(name)
        above = run.last.objective is not None and run.last.objective > known + 0.01
        passed = f", passed in {seconds(run.time_to(Goal(known)))}" if above else ""
        bench.judge(name, f"above {figure(known)}", _standing(run) + passed, above, run)
        if gap := FACTORIES[name].gap:
            proven = run.time_to(Goal(gap=gap)) is not None
            measured = f"{percent(run.last.gap)}, bound {figure(run.last.bound)}"
            bench.judge(name, f"a proven gap of {gap * 100:g} %", measured, proven, run)


def first_schedules(bench: Bench) -> None:
    bench.begin("Factories, first schedule")
    for name in bench.chosen(FACTORIES):
        profit, within, _ = FACTORIES[name]
        run = bench.solve(name, until=Goal(profit), within=within)
        bench.judge_time(name, figure(profit), run, Goal(profit), within)


def cold_starts(bench: Bench) -> None:
    """The inner loop is compiled at install, so a fresh one can lack only Python's bytecode."""
    bench.begin("Factories, first schedule with an empty bytecode cache")
    for name in bench.chosen(FACTORIES):
        goal = Goal(FACTORIES[name].first_profit)
        within = FACTORIES[name].first_within + COLD_ALLOWANCE
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            run = bench.solve(name, until=goal, within=within, variables={BYTECODE_CACHE: cache})
        bench.judge_time(name, figure(goal.objective), run, goal, within)


def with_rules(bench: Bench) -> None:
    bench.begin("The paint factory under more rules")
    for name in bench.chosen(["paint-24-calendar"]):
        goal = Goal(best_known("paint-24"))
        bench.judge_time(
            name, figure(goal.objective), bench.solve(name, until=goal), goal, TIME_LIMIT
        )
    for name in bench.chosen(["paint-24-rules"]):
        goal = Goal(0.9 * FACTORIES["paint-24"].first_profit)  # no schedule is known for it
        bench.judge_time(
            name, figure(goal.objective), bench.solve(name, until=goal, within=3), goal, 3
        )


def on_cbc(bench: Bench) -> None:
    bench.begin("Factories on CBC, to within 1 % of the best known")
    for name in bench.chosen(FACTORIES):
        goal = Goal(0.99 * best_known(name))
        run = bench.solve(name, until=goal, solver="cbc")
        bench.judge_time(name, figure(goal.objective), run, goal, TIME_LIMIT)


def small_shop(bench: Bench) -> None:
    bench.begin("The small shop")
    optimum, within = Goal(62_436), 3
    for name in bench.chosen(["small-shop", "small-shop-firm"]):
        seeds = range(1, bench.shop_seeds + 1)
        runs = [bench.solve(name, until=optimum, within=within, seed=seed) for seed in seeds]
        times = [run.time_to(optimum) for run in runs]
        in_time = sum(took is not None and took <= within for took in times)
        slowest = None if None in times else max(filter(None, times))
        target = f"{figure(optimum.objective)} within {within} s, on {len(runs)} seeds"
        measured = f"on {in_time}; the slowest: {seconds(slowest)}"
        bench.judge(name, target, measured, in_time == len(runs), *runs)
    for name in bench.chosen(["small-shop-rush"]):
        monday = INSTANCES / "factories" / "small-shop-monday.xlsx"
        replan = {"result": str(monday), "now": "2027-03-02 09:00", "move_cost": 20}
        run = bench.solve(name, until=Goal(), within=2, replan=replan)
        bench.judge_time(name, "a replanned schedule", run, Goal(), 2)


def works(bench: Bench) -> None:
    bench.begin("The works, after 60 s")
    for name in bench.chosen(WORKS):
        run = bench.solve(name)
        took = run.time_to(Goal(WORKS[name]))
        measured = f"{_standing(run)}, gap {percent(run.last.gap)}"
        measured += f", passed in {seconds(took)}" if took else ""
        bench.judge(name, figure(WORKS[name]), measured, took is not None, run)


def growth(bench: Bench) -> None:
    bench.begin("From 24 products and 60 orders to 240 and 600")
    profit = Goal(1)  # doing nothing is a schedule too, but makes a loss
    for name in bench.chosen(["factory"]):
        small, large = (bench.solve(f"{name}-{n}", factory(n), until=profit) for n in (2, 20))
        before, after = small.time_to(profit), large.time_to(profit)
        ratio = after / before if before and after else None
        measured = f"{seconds(before)} and {seconds(after)}"
        measured += f": {ratio:.1f} times" if ratio else ""
        target = f"at most {GROWTH} times the time to a first profit"
        bench.judge(name, target, measured, ratio is not None and ratio <= GROWTH, small, large)
        measured = f"{small.memory:,.0f} and {large.memory:,.0f} MB"
        met = ratio is not None and large.memory <= GROWTH * small.memory
        bench.judge(name, f"at most {GROWTH} times the memory", measured, met, small, large)


def _standing(run: Run) -> str:
    return f"{figure(run.last.objective)} after {seconds(run.last.seconds)}"
