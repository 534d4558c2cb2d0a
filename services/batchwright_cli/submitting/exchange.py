"""Sending problems and collecting results. One bad file does not hold up the rest."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from http import HTTPStatus
from pathlib import Path
from typing import Any

from batchwright.client import Client, Job, Refused
from batchwright.formats.reading import load_problem, read_file
from batchwright.formats.writing import write_whole
from batchwright.problem.errors import ProblemError
from batchwright.result.wording import figure
from batchwright_cli.exits import Exit
from batchwright_cli.submitting.entries import ProblemFile
from batchwright_cli.terminal import finding_line, say

# These are about the file. Any other refusal, such as of the key, would meet every file.
BAD_FILE = (400, 413, 415, 422)


def send(client: Client, entry: ProblemFile, batch: str, query: dict[str, Any]) -> None:
    try:
        entry.job = submit_path(client, entry.path, entry.orders, batch, query)
    except (Refused, ProblemError, OSError) as error:
        if isinstance(error, Refused) and error.status not in BAD_FILE:
            raise
        complain(entry, "refused", Exit.BAD_INPUT, error)
    else:
        for warning in entry.job.warnings:
            say(f"{entry.path}: warning: {finding_line(warning)}", "yellow", err=True)


def digest(path: Path) -> str:
    return hashlib.sha256(read_file(path)).hexdigest()


def submit_path(
    client: Client, path: Path, orders: Path | None, batch: str, query: dict[str, Any]
) -> Job:
    tables = load_problem(path, orders) if path.is_dir() else None
    content = tables.document if tables else digest(path) + (digest(orders) if orders else "")
    # Only what was given counts, so that a flag added by an upgrade changes no key.
    given = {name: value for name, value in query.items() if value not in (None, ())}
    request = json.dumps([batch, path.absolute().name, content, given], sort_keys=True)
    key = f"submit-{hashlib.sha256(request.encode()).hexdigest()}"
    if tables is None:
        return client.submit(path, orders=orders, idempotency_key=key, **given)
    # The server sees only the document, so it cannot warn of a column that was not read.
    job = client.submit(tables.document, idempotency_key=key, **given)
    return replace(job, warnings=[warning.to_dict() for warning in tables.warnings])


def collect(
    client: Client, entries: Sequence[ProblemFile], out: Path | None, formats: Sequence[str]
) -> None:
    """Wait for each job and write its results, in the order sent."""
    sent = [(entry, entry.job) for entry in entries if entry.job]
    fresh: set[Path] = set()
    say(f"Sent {len(sent)} of {len(entries)}. Waiting.", err=True)
    for number, (entry, job) in enumerate(sent, start=1):
        try:
            job = entry.job = job if job.ended else client.wait(job.id)
            if job.result_version:
                for form, file in entry.files(out, formats).items():
                    write_whole(file, client.download(job.id, form))
                    fresh.add(file)
        except Refused as error:
            gone = error.status == HTTPStatus.NOT_FOUND
            complain(entry, "deleted" if gone else "not fetched", Exit.FAILED, error)
        except OSError as error:
            complain(entry, "not written", Exit.FAILED, error)
        worth = "" if job.objective is None else f" {figure(job.objective)}"
        why = f". {job.error}" if job.error else ""
        say(f"[{number}/{len(sent)}] {entry.path}: {entry.outcome}{worth}{why}", err=True)
    for file in (file for entry in entries for file in entry.files(out, formats).values()):
        if file not in fresh and file.exists():
            say(
                f"{file} is from an earlier run: this one has no result for it.", "yellow", err=True
            )


def complain(entry: ProblemFile, trouble: str, code: Exit, error: Exception) -> None:
    entry.trouble, entry.trouble_exit = trouble, code
    for line in str(error).splitlines():
        say(f"{entry.path}: {line}", "red", err=True)
