from __future__ import annotations

import os
import threading
from pathlib import Path

import click

from batchwright_cli.services import address, starting
from batchwright_cli.terminal import say


@click.command("serve")
@address
@click.option(
    "--data-dir",
    type=click.Path(path_type=Path),
    help="Where the embedded store keeps the jobs; .batchwright by default.",
)
@click.option("--workers", type=click.IntRange(0), help="How many jobs to solve at once.")
@click.option("--demo", is_flag=True, help="Solve three examples once, print them, serve on.")
def command(demo: bool, **flags: object) -> None:
    """Run the API, workers and store on this machine, until Ctrl-C.

    With BATCHWRIGHT_REDIS_URL set, that store is used instead of the embedded one.
    """
    from batchwright_cli.demo import print_addresses, run_demo
    from batchwright_server.stack.supervisor import Supervisor

    def on_ready(url: str) -> None:
        say(f"Batchwright is serving at {url}", "bold")
        if demo:
            threading.Thread(target=run_demo, args=[url], daemon=True).start()
        else:
            print_addresses(url)

    if demo and not os.environ.get("BATCHWRIGHT_LOG_LEVEL"):
        flags["log_level"] = "warning"
    with starting(**flags) as settings:
        Supervisor(settings).run(on_ready)
