from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from batchwright_cli.options import problem_input, result_outputs, solve_options


@click.command("replan")
@problem_input
@click.argument("result", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--now",
    required=True,
    metavar="TIME",
    help="What began before this stays as it was. A number in the time unit, or a date and time.",
)
@click.option(
    "--move-cost",
    type=click.FloatRange(min=0),
    default=0.0,
    metavar="COST",
    help="The cost of each later batch that loses its unit or start.",
)
@result_outputs
@solve_options
def command(
    file: Path,
    orders: Path | None,
    result: Path,
    now: str,
    move_cost: float,
    outs: tuple[Path, ...],
    as_json: bool,
    verbose: bool,
    **options: Any,
) -> None:
    """Solve the changed problem in FILE again, keeping what RESULT began before --now.

    FILE keeps its time 0 and its initial stock. RESULT is the .json or .xlsx file of an earlier
    solve or replan.
    """
    from batchwright.formats.reading import load_result
    from batchwright.formats.tables.typed_time import read_now
    from batchwright.problem.reading import with_options
    from batchwright.replanning import replan_problem
    from batchwright_cli.files import open_source
    from batchwright_cli.running import solve_and_deliver

    source = open_source(file, orders)
    problem = with_options(source.problem(), **options)
    moment = read_now(as_time(now), problem.document)
    problem = replan_problem(problem, load_result(result), moment, move_cost)
    solve_and_deliver(problem, outs, as_json, verbose, source)


def as_time(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
