from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from batchwright_cli.options import (
    as_time,
    problem_input,
    replanning_input,
    result_outputs,
    solve_options,
)


@click.command("replan")
@problem_input
@replanning_input
@result_outputs
@solve_options
def command(
    file: Path,
    orders: Path | None,
    result: Path,
    now: str,
    actuals: Path | None,
    move_cost: float,
    outs: tuple[Path, ...],
    as_json: bool,
    verbose: bool,
    **options: Any,
) -> None:
    """Solve the changed problem in FILE again, keeping what RESULT began before --now.

    FILE keeps its time 0 and its initial stock. RESULT is the .json or .xlsx file of an earlier
    solve or replan. To move time 0 forward, use `roll`.
    """
    from batchwright.library import replan_of
    from batchwright.problem.reading import with_options
    from batchwright_cli.files import open_source
    from batchwright_cli.running import solve_and_deliver

    source = open_source(file, orders)
    problem = with_options(source.problem(), **options)
    problem = replan_of(problem, result, as_time(now), move_cost, actuals)
    solve_and_deliver(problem, outs, as_json, verbose, source)
