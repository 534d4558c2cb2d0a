"""Many requests at once, and what they do to the API's memory and probes."""

import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPConnection
from urllib.parse import urlsplit

from tests.server.processes import PATIENCE, descendants


@dataclass
class Strain:
    """What was seen while a crowd was at the API."""

    replies: Counter = field(default_factory=Counter)  # by status and by having Retry-After
    more_megabytes: float = 0
    slowest_probe: float = 0


def connect(server):
    address = urlsplit(server.url)
    return HTTPConnection(address.hostname, address.port, timeout=PATIENCE)


def send(server, path, body=None, key=None):
    """As the plainest client does, which reads nothing before it has sent everything."""
    connection = connect(server)
    try:
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        connection.request("POST" if body else "GET", path, body, headers)
        reply = connection.getresponse()
        reply.read()
        return reply.status, "Retry-After" in reply.headers
    finally:
        connection.close()


def strain_of(server, requests, at_once):
    """Send each body with its key to /v1/validate, and watch the API meanwhile."""
    masters = server.processes("api")
    processes, strain, over = masters + descendants(masters), Strain(), threading.Event()

    def megabytes():
        return sum(process.memory_info().rss for process in processes) / 2**20

    def watch_memory(at_rest):
        while not over.wait(0.02):
            strain.more_megabytes = max(strain.more_megabytes, megabytes() - at_rest)

    def probe():
        while not over.wait(0.1):
            for path in ("/healthz", "/readyz"):
                began = time.perf_counter()
                assert send(server, path)[0] == 200
                strain.slowest_probe = max(strain.slowest_probe, time.perf_counter() - began)

    with ThreadPoolExecutor(2) as watchers, ThreadPoolExecutor(at_once) as crowd:
        watching = [watchers.submit(watch_memory, megabytes()), watchers.submit(probe)]
        try:
            strain.replies.update(
                crowd.map(lambda each: send(server, "/v1/validate", *each), requests)
            )
        finally:
            over.set()
    for each in watching:
        each.result()
    return strain
