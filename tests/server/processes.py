"""Running, watching and killing real processes."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from batchwright_server.settings import PREFIX, variables

PATIENCE = 180
COMMAND = [sys.executable, "-m", "batchwright_cli"]


def wait_until(condition, what, patience=PATIENCE):
    deadline, pause = time.monotonic() + patience, 0.02
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(pause)
        pause = min(pause * 1.3, 0.2)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(**settings):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(PREFIX)}
    return kept | variables(**settings)


def run(*arguments, cwd=None, **settings):
    """Run `batchwright` to its end."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        env=environment(**settings),
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def kill(processes):
    """`kill -9`, frozen first so that none outlives another long enough to notice."""
    for number in (signal.SIGSTOP, signal.SIGKILL):
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.send_signal(number)
    wait_until(lambda: not any(map(alive, processes)), "the killed to die")


def descendants(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            found += process.children(recursive=True)
    return [process for process in found if alive(process)]
