"""How the supervisor's children start: `python -m ... PARENT api FD | worker | store ARGV...`."""

from __future__ import annotations

import os
import signal
import sys

from batchwright_server.logs import configure_logs
from batchwright_server.settings import StartError, read_settings
from batchwright_server.startup import end_with_parent


def main(parent: str, role: str, *rest: str) -> int:
    end_with_parent(int(parent), signal.SIGTERM)
    if role == "store":
        os.execv(rest[0], rest)
    settings = read_settings()
    configure_logs(settings)
    if role == "api":
        from batchwright_server.api_service import run_api

        return run_api(settings, int(rest[0]))
    from batchwright_server.worker.service import run_worker

    return run_worker(settings)


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except StartError as error:
        sys.exit(str(error))
