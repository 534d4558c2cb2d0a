"""What is the same for every kind of running server."""

import subprocess
from contextlib import suppress
from itertools import cycle

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

from batchwright.client.client import read_events
from batchwright_server.jobs.model import FINAL_STATES
from tests.server.plants import endless
from tests.server.processes import PATIENCE, alive, descendants, environment, kill, wait_until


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
