from __future__ import annotations

import click

from batchwright_cli.services import starting


@click.command("worker")
def command() -> None:
    """Run a worker alone, on the store at BATCHWRIGHT_REDIS_URL.

    It solves one job at a time. Start more workers to solve more at once.
    """
    from batchwright_server.worker.service import run_worker

    with starting() as settings:
        raise SystemExit(run_worker(settings))
