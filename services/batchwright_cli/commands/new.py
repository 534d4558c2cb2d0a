from __future__ import annotations

import shlex
from pathlib import Path

import click

from batchwright.examples import STARTER, example_document, example_names


@click.command("new")
@click.argument("path", type=click.Path(path_type=Path))
@click.option(
    "--example",
    type=click.Choice(example_names()),
    default=STARTER,
    show_default=True,
    help="The plant to start from.",
)
@click.option("--force", is_flag=True, help="Write over PATH if it exists.")
def command(path: Path, example: str, force: bool) -> None:
    """Write a small problem to PATH, to make your own.

    PATH is an .xlsx workbook with notes and drop-downs; a .json, .yaml or .zip file; or, with no
    suffix, a folder of CSV files.
    """
    from batchwright.formats.tables.csv_files import table_files
    from batchwright.formats.writing import save_problem
    from batchwright_cli.terminal import say

    if not force and (table_files(path) if path.is_dir() else path.exists()):
        message = f"{path} exists. Choose another name, or add --force to write over it."
        raise click.BadParameter(message, param_hint="PATH")
    save_problem(example_document(example), path)
    say(f"Wrote {path}. Edit it, then run: batchwright solve {shlex.quote(str(path))}")
