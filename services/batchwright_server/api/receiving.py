"""Taking a request's body off the connection, unpacked and within the limits."""

from __future__ import annotations

import io
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain

from flask import request
from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge

from batchwright.formats.documents.text import GZIP_MARK
from batchwright.problem import limits
from batchwright.problem.wording import shown
from batchwright_server.api.access import caller
from batchwright_server.api.capacity import Busy
from batchwright_server.api.context import context
from batchwright_server.api.errors import Refusal

CHUNK = 2**16
FREE_BYTES = 2**18  # So much of each body is not counted, so that large ones keep out no small one.
SILENCE_SECONDS = 30.0
MOST_GZIP_MEMBERS = 1000


def receive_body(held: ExitStack) -> bytes:
    """The body. It counts against the process's allowance until `held` is closed."""
    api, body = context(), io.BytesIO()
    # One byte over, because a chunked body is cut at the limit without a word.
    request.max_content_length = api.settings.max_body_bytes + 1
    with _bounded_silence():
        sent = _within_limit(_chunks())
        try:
            with ExitStack() as borrowed:
                for chunk in _within_limit(_unpacked(sent)):
                    if body.tell() >= FREE_BYTES:
                        borrowed.enter_context(
                            api.capacity.body_bytes.borrowing(caller(), len(chunk))
                        )
                    body.write(chunk)
                held.push(borrowed.pop_all())
        except Busy:
            body.close()
            for _ in sent:
                pass  # Many clients read no reply before they have sent everything.
            raise
    data = body.getvalue()
    # Told without parsing, which would take fifty times the size. An object has a value in it.
    if 2 * data.count(b"{") + data.count(b"[") > limits.VALUES:
        message = f"The body has more objects and lists than fit in {limits.VALUES:,} values."
        raise Refusal(413, "too_large", message)
    request.stream = io.BytesIO(data)  # where an upload's fields are read from
    return data


@contextmanager
def _bounded_silence() -> Iterator[None]:
    """A client that went away in mid-body must not keep its share for ever."""
    connection = request.environ.get("gunicorn.socket")
    if connection:
        connection.settimeout(SILENCE_SECONDS)
    try:
        yield
    except (OSError, ClientDisconnected):
        raise Refusal(400, "syntax", "The body broke off or is badly chunked.") from None
    finally:
        if connection:
            with suppress(OSError):
                connection.settimeout(None)


def _chunks() -> Iterator[bytes]:
    try:
        while chunk := request.stream.read(CHUNK):
            yield chunk
    except RequestEntityTooLarge:
        raise _too_large() from None


def _within_limit(chunks: Iterator[bytes]) -> Iterator[bytes]:
    left = context().settings.max_body_bytes
    for chunk in chunks:
        if (left := left - len(chunk)) < 0:
            raise _too_large()
        yield chunk


def _too_large() -> Refusal:
    megabytes = context().settings.max_body_mb
    return Refusal(413, "too_large", f"The body is past this server's limit of {megabytes:g} MB.")


def _unpacked(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A body that begins as gzip is unpacked, whether or not a header says so."""
    coding = request.headers.get("Content-Encoding", "").strip().lower()
    # Some clients name their character set here, which changes nothing.
    if coding not in ("", "identity", "gzip", "x-gzip", "utf-8", "utf8"):
        advice = (
            f"The Content-Encoding {shown(coding)} is not read. Send the body plain or as gzip."
        )
        raise Refusal(415, "unsupported_format", advice, {"Accept-Encoding": "gzip"})
    first = next(chunks, b"")
    whole = chain([first], chunks)
    # The header alone does not count: a proxy may have unpacked the body and left it.
    return _gunzipped(whole) if first.startswith(GZIP_MARK) else whole


def _gunzipped(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Not `gzip.open`, which would spend seconds on a body of padding or of empty members."""
    damaged = Refusal(400, "syntax", "The body's gzip is damaged or cut short. Pack it again.")
    member, members = zlib.decompressobj(wbits=31), 1
    try:
        for chunk in chunks:
            while chunk:
                if member.eof:
                    member, members = zlib.decompressobj(wbits=31), members + 1
                if members > MOST_GZIP_MEMBERS:
                    raise damaged
                yield member.decompress(chunk, CHUNK)
                chunk = member.unused_data if member.eof else member.unconsumed_tail
        yield member.flush()
    except zlib.error:
        raise damaged from None
    if not member.eof:
        raise damaged
