"""Starting the fork server, and asking it for search processes."""

from __future__ import annotations

import atexit
import os
import socket
import subprocess
import sys
import threading

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_PATIENCE = 60.0  # seconds for a loaded machine to start an interpreter


def socket_pair() -> tuple[socket.socket, socket.socket]:
    """Two connected sockets that block, whatever default time-out the caller's program has set."""
    ends = socket.socketpair()
    for end in ends:
        end.setblocking(True)
    return ends


class _Launcher:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._control: socket.socket | None = None
        self._server: subprocess.Popen[bytes] | None = None

    def warm(self, solver: str) -> None:
        with self._lock:
            self._running(solver)

    def launch(self, solver: str, line: int, output: int) -> int:
        """Start a search that talks on `line` and prints to `output`. Returns its process id."""
        with self._lock:
            try:
                return self._ask(solver, line, output)
            except OSError:
                self.close()
                return self._ask(solver, line, output)

    def close(self) -> None:
        if self._control and self._server:
            self._control.close()
            self._server.kill()
            self._server.wait()
        self._control = self._server = None

    def disown(self) -> None:
        """Let go of the fork server in a forked copy of the caller, which would keep it alive."""
        if self._control:
            self._control.close()
        self._lock, self._control, self._server = threading.Lock(), None, None

    def _ask(self, solver: str, line: int, output: int) -> int:
        control = self._running(solver)
        socket.send_fds(control, [solver.encode()], [line, output])
        if not (reply := control.recv(8)):
            raise ConnectionError("the solver's process did not start")
        return int.from_bytes(reply)

    def _running(self, solver: str) -> socket.socket:
        if self._control is None:
            self._control, theirs = socket_pair()
            self._control.settimeout(_PATIENCE)
            module = "batchwright.processes.fork_server"
            with theirs:
                self._server = subprocess.Popen(
                    # -P: a file in the user's folder must not stand in for a module.
                    [sys.executable, "-P", "-m", module, str(theirs.fileno()), solver],
                    pass_fds=[theirs.fileno()],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env={**os.environ, **_ONE_THREAD, "PYTHONHASHSEED": "0"},
                    start_new_session=True,  # Ctrl-C is the caller's to handle
                )
        return self._control


launcher = _Launcher()
atexit.register(launcher.close)
os.register_at_fork(after_in_child=launcher.disown)
