from __future__ import annotations

import logging

import click

from batchwright_cli.services import address, starting


@click.command("api")
@address
def command(host: str | None, port: int | None) -> None:
    """Run the HTTP API alone, on the store at BATCHWRIGHT_REDIS_URL."""
    from batchwright_server.api_service import run_api
    from batchwright_server.startup import listen_for_clients, url_of

    with starting(host=host, port=port) as settings:
        listener = listen_for_clients(settings)
        logging.getLogger("batchwright_server.api").info("listening at %s", url_of(listener))
        run_api(settings, listener.detach())
