from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

from batchwright.formats.results import RESULT_FORMATS
from batchwright_cli.exits import Exit
from batchwright_cli.options import orders_file, solve_options
from batchwright_cli.terminal import say

FIRST_PATIENCE, LATER_PATIENCE = 10.0, 600.0


@click.command("submit")
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@orders_file
@click.option(
    "--url",
    envvar="BATCHWRIGHT_URL",
    show_envvar=True,
    default="http://127.0.0.1:8000",
    show_default=True,
    help="The server.",
)
@click.option("--wait", is_flag=True, help="Wait until every job has ended.")
@click.option(
    "--out",
    "-o",
    type=click.Path(file_okay=False, path_type=Path),
    help="Wait, and write each result into this folder.",
)
@click.option(
    "--format",
    "formats",
    multiple=True,
    default=["json"],
    type=click.Choice(list(RESULT_FORMATS)),
    help="The form of the results in --out; json by default. May be repeated.",
)
@click.option("--priority", type=click.Choice(["low", "normal", "high"]), help="In the queue.")
@click.option("--tag", "tags", multiple=True, help="A label for the jobs. May be repeated.")
@click.option(
    "--batch",
    default="",
    metavar="NAME",
    help="Under a new name, such as the date, unchanged files are solved anew.",
)
@click.option(
    "--patience",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help=f"How long to wait out a server that is away or full: {FIRST_PATIENCE:g} at first "
    f"contact, then {LATER_PATIENCE:g}.",
)
@solve_options
def command(
    paths: tuple[Path, ...],
    orders: Path | None,
    url: str,
    wait: bool,
    out: Path | None,
    formats: tuple[str, ...],
    batch: str,
    patience: float | None,
    **query: Any,
) -> None:
    """Send problem files, or folders of them, to a server.

    Running it again is safe: a file that has not changed gives the job it gave before.
    A server that needs a key gets the one in BATCHWRIGHT_API_KEY.
    """
    from batchwright.client import Client, ServerError
    from batchwright_cli.submitting.entries import check_folder, find_entries
    from batchwright_cli.submitting.exchange import collect, send
    from batchwright_cli.submitting.summary import print_summary

    entries = find_entries(paths, orders)
    if out:
        check_folder(out, paths, entries, formats)
    try:
        first = Client(url, patience=FIRST_PATIENCE if patience is None else patience)
        client = Client(url, patience=LATER_PATIENCE if patience is None else patience)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    code = Exit.DONE
    try:
        with first, client:
            for entry in entries:
                reached = any(each.job for each in entries)
                send(client if reached else first, entry, batch, query)
            if wait or out:
                collect(client, entries, out, formats)
    except (ServerError, KeyboardInterrupt) as error:
        say(str(error) or "Interrupted.", "red", err=True)
        if any(entry.job for entry in entries):
            say("The jobs that were sent go on. Run the same command to carry on.", err=True)
        code = Exit.FAILED
    print_summary(entries)
    sys.exit(max(code, *(entry.exit for entry in entries)))
