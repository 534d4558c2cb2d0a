"""Opening a stored problem that an earlier release took and this one would refuse."""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from datetime import datetime

from jsonpointer import JsonPointerException, resolve_pointer, set_pointer

from batchwright.problem.clock import is_instant
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.model import Problem
from batchwright.problem.reading import read_problem
from batchwright_server.jobs.model import JSON


def as_solved(document: JSON) -> Problem:
    """A stored problem as the release that solved it read it.

    For showing a job's schedule. To solve it again, the problem must pass as it stands.
    """
    try:
        return read_problem(document)
    except ProblemError as error:
        if (upgraded := _with_plain_instants(document, error.errors)) == document:
            raise
    return as_solved(upgraded)


def _with_plain_instants(document: JSON, errors: Iterable[Finding]) -> JSON:
    """The document with each refused instant spelled out as Python read it for the solve."""
    document = deepcopy(document)
    for error in errors:
        try:
            text = resolve_pointer(document, error.path)
            if isinstance(text, str) and is_instant(text := text.strip()):
                set_pointer(document, error.path, datetime.fromisoformat(text).isoformat())
        except (JsonPointerException, ValueError):
            continue  # an error of another kind
    return document
