"""`serve --demo`: three examples, sent over HTTP as any client would send them."""

from __future__ import annotations

import hashlib
import json

from batchwright.client import Client, Job, ServerError
from batchwright.examples import example_document
from batchwright.problem.model import JSON
from batchwright.problem.reading import read_problem
from batchwright_cli.report import print_result
from batchwright_cli.terminal import say

# The options of each. The first two are proven long before their limits.
EXAMPLES: dict[str, JSON] = {
    # Exact, or another search may prove it before a single lazy row is needed.
    "example1": {"search": "exact", "solver": "cbc", "lazy": True, "time_limit": 15},
    "kondili": {"time_limit": 15},
    "paint-factory": {"time_limit": 20},
}


def run_demo(url: str) -> None:
    try:
        with Client(url) as client:
            for name, options in EXAMPLES.items():
                show_example(client, url, name, options)
    except ServerError as error:
        say(f"The demo could not go on. {error}", "red", err=True)
    say()
    print_addresses(url)


def post_once(client: Client, document: JSON, options: JSON) -> Job:
    """Submit an example, or return the job of an earlier start unless that found no schedule."""
    key = hashlib.sha256(json.dumps([document, options]).encode()).hexdigest()
    while True:
        job = client.submit(document, idempotency_key=f"demo-{key}", tags=["demo"], **options)
        if not job.ended or (job.state == "finished" and job.objective is not None):
            return job
        key = job.id


def show_example(client: Client, url: str, name: str, options: JSON) -> None:
    document = example_document(name)
    job = post_once(client, document, options)
    say()
    say(f"{'Already solved' if job.ended else 'Posted'} {name}: {url}/v1/jobs/{job.id}")
    if not job.ended:
        say(f"Solving it with {described(options)}.")
    job = client.wait(job.id)
    if job.state != "finished":
        say(f"The job is {job.state}. {job.error or ''}", "red", err=True)
        return
    print_result(read_problem(document), client.result(job.id))
    say()
    say(f"Gantt chart: {url}/v1/jobs/{job.id}/gantt.svg")


def described(options: JSON) -> str:
    """The options as the flags that `batchwright solve` would take."""
    flags = {f"--{key.replace('_', '-')}": value for key, value in options.items()}
    return " ".join(flag if value is True else f"{flag} {value}" for flag, value in flags.items())


def print_addresses(url: str) -> None:
    for title, path in (("Web page", "/"), ("API", "/docs"), ("Metrics", "/metrics")):
        say(f"  {title:<9} {url}{path}")
    say("Ctrl-C stops the server.")
