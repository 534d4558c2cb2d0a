from __future__ import annotations

from pathlib import Path

import click

from batchwright_cli.options import problem_input


@click.command("convert")
@problem_input
@click.option(
    "--out",
    "-o",
    required=True,
    type=click.Path(path_type=Path),
    help="A .json, .yaml, .xlsx or .zip file, or with no suffix a folder of CSV files.",
)
def command(file: Path, orders: Path | None, out: Path) -> None:
    """Write the problem in FILE in another format. It reads back as the same problem."""
    from batchwright.formats.writing import save_problem
    from batchwright_cli.files import open_source, spare_inputs
    from batchwright_cli.terminal import print_findings, say

    spare_inputs([out])
    source = open_source(file, orders)
    save_problem(source.problem().document, out)
    say(f"Wrote {out}")
    print_findings("Warnings", (warning.to_dict() for warning in source.warnings), "yellow")
