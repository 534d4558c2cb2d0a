from __future__ import annotations

from pathlib import Path

import click

from batchwright.problem.options import FRAMEWORKS
from batchwright_cli.options import choice, problem_input


@click.command("export")
@problem_input
@click.option(
    "--framework",
    type=choice(FRAMEWORKS),
    help="The formulation. By default the problem's own; auto is the flow formulation.",
)
@click.option(
    "--out", "-o", required=True, type=click.Path(path_type=Path), help="An .lp or .mps file."
)
@click.option("--memory-limit", type=int, metavar="MB", help="The most memory to use.")
def command(
    file: Path, orders: Path | None, framework: str | None, out: Path, memory_limit: int | None
) -> None:
    """Write the whole model of the problem in FILE, with readable names, for any solver."""
    from batchwright.formats.writing import write_whole
    from batchwright.formulations.export import WRITERS, export_model
    from batchwright.plant.build import build_plant
    from batchwright.solving.choices import DEFAULT_MEMORY
    from batchwright_cli.files import ensure_writable, open_problem, spare_inputs
    from batchwright_cli.terminal import say

    suffix = out.suffix.lower()
    if suffix not in WRITERS:
        raise click.BadParameter("end its name with .lp or .mps.", param_hint="--out")
    spare_inputs([out])
    ensure_writable(out)
    problem = open_problem(file, orders, framework=framework, memory_limit=memory_limit)
    plant, options = build_plant(problem), problem.options
    memory = options.memory_limit or DEFAULT_MEMORY
    model = export_model(plant, options.framework, suffix, title=problem.name or "", memory=memory)
    write_whole(out, model.text.encode("ascii"))
    say(f"Wrote {out}: {model.rows:,} rows, {model.columns:,} columns, {model.integers:,} integer")
    if suffix == ".mps" and plant.maximises:
        say(f"An MPS file minimises, so its optimum is the negative of the {plant.objective}.")
