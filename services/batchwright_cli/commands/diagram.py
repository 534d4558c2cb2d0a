from __future__ import annotations

from pathlib import Path

import click

from batchwright.problem.options import FRAMEWORKS
from batchwright_cli.options import choice, problem_input


@click.command("diagram")
@problem_input
@click.option(
    "--framework",
    type=choice(FRAMEWORKS),
    help="The notation. By default the problem's own framework, or else stn.",
)
@click.option(
    "--out", "-o", type=click.Path(path_type=Path), help="An .svg file; else standard output."
)
def command(file: Path, orders: Path | None, framework: str | None, out: Path | None) -> None:
    """Draw the plant in FILE in a framework's notation, as SVG."""
    from batchwright.formats.writing import write_whole
    from batchwright.pictures.diagram import diagram_svg
    from batchwright_cli.files import open_problem
    from batchwright_cli.terminal import say

    if out and out.suffix.lower() != ".svg":
        raise click.BadParameter("a diagram is SVG. End its name with .svg.", param_hint="--out")
    problem = open_problem(file, orders)
    picture = diagram_svg(problem, framework or problem.options.framework).encode()
    if out is None:
        click.echo(picture, nl=False)
        return
    write_whole(out, picture)
    say(f"Wrote {out}")
