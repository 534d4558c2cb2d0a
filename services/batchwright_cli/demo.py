"""`serve --demo`: two examples, sent over HTTP as any client would send them."""

from __future__ import annotations

import hashlib
import json

from batchwright.client import Client, Job, ServerError
from batchwright.examples import example_document
from batchwright.problem.model import JSON
from batchwright.problem.reading import read_problem
from batchwright_cli.report import print_result
from batchwright_cli.terminal import say

EXAMPLES = ("example1", "kondili")
TIME_LIMIT = 15


def run_demo(url: str) -> None:
    try:
        with Client(url) as client:
            for name in EXAMPLES:
                show_example(client, url, name)
    except ServerError as error:
        say(f"The demo could not go on. {error}", "red", err=True)
    say()
    print_addresses(url)


def post_once(client: Client, document: JSON) -> Job:
    """The job of an earlier start on this store, unless it ended without a schedule."""
    key = hashlib.sha256(json.dumps([document, TIME_LIMIT]).encode()).hexdigest()
    while True:
        job = client.submit(
            document, idempotency_key=f"demo-{key}", tags=["demo"], time_limit=TIME_LIMIT
        )
        if not job.ended or (job.state == "finished" and job.objective is not None):
            return job
        key = job.id


def show_example(client: Client, url: str, name: str) -> None:
    document = example_document(name)
    job = post_once(client, document)
    say()
    say(f"{'Already solved' if job.ended else 'Posted'} {name}: {url}/v1/jobs/{job.id}")
    job = client.wait(job.id)
    if job.state != "finished":
        say(f"The job is {job.state}. {job.error or ''}", "red", err=True)
        return
    print_result(read_problem(document), client.result(job.id))
    say()
    say(f"Gantt chart: {url}/v1/jobs/{job.id}/gantt.svg")


def print_addresses(url: str) -> None:
    for title, path in (("Web page", "/"), ("API", "/docs"), ("Metrics", "/metrics")):
        say(f"  {title:<9} {url}{path}")
    say("Ctrl-C stops the server.")
