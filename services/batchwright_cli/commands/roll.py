from __future__ import annotations

from pathlib import Path

import click

from batchwright_cli.options import A_FILE, as_time, problem_file, replanning_input


@click.command("roll")
@problem_file
@replanning_input
@click.option("--orders", type=A_FILE, help="A file with all the orders that are open now.")
@click.option(
    "--horizon",
    metavar="TIME",
    help="How long the new problem is, or the date at which it ends. Without it, as long as FILE.",
)
@click.option(
    "--out",
    "-o",
    required=True,
    type=click.Path(path_type=Path),
    help="The new problem: a .json, .yaml, .xlsx or .zip file, or a folder of CSV files.",
)
def command(
    file: Path,
    result: Path,
    now: str,
    actuals: Path | None,
    move_cost: float,
    orders: Path | None,
    horizon: str | None,
    out: Path,
) -> None:
    """Write the problem whose time 0 is --now, with the plant as RESULT and --actuals leave it.

    FILE is the problem that RESULT was solved for. The new one has the stock, the work under way
    and the open orders, and starts its search from the rest of RESULT. Solve it next.
    """
    import batchwright
    from batchwright.formats.writing import save_problem
    from batchwright.result.wording import counted
    from batchwright_cli.files import open_problem, spare_inputs
    from batchwright_cli.report import problem_line
    from batchwright_cli.terminal import print_findings, say

    spare_inputs([out])
    rolled = batchwright.roll(
        open_problem(file),
        result,
        as_time(now),
        actuals=actuals,
        orders=orders,
        horizon=None if horizon is None else as_time(horizon),
        move_cost=move_cost,
    )
    save_problem(rolled.document, out)
    running = counted(sum(pin.start < 0 for pin in rolled.pinned), "batch is", "batches are")
    begins = (
        f"It begins at {rolled.time.instant(0):%Y-%m-%d %H:%M}, when "
        if rolled.time.start
        else "At its time 0, "
    )
    say(problem_line(rolled), "bold")
    say(f"{begins}{running} running.")
    print_findings("Warnings", (warning.to_dict() for warning in rolled.warnings), "yellow")
    say(f"\nWrote {out}")
