from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path

import click

from batchwright_cli.exits import Exit
from batchwright_cli.options import json_flag, problem_input


@click.command("check")
@problem_input
@click.argument("result", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@json_flag
def command(file: Path, orders: Path | None, result: Path, as_json: bool) -> None:
    """Say whether the schedule in RESULT obeys the problem in FILE, and what it is worth.

    RESULT is a .json or .xlsx file as `solve --out` writes it, edited or not. No solver is used.
    Exits with 1 if the schedule breaks a rule.
    """
    import batchwright
    from batchwright.formats.reading import load_result_source
    from batchwright.result.outcome import worth
    from batchwright.result.wording import counted
    from batchwright_cli.files import open_problem
    from batchwright_cli.report import print_totals
    from batchwright_cli.terminal import print_findings, print_json, say

    problem = open_problem(file, orders)
    source = load_result_source(result)
    try:
        checked = batchwright.check(problem, source.document)
    except batchwright.ProblemError as error:
        raise batchwright.ProblemError(map(source.locate, error.errors)) from None
    found = replace(checked, violations=tuple(map(source.locate, checked.violations))).to_dict()
    warnings = [warning.to_dict() for warning in source.clock_warnings(problem.time)]
    if as_json:
        print_json({**found, "warnings": warnings} if warnings else found)
    elif found["valid"]:
        say(f"The schedule obeys the problem: {worth(problem, found['objective'])}", "green")
        print_totals(problem.time, found["totals"])
    else:
        say(f"The schedule has {counted(len(found['violations']), 'violation')}.", "red")
        print_findings("Violations", found["violations"], "red")
    if not as_json:
        print_findings("Warnings", warnings, "yellow")
    sys.exit(Exit.DONE if found["valid"] else Exit.VIOLATIONS)
