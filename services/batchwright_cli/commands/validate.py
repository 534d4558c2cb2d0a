from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

from batchwright_cli.exits import Exit
from batchwright_cli.options import json_flag, problem_input


@click.command("validate")
@problem_input
@json_flag
def command(file: Path, orders: Path | None, as_json: bool) -> None:
    """Say whether the problem in FILE is sound, without solving it.

    It also says how a file of orders was read: its columns, its skipped rows and its totals.
    Exits with 2 for errors, and with 3 for requirements that plainly cannot hold together.
    """
    import batchwright
    from batchwright_cli.files import open_source
    from batchwright_cli.report import print_order_import, problem_line
    from batchwright_cli.terminal import print_findings, print_json, say

    source = open_source(file, orders)
    problem = source.problem()
    found = source.placed(batchwright.validate(problem).to_dict())
    if as_json:
        print_json(found)
    else:
        verdict = "Infeasible" if found["conflicts"] else "Valid"
        say(f"{verdict}: {problem_line(problem)}", "red" if found["conflicts"] else "green")
        read = found.get("order_import")
        if read and (orders or is_export(read)):
            print_order_import(read)
        print_findings("Conflicts", found["conflicts"], "red")
        print_findings("Warnings", found["warnings"], "yellow")
    sys.exit(Exit.INFEASIBLE if found["conflicts"] else Exit.DONE)


def is_export(read: dict[str, Any]) -> bool:
    """Whether a file of orders had foreign headings or skipped rows, and so is worth a report."""
    return bool(read["skipped"]) or any(key != text for key, text in read["columns"].items())
