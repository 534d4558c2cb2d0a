"""Real installations on loopback: `batchwright serve`, or its parts on an outside Redis."""

import re
import shutil
from contextlib import contextmanager, suppress

import psutil

from batchwright_server.jobs.store import Store
from batchwright_server.keys import ApiKey, digest, new_secret
from batchwright_server.settings import Settings
from tests.server.installation import Installation
from tests.server.plants import endless, impossible, quick
from tests.server.processes import (
    COMMAND,
    PATIENCE,
    alive,
    descendants,
    environment,
    free_port,
    kill,
    run,
    wait_until,
)

__all__ = [
    "PATIENCE",
    "Installation",
    "SeparateServices",
    "Server",
    "alive",
    "descendants",
    "endless",
    "environment",
    "free_port",
    "impossible",
    "kill",
    "make_key",
    "quick",
    "run",
    "wait_until",
]


def make_key(name, role="write"):
    """A key, and its entry for the server."""
    secret = new_secret()
    return secret, ApiKey(name, role, digest(secret)).entry


class Server(Installation):
    """`batchwright serve`, on its embedded store."""

    def __init__(self, folder, key=None, flags=(), **settings):
        usual = {"workers": 1, "threads": 1, "api_processes": 1, "data_dir": folder / "data"}
        super().__init__(folder, key, **{"port": 0, **usual, **settings})
        self.flags = flags
        self.supervisor = None

    def start(self):
        """Also after a fault: the supervisor restarts its children, and this restarts it."""
        if not (self.supervisor and alive(self.supervisor)):
            seen = len(self.log())
            self.supervisor = self.spawn([*COMMAND, "serve", *self.flags])

            def announced():
                assert alive(self.supervisor), self.log()
                return re.search(r"serving at (http://\S+:(\d+))", self.log()[seen:])

            url, self.settings["port"] = wait_until(announced, "the server's address").groups()
            self.connect([url])
        self.wait_ready()

    def __exit__(self, *error):
        # A killed supervisor cannot remove its socket's folder.
        link = self.settings["data_dir"] / "store.sock"
        private = link.resolve().parent if link.is_symlink() else None
        super().__exit__(*error)
        if private:
            shutil.rmtree(private, ignore_errors=True)

    def processes(self, role):
        """The supervisor's children that are the "api", a "worker" or the "store"."""
        found = []
        for child in self.supervisor.children():
            with suppress(psutil.NoSuchProcess):
                is_store = "valkey" in child.name()
                if alive(child) and (is_store if role == "store" else role in child.cmdline()):
                    found.append(child)
        return found

    @contextmanager
    def without(self, role):
        """Kill these, and keep the supervisor from restarting them for now."""
        self.supervisor.suspend()
        try:
            kill(self.processes(role))
            yield
        finally:
            self.supervisor.resume()
        self.start()

    @property
    def store_url(self):
        return f"unix://{(self.settings['data_dir'] / 'store.sock').resolve()}"

    def store(self):
        return Store(Settings(redis_url=self.store_url))


class SeparateServices(Installation):
    """`batchwright api` and `batchwright worker`, twice each, on `redis-server`."""

    PASSWORD = "a/secret@of:the store"

    def __init__(self, folder, key=None, workers=2, apis=2, **settings):
        port = free_port()
        store = {"redis_url": f"redis://127.0.0.1:{port}/0", "redis_password": self.PASSWORD}
        super().__init__(folder, key, **{"threads": 1, "api_processes": 1, **store, **settings})
        durable = ["--appendonly", "yes", "--appendfsync", "always", "--save", ""]
        redis = ["--bind", "127.0.0.1", "--port", str(port), "--requirepass", self.PASSWORD]
        ports = [str(free_port()) for _ in range(apis)]
        self._commands = [
            ("store", ["redis-server", *redis, *durable, "--loglevel", "warning"]),
            *(("api", [*COMMAND, "api", "--port", port]) for port in ports),
            *(("worker", [*COMMAND, "worker"]) for _ in range(workers)),
        ]
        self._running = {}
        self.connect([f"http://127.0.0.1:{port}" for port in ports])

    def start(self):
        """Start whatever does not run."""
        for index, (_, command) in enumerate(self._commands):
            if index not in self._running or not alive(self._running[index]):
                self._running[index] = self.spawn(command)
        self.wait_ready()

    def processes(self, role):
        running = self._running.items()
        return [each for index, each in running if self._commands[index][0] == role and alive(each)]

    @contextmanager
    def without(self, role):
        kill(self.processes(role))
        yield
        self.start()

    def store(self):
        return Store(Settings(redis_url=self.settings["redis_url"], redis_password=self.PASSWORD))
