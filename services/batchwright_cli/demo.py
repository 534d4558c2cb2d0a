"""`serve --demo`: two examples, sent over HTTP as any client would send them."""

from __future__ import annotations

from batchwright.client import Client, ServerError
from batchwright.examples import example_document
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


def show_example(client: Client, url: str, name: str) -> None:
    document = example_document(name)
    job = client.submit(document, tags=["demo"], time_limit=TIME_LIMIT)
    say()
    say(f"Posted {name}: {url}/v1/jobs/{job.id}")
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
