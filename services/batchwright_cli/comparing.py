"""A comparison in a terminal: a line for each run as it ends, then the table and the files."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from batchwright.comparison import Variant, VariantRun, WarmStart, compare, write_comparison
from batchwright.formats.documents.json_text import write_json
from batchwright.formats.writing import write_whole
from batchwright.pictures.gaps import OUTCOMES, draw_gaps
from batchwright.problem.model import Problem
from batchwright.result.wording import counted, figure, percent
from batchwright_cli.exits import Exit
from batchwright_cli.files import ensure_writable, spare_inputs
from batchwright_cli.progress import progress_line
from batchwright_cli.running import stop_on_signal
from batchwright_cli.terminal import print_json, print_table, say

JSON = dict[str, Any]

WRITERS: dict[str, Callable[[JSON], bytes]] = {
    ".json": write_json,
    ".svg": lambda comparison: draw_gaps(comparison).encode(),
}
HEADER = (
    *("model", "solver", "quality runs", "rows", "lazy rows", "columns", "binaries", "build s"),
    *("to gap s", "objective", "bound", "gap", "peak MB", "outcome"),
)


def compare_and_deliver(
    problem: Problem,
    variants: Sequence[Variant],
    start: WarmStart | None,
    outs: Sequence[Path],
    as_json: bool,
) -> Exit:
    for out in outs:
        if out.suffix.lower() not in WRITERS:
            raise click.BadParameter(f"{out} must end in .json or .svg.", param_hint="--out")
        ensure_writable(out)
    spare_inputs(outs)
    with stop_on_signal() as stop:
        runs = run_all(problem, variants, start, stop, quiet=as_json)
        comparison = write_comparison(problem, runs, start)
        try:
            for out in outs:
                write_whole(out, WRITERS[out.suffix.lower()](comparison))
        finally:
            (print_json if as_json else print_comparison)(comparison)
    if outs and not as_json:
        say(f"\nWrote {', '.join(map(str, outs))}")
    return exit_code(comparison["runs"])


def run_all(
    problem: Problem,
    variants: Sequence[Variant],
    start: WarmStart | None,
    stop: threading.Event,
    quiet: bool,
) -> list[VariantRun]:
    runs: list[VariantRun] = []
    # The lambda finds the progress line of whichever run is under way.
    coming = compare(problem, variants, start=start, stop=stop, show=lambda result: show(result))
    for variant in variants:
        with progress_line(problem.options.time_limit, stop) as show:
            run = next(coming, None)
        if run is None:
            break
        runs.append(run)
        if not quiet:
            what = variant.model + ("" if variant.quality else " without quality runs")
            outcome = OUTCOMES.get(run.outcome, run.outcome)
            say(f"{len(runs)} of {len(variants)}: {what}: {outcome}", err=True)
    return runs


def print_comparison(comparison: JSON) -> None:
    runs, quality = comparison["runs"], comparison["quality"]
    limits = f"{figure(comparison['time_limit'])} s or a gap of {percent(comparison['gap'])}"
    start = "" if comparison["start"] is None else f"starts from {figure(comparison['start'])} and "
    title = f"{comparison['name'] or 'Comparison'}: each run {start}stops at {limits}"
    print_table(title, HEADER, [cells(run, paired=bool(quality)) for run in runs])
    for note in dict.fromkeys(
        f"{run['model']}: {run['message']}" for run in runs if run["message"]
    ):
        say(f"\n{note}")
    if quality:
        say(f"\n{worth_in_words(quality, comparison['objective'])}", "bold")


def cells(run: JSON, paired: bool) -> list[str]:
    used = "allowed" if run["objective"] is None else counted(run["cleanings_avoided"], "run")
    outcome: str = OUTCOMES.get(run["outcome"]) or run["outcome"]
    return [
        run["model"],
        run["solver"],
        (used if run["quality"] else "left out") if paired else "",
        figure(run["rows"]),
        figure(run["lazy_rows"]) if run["lazy"] else "",
        figure(run["columns"]),
        figure(run["binaries"]),
        *(
            "" if run[key] is None else f"{run[key]:.2f}"
            for key in ("build_seconds", "seconds_to_gap")
        ),
        figure(run["objective"]),
        figure(run["bound"]),
        "" if run["gap"] is None else percent(run["gap"]),
        figure(run["peak_memory"], 0),
        f"{outcome}, stopped on request" if run["stopped_by"] == "user" else outcome,
    ]


def worth_in_words(worth: JSON, objective: str) -> str:
    if worth["essential"]:
        return "Without quality runs there is no schedule at all."
    if worth["gain"] is None:
        return "What quality runs are worth is not known: that takes a schedule both ways."
    words = f"Quality runs improve {objective.replace('_', ' ')} by {figure(worth['gain'])}"
    least, most = figure(worth["at_least"]), figure(worth["at_most"])
    if least and least == most:
        return f"{words}, proven."
    proven = f" The true gain lies between {least} and {most}." if least and most else ""
    return f"{words} in the best schedules found.{proven}"


def exit_code(runs: Sequence[JSON]) -> Exit:
    """The comparison's exit code. Only the problem as given can count as infeasible."""
    if any(run["objective"] is not None for run in runs):
        return Exit.DONE
    outcomes = {run["outcome"] for run in runs if run["quality"]}
    if "infeasible" in outcomes:
        return Exit.INFEASIBLE
    return Exit.FAILED if "failed" in outcomes else Exit.NO_SCHEDULE
