"""A request's wait for its turn at costly work: reading its body, or a job's stored documents."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from flask import g, request

from batchwright.formats.documents.detection import ZIP_MARK
from batchwright_server.api.access import caller
from batchwright_server.api.capacity import Busy
from batchwright_server.api.context import context
from batchwright_server.api.errors import Refusal
from batchwright_server.api.receiving import receive_body
from batchwright_server.heap import give_back_memory

LARGE_BYTES = 2**20
PACKED = 10  # about how many times larger a workbook, a zip or a stored document is when unpacked
COSTLY_SECONDS = 0.25


def take_turn() -> bytes:
    """Wait until this request may be worked on, and give its body. The turn lasts to its end.

    The body is received first, so that a slow client holds up nobody.
    """
    if "body" not in g:
        capacity, held = context().capacity, g.setdefault("held", ExitStack())
        try:
            held.enter_context(capacity.places.borrowing(caller()))
            body = receive_body(held) if request.method == "POST" else b""
            size = len(body) * (PACKED if ZIP_MARK in body else 1) + _stored_size()
            held.enter_context(capacity.turn(caller(), is_large=size > LARGE_BYTES))
        except Busy:
            advice = "The server is busy with other requests. Try again shortly."
            raise Refusal(503, "busy", advice, {"Retry-After": "3"}) from None
        held.enter_context(_cleaning_up(is_large=size > LARGE_BYTES))
        g.body = body
    received: bytes = g.body
    return received


def take_turn_if_large() -> None:
    """For a request that only passes on what is stored."""
    if "body" not in g and _stored_size() > LARGE_BYTES:
        take_turn()


def end_turn(_: BaseException | None) -> None:
    g.pop("body", None)
    g.pop("held", ExitStack()).close()


def _stored_size() -> int:
    job_id = (request.view_args or {}).get("job_id")
    return PACKED * context().jobs.packed_size(job_id) if job_id else 0


@contextmanager
def _cleaning_up(is_large: bool) -> Iterator[None]:
    """What one request leaves is freed before the next begins."""
    began = time.thread_time()
    yield
    if is_large or time.thread_time() - began > COSTLY_SECONDS:
        give_back_memory()
