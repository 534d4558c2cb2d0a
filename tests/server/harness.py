"""Real installations on loopback: `batchwright serve`, or its parts on an outside Redis."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from itertools import cycle

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

from batchwright.client.client import read_events
from batchwright_server.jobs.model import FINAL_STATES
from batchwright_server.jobs.store import Store
from batchwright_server.keys import Key, digest, new_secret
from batchwright_server.settings import PREFIX, Settings, variables
from tests.support import instance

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


def make_key(name, role="write"):
    """A key, and its entry for the server."""
    secret = new_secret()
    return secret, Key(name, role, digest(secret)).entry


def quick():
    """A problem that is proven at once, with the optimum 400."""
    return instance("paper/example1-quality")


def impossible():
    return quick() | {"orders": [{"name": "SO-1", "material": "B", "amount": 1e6}]}


def endless(time_limit=600):
    """A problem that has schedules soon, and no proof for as long as a test lasts."""
    problem = instance("scale/kondili-300-quality-tanks")
    problem["time"]["horizon"] = 60
    return problem | {"name": "endless", "options": {"gap": 0, "time_limit": time_limit}}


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


class Installation:
    """What tests do with a server, however it was started. Keywords are its settings."""

    echo = True  # pytest shows it beside a failure

    def __init__(self, folder, key=None, **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.key, self.settings = folder, key, settings
        self._log = folder / "output.log"
        self._log.touch()
        self._started, self._clients = [], []

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__(True)
            raise
        return self

    def __exit__(self, *_):
        everything = self.everything()
        for client in self._clients:
            client.close()
        kill(everything)
        for process in self._started:
            process.wait()
        if self.echo:
            print(self.log()[-6000:])

    def spawn(self, command, **settings):
        with self._log.open("ab") as log:
            process = psutil.Popen(
                command,
                env=environment(**{**self.settings, **settings}),
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self._started.append(process)
        return process

    def connect(self, urls):
        """Requests take turns among the APIs."""
        headers = {"Authorization": f"Bearer {self.key}"} if self.key else {}
        # A kept connection would not survive the kills.
        limits = httpx.Limits(max_keepalive_connections=0)
        options = {"headers": headers, "limits": limits, "timeout": PATIENCE, "trust_env": False}
        # There is no TLS here, and loading the certificates is slow.
        clients = [httpx.Client(base_url=url, verify=False, **options) for url in urls]
        self._clients += clients
        self.url, self.urls, self._turns = urls[0], urls, cycle(clients)

    @property
    def http(self):
        return next(self._turns)

    def wait_ready(self):
        def ready():
            with suppress(httpx.TransportError):
                return all(self.http.get("/readyz").is_success for _ in self.urls)

        wait_until(ready, "the API and the store")

    def everything(self):
        roots = [process for process in self._started if alive(process)]
        return roots + descendants(roots)

    def solvers(self):
        return descendants(self.processes("worker"))

    def log(self):
        return self._log.read_text(errors="replace")

    def get(self, path, **query):
        reply = self.http.get(path, params=query)
        assert reply.status_code == 200, reply.text
        return reply

    def submit(self, problem, **query):
        reply = self.http.post("/v1/jobs", json=problem, params=query)
        assert reply.status_code == 202, reply.text
        return reply.json()["id"]

    def job(self, job_id):
        return self.get(f"/v1/jobs/{job_id}").json()

    def result(self, job_id):
        return self.get(f"/v1/jobs/{job_id}/result").json()

    def stop(self, job_id):
        assert self.http.post(f"/v1/jobs/{job_id}/stop").is_success
        return self.wait(job_id)

    def clear(self):
        for job in self.get("/v1/jobs", limit=500).json()["jobs"]:
            self.http.delete(f"/v1/jobs/{job['id']}")

    def solving(self, problem=None, **query):
        """A job that is in mid-solve, with a schedule stored."""
        job_id = self.submit(problem or endless(), **query)
        return self.wait_for(job_id, lambda job: job["objective"])

    def wait_for(self, job_id, condition):
        def met():
            job = self.job(job_id)
            assert condition(job) or job["state"] not in FINAL_STATES, f"it ended first: {job}"
            return job if condition(job) else None

        return wait_until(met, f"job {job_id}")

    def wait(self, job_id):
        return self.wait_for(job_id, lambda job: job["state"] in FINAL_STATES)

    def events(self, job_id, after=0):
        """All that an ended job has to tell."""
        reply = self.http.get(f"/v1/jobs/{job_id}/events", headers={"Last-Event-ID": str(after)})
        return [event for event in read_events(reply.iter_lines()) if event]

    def metric(self, name, **labels):
        for family in text_string_to_metric_families(self.get("/metrics").text):
            for sample in family.samples:
                if sample.name == name and labels.items() <= sample.labels.items():
                    return sample.value
        return None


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


class Cluster(Installation):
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
