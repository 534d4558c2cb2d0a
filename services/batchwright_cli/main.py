"""The `batchwright` command. A subcommand is imported only when it runs, so help is instant."""

from __future__ import annotations

import os
import sys
import traceback
from difflib import get_close_matches
from importlib import import_module
from typing import Any, NamedTuple

import click

from batchwright_cli.exits import INTERRUPTED, PIPE_CLOSED, Exit
from batchwright_cli.options import JSON_WANTED


class Subcommand(NamedTuple):
    """The module that holds a click `command`, and its line in the help."""

    module: str
    summary: str


COMMANDS = {
    "solve": Subcommand("batchwright_cli.commands.solve", "Solve a problem here, with no server."),
    "validate": Subcommand(
        "batchwright_cli.commands.validate", "Say whether a problem is sound, without solving it."
    ),
    "check": Subcommand(
        "batchwright_cli.commands.check",
        "Say whether a schedule obeys a problem, and what it is worth.",
    ),
    "replan": Subcommand(
        "batchwright_cli.commands.replan", "Solve again from a given time, keeping what has begun."
    ),
    "roll": Subcommand(
        "batchwright_cli.commands.roll", "Make tomorrow's problem from today's plan."
    ),
    "show": Subcommand(
        "batchwright_cli.commands.show", "Print a saved result, or write it in another format."
    ),
    "diff": Subcommand("batchwright_cli.commands.diff", "Say what differs between two results."),
    "compare": Subcommand(
        "batchwright_cli.commands.compare", "Solve a problem in each framework, side by side."
    ),
    "diagram": Subcommand(
        "batchwright_cli.commands.diagram", "Draw the plant in a framework's notation."
    ),
    "export": Subcommand(
        "batchwright_cli.commands.export", "Write the whole model as an LP or MPS file."
    ),
    "new": Subcommand("batchwright_cli.commands.new", "Write a starter problem to fill in."),
    "convert": Subcommand("batchwright_cli.commands.convert", "Write a problem in another format."),
    "schema": Subcommand(
        "batchwright_cli.commands.schema", "Print the JSON Schema of a problem, for editors."
    ),
    "serve": Subcommand(
        "batchwright_cli.commands.serve", "Run the API, workers and store on this machine."
    ),
    "api": Subcommand("batchwright_cli.commands.api", "Run the HTTP API alone."),
    "worker": Subcommand("batchwright_cli.commands.worker", "Run a worker alone."),
    "submit": Subcommand("batchwright_cli.commands.submit", "Send problems to a server."),
    "keys": Subcommand("batchwright_cli.commands.keys", "Make and manage API keys."),
}


class Commands(click.Group):
    """The group of subcommands. It loads each on demand, and turns errors into exit codes."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            if not ctx.resilient_parsing and (near := get_close_matches(cmd_name, COMMANDS, 1)):
                ctx.fail(f"No such command {cmd_name!r}. Did you mean {near[0]!r}?")
            return None
        command: click.Command = import_module(COMMANDS[cmd_name].module).command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, entry.summary) for name, entry in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        from batchwright.problem.errors import Finding, ProblemError
        from batchwright_cli.terminal import print_errors, print_json

        try:
            return super().invoke(ctx)
        except ProblemError as error:
            errors = error.errors
        except (click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except BrokenPipeError:
            # Or else Python would fail once more, as it flushes on the way out.
            for stream in (sys.stdout, sys.stderr):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            sys.exit(PIPE_CLOSED)
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)
        except Exception as error:
            if not isinstance(error, OSError) or error.filename is None:
                # Python's own code for a crash is 1, which here means that `check` found a fault.
                traceback.print_exc()
                sys.exit(Exit.FAILED)
            errors = (Finding("", "file", str(error.strerror), str(error.filename)),)
        print_errors(errors)
        if ctx.meta.get(JSON_WANTED):
            print_json({"valid": False, "errors": [error.to_dict() for error in errors]})
        sys.exit(Exit.BAD_INPUT)


def show_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted or ctx.resilient_parsing:
        return
    from importlib.metadata import version

    from batchwright.solving import available_solvers

    click.echo(f"batchwright {version('batchwright')}")
    click.echo(f"solvers: {', '.join(available_solvers()) or 'none found'}")
    ctx.exit()


@click.group(
    "batchwright",
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="To begin: batchwright new plant.xlsx, then batchwright solve plant.xlsx",
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=show_version,
    help="Show the version and the solvers found.",
)
def main() -> None:
    """Schedule batch plants, with cleanings and quality-based changeovers."""
