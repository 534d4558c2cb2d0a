"""Arguments and flags that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from batchwright.problem.options import FRAMEWORKS, SEARCHES, SOLVERS

Function = TypeVar("Function", bound=Callable[..., Any])
JSON_WANTED = "batchwright.json"
A_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def together(*decorators: Callable[[Any], Any]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def choice(words: Sequence[str]) -> click.Choice[str]:
    return click.Choice(words, case_sensitive=False)


orders_file = click.option(
    "--orders",
    type=A_FILE,
    help="A CSV file or workbook whose orders replace those of the problem.",
)
problem_file = click.argument("file", type=click.Path(exists=True, allow_dash=True, path_type=Path))
problem_input = together(problem_file, orders_file)
replanning_input = together(
    click.argument("result", type=A_FILE),
    click.option(
        "--now",
        required=True,
        metavar="TIME",
        help="How far the plant has come: a number in the time unit, or a date and time.",
    ),
    click.option(
        "--actuals",
        type=click.Path(exists=True, path_type=Path),
        help="What happened otherwise: JSON, YAML, CSV, or the result's workbook filled in.",
    ),
    click.option(
        "--move-cost",
        type=click.FloatRange(min=0),
        default=0.0,
        metavar="COST",
        help="The cost of each later batch that loses its unit or start.",
    ),
)


def as_time(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def note_json(ctx: click.Context, _: click.Parameter, wanted: bool) -> bool:
    """Record that `--json` was given, so that errors are printed as JSON too."""
    ctx.meta[JSON_WANTED] = wanted
    return wanted


json_flag = click.option(
    "--json", "as_json", is_flag=True, callback=note_json, help="Print only JSON."
)


def outputs(help: str) -> Callable[[Function], Function]:
    out = click.option(
        "--out",
        "-o",
        "outs",
        multiple=True,
        type=click.Path(path_type=Path),
        help=f"{help} May be repeated.",
    )
    return together(out, json_flag)


result_outputs = together(
    outputs("Write the result to a .json, .csv, .xlsx, .xml (B2MML), .svg or .html file."),
    click.option("--verbose", "-v", is_flag=True, help="Print the solver's log to standard error."),
)

# Each is None unless given, so that the file's own options hold.
solve_options = together(
    click.option("--framework", type=choice(FRAMEWORKS), help="The formulation to build."),
    click.option("--solver", type=choice(SOLVERS), help="The solver to run it on."),
    click.option(
        "--search",
        type=choice(SEARCHES),
        help="exact hands the whole model to the solver and does nothing else.",
    ),
    click.option(
        "--lazy/--no-lazy",
        default=None,
        help="Generate changeover rows on demand, or all up front.",
    ),
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Wall time for the whole solve."
    ),
    click.option("--gap", type=float, metavar="RATIO", help="Stop at this gap; 0.01 is 1 %."),
    click.option(
        "--stall-limit",
        type=float,
        metavar="SECONDS",
        help="Stop after so long without a better schedule.",
    ),
    click.option("--threads", type=int, metavar="N", help="The most cores to use."),
    click.option("--seed", type=int, metavar="N", help="The seed of the search."),
    click.option("--memory-limit", type=int, metavar="MB", help="The most memory to use."),
)
