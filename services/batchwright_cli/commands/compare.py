from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

from batchwright.problem.options import FRAMEWORKS, SEARCHES, SOLVERS
from batchwright_cli.options import choice, outputs, problem_input


@click.command("compare")
@problem_input
@click.option(
    "--framework",
    "frameworks",
    multiple=True,
    type=choice(FRAMEWORKS),
    help="Only this formulation; auto is the flow formulation. May be repeated.",
)
@click.option(
    "--solver",
    "solvers",
    multiple=True,
    type=choice(SOLVERS),
    help="A solver to run each on. May be repeated.",
)
@click.option("--lazy/--no-lazy", default=None, help="Only lazy, or only eager, changeover rows.")
@click.option(
    "--search",
    type=choice(SEARCHES),
    help="exact, the default, hands each whole model to the solver.",
)
@click.option(
    "--without-quality",
    is_flag=True,
    help="Solve without and with quality runs, to see what they are worth. "
    "Unless --framework is given, both solves run as `solve` would.",
)
@click.option(
    "--start",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A result (.json or .xlsx) whose schedule every run starts from, to compare their proofs.",
)
@outputs("Write the comparison to a .json file, or its plot of gap over time to an .svg file.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Wall time for each run.")
@click.option("--gap", type=float, metavar="RATIO", help="Stop each at this gap; 0.01 is 1 %.")
@click.option(
    "--stall-limit", type=float, metavar="SECONDS", help="Stop each after so long without gain."
)
@click.option("--threads", type=int, metavar="N", help="The most cores for each run.")
@click.option("--seed", type=int, metavar="N", help="The seed of each run.")
@click.option("--memory-limit", type=int, metavar="MB", help="The most memory for each run.")
def command(
    file: Path,
    orders: Path | None,
    frameworks: tuple[str, ...],
    solvers: tuple[str, ...],
    lazy: bool | None,
    search: str | None,
    without_quality: bool,
    start: Path | None,
    outs: tuple[Path, ...],
    as_json: bool,
    **limits: Any,
) -> None:
    """Solve the problem in FILE in each framework, eager and lazy, side by side.

    The runs take turns, each with the whole time limit. One that does not fit in memory is a row
    that says so. Ctrl-C ends the comparison and reports the runs so far.
    """
    from batchwright.comparison import PAPER_FRAMEWORKS, read_start, variants
    from batchwright.formats.reading import load_result
    from batchwright_cli.comparing import compare_and_deliver
    from batchwright_cli.files import open_problem

    problem = open_problem(file, orders, **limits)
    if without_quality and not frameworks:
        own = problem.options
        lazy = own.lazy if lazy is None else lazy
        # Asking for lazy rows makes `auto` the STN.
        frameworks = ("stn" if lazy and own.framework == "auto" else own.framework,)
        search = search or own.search
    chosen = variants(
        frameworks or PAPER_FRAMEWORKS,
        solvers or [problem.options.solver],
        lazy=lazy,
        search=search or "exact",
        also_without_quality=without_quality,
    )
    if lazy and not any(variant.lazy for variant in chosen):
        message = "only stn and uopss have changeover rows to add lazily. Drop --lazy."
        raise click.UsageError(message)
    warm_start = read_start(problem, load_result(start)) if start else None
    sys.exit(compare_and_deliver(problem, chosen, warm_start, outs, as_json))
