from __future__ import annotations

import sys
from pathlib import Path

import click

from batchwright_cli.exits import Exit
from batchwright_cli.options import A_FILE, outputs, problem_input


@click.command("show")
@problem_input
@click.argument("result", type=A_FILE)
@outputs("Write the result to a .json, .csv, .xlsx, .xml (B2MML), .svg or .html file.")
def command(
    file: Path, orders: Path | None, result: Path, outs: tuple[Path, ...], as_json: bool
) -> None:
    """Print the saved RESULT of the problem in FILE, or write it in other formats.

    RESULT is a .json or .xlsx file, edited or not. Nothing is solved. Exits with 1 if the
    schedule breaks a rule, which is then among its warnings.
    """
    from batchwright.formats.reading import load_result_source
    from batchwright.formats.writing import result_format, save_result
    from batchwright.problem.errors import ProblemError
    from batchwright.result.reading import as_scheduled
    from batchwright.result.saved import whole_document
    from batchwright_cli.files import open_problem, spare_inputs
    from batchwright_cli.report import print_result
    from batchwright_cli.terminal import print_findings, print_json, say

    for out in outs:
        result_format(out)
    spare_inputs(outs)
    problem, source = open_problem(file, orders), load_result_source(result)
    try:
        problem = as_scheduled(problem, source.document)
        document = whole_document(problem, source.document)
    except ProblemError as error:
        raise ProblemError(map(source.locate, error.errors)) from None
    is_broken = document["status"] == "unknown" and document["objective"] is not None
    document["warnings"] += [each.to_dict() for each in source.clock_warnings(problem.time)]
    for out in outs:
        save_result(problem, document, out)
    if as_json:
        print_json(document)
    elif not outs:
        print_result(problem, document)
    else:
        if is_broken:
            print_findings("Violations", document["warnings"], "red")
        say(f"Wrote {', '.join(map(str, outs))}")
    sys.exit(Exit.VIOLATIONS if is_broken else Exit.DONE)
