from __future__ import annotations

from pathlib import Path

import click

from batchwright_cli.options import A_FILE, json_flag


@click.command("diff")
@click.argument("old", type=A_FILE)
@click.argument("new", type=A_FILE)
@json_flag
def command(old: Path, new: Path, as_json: bool) -> None:
    """Say which batches and orders differ between the results OLD and NEW.

    Each is a .json or .xlsx file. If NEW was rolled on from OLD, times count from its time 0.
    """
    from batchwright.formats.reading import load_result_source
    from batchwright.result.differences import clock_of, differences
    from batchwright_cli.report import print_differences
    from batchwright_cli.terminal import print_json

    before, after = (load_result_source(path).on_its_own_clock() for path in (old, new))
    found = differences(before, after)
    if as_json:
        print_json(found)
    else:
        print_differences(clock_of(after), found)
