"""What `serve`, `api` and `worker` share."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from batchwright_cli.exits import Exit
from batchwright_cli.options import together
from batchwright_cli.terminal import say

if TYPE_CHECKING:
    from batchwright_server.settings import Settings

address = together(
    click.option("--host", help="The address to listen on. By default only this machine's own."),
    click.option("--port", type=click.IntRange(0, 65535), help="8000 by default; 0 is any free."),
)


@contextmanager
def starting(**flags: object) -> Iterator[Settings]:
    """The settings with flags laid over them. What stops the start is said plainly."""
    from batchwright_server.logs import configure_logs
    from batchwright_server.settings import StartError, misspelt_variables, read_settings, variables

    # Through the environment, so that child processes see the same.
    os.environ.update(variables(**flags))
    try:
        settings = read_settings()
        configure_logs(settings)
        for warning in misspelt_variables():
            logging.getLogger("batchwright_server").warning(warning)
        yield settings
    except StartError as error:
        say(str(error), "red", err=True)
        raise SystemExit(Exit.BAD_INPUT) from None
