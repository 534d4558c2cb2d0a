"""One supervised process."""

from __future__ import annotations

import logging
import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence

log = logging.getLogger(__name__)
STEADY_SECONDS = 10.0
LONGEST_PAUSE = 5.0


class Process:
    """A child of the supervisor, which is started again when it dies."""

    def __init__(
        self, arguments: Sequence[str], environment: Mapping[str, str], files: Sequence[int] = ()
    ) -> None:
        self.role = arguments[0]
        self._arguments = arguments
        self._environment = environment
        self._files = files
        self._pause = 0.0
        self._start()

    def _start(self) -> None:
        self._started = time.monotonic()
        self._restart_at: float | None = None
        # -P: a stray file in the working folder must not stand in for a module.
        launcher = [sys.executable, "-P", "-m", "batchwright_server.stack.child", str(os.getpid())]
        self._process = subprocess.Popen(
            [*launcher, *self._arguments],
            env=self._environment,
            stdin=subprocess.DEVNULL,
            pass_fds=self._files,
            umask=0o077,
            # Ctrl-C reaches only the supervisor, which stops the store last.
            start_new_session=True,
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def revive(self) -> None:
        """Start again if dead: at once after a steady run, ever later after short ones."""
        now = time.monotonic()
        if self.alive:
            return
        if self._restart_at is None:
            steady = now - self._started > STEADY_SECONDS
            self._pause = 0.0 if steady else min(2 * self._pause + 0.1, LONGEST_PAUSE)
            self._restart_at = now + self._pause
            log.warning("the %s ended with code %s; restarting", self.role, self._process.poll())
        if now >= self._restart_at:
            self._start()


def stop_all(processes: Sequence[Process], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for each in processes:
        each._process.terminate()
    for each in processes:
        try:
            each._process.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            log.warning("the %s did not stop in time; killing it", each.role)
            each._process.kill()
            each._process.wait()
