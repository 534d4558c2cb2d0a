"""The fork server: it loads the solvers once, and forks each search in a few milliseconds.

`multiprocessing` has the like, but fails inside Celery's pool and imports the caller's script.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import signal
import socket
import sys
from multiprocessing.connection import Connection

from batchwright.processes.child import work

_SET_PARENT_DEATH_SIGNAL, _LINE_BUFFERED = 1, 1


def main() -> None:
    control = socket.socket(fileno=int(sys.argv[1]))
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leave no zombies
    for solver in sys.argv[2:]:
        _load(solver)
    try:
        while (request := socket.recv_fds(control, 64, 2))[0]:
            _load(request[0].decode())
            control.sendall(_fork(control, *request[1]).to_bytes(8))
    finally:
        os.killpg(0, signal.SIGKILL)  # the caller is gone, and no search may outlive it


def _load(solver: str) -> None:
    # The search that needs it will fail in the same way, and say so.
    with contextlib.suppress(Exception):
        if solver == "highs":
            from batchwright.solvers import highs  # noqa: F401
        elif solver == "cbc":
            from batchwright.solvers import cbc  # noqa: F401
        else:
            from batchwright.solvers import gurobi  # noqa: F401


def _fork(control: socket.socket, line: int, output: int) -> int:
    if pid := os.fork():
        os.close(line)
        os.close(output)
        return pid
    try:
        control.close()
        os.dup2(output, 1)
        os.dup2(output, 2)
        if sys.platform == "linux":
            libc = ctypes.CDLL(None)
            # A search that is waiting for its turn cannot notice that it is alone.
            libc.prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
            stdout = ctypes.c_void_p.in_dll(libc, "stdout")
            libc.setvbuf(stdout, None, _LINE_BUFFERED, 0)
        work(Connection(line))
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
