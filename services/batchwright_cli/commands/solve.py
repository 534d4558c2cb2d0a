from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from batchwright_cli.options import problem_input, result_outputs, solve_options


@click.command("solve")
@problem_input
@result_outputs
@click.option(
    "--start",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="An earlier result (.json or .xlsx) to improve on.",
)
@solve_options
def command(
    file: Path,
    orders: Path | None,
    outs: tuple[Path, ...],
    as_json: bool,
    start: Path | None,
    verbose: bool,
    **options: Any,
) -> None:
    """Solve the problem in FILE here, with no server.

    FILE is JSON, YAML, an Excel workbook, or a folder or zip of CSV tables; - is standard input.
    Flags override the file's options. Ctrl-C stops the search and keeps the best schedule.
    """
    from batchwright.formats.reading import load_result
    from batchwright.problem.reading import with_options
    from batchwright_cli.files import open_source
    from batchwright_cli.running import solve_and_deliver

    source = open_source(file, orders)
    problem = with_options(source.problem(), **options)
    earlier = load_result(start) if start else None
    solve_and_deliver(problem, outs, as_json, verbose, source, earlier)
