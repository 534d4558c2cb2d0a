"""Reading what a request carries."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from flask import request

from batchwright.formats.documents.json_text import parse_json
from batchwright.formats.documents.source import Source
from batchwright.formats.orders import with_orders
from batchwright.formats.reading import read_document
from batchwright.problem.errors import Finding, ProblemError, pointer, refuse
from batchwright.problem.wording import shown, suggestion
from batchwright_server.api.errors import Refusal
from batchwright_server.api.turns import take_turn
from batchwright_server.jobs.model import JSON

UPLOADS = ("file", "orders")


def read_body() -> bytes:
    """The body, once it is this request's turn. Call it before `request.files` or `.form`."""
    return take_turn()


def is_upload() -> bool:
    return request.mimetype == "multipart/form-data"


def read_source() -> Source:
    """The problem, whether it is the body or an upload."""
    body = read_body()
    if not is_upload():
        # That type names the packing, which is off by now.
        media = None if request.mimetype.endswith("gzip") else request.content_type
        return read_document(body, content_type=media)
    file, orders = request.files.get("file"), request.files.get("orders")
    if file is None:
        raise Refusal(400, "missing", "Upload the problem as a file, in the field `file`.")
    texts = (name for name, text in request.form.items() if text)
    for name in (*request.files, *texts):
        if name not in UPLOADS or name not in request.files or request.files.getlist(name)[1:]:
            near = "" if name in UPLOADS else suggestion(name, UPLOADS)
            message = (
                f"The field {shown(name)} cannot be used: an upload takes one file as `file` and "
                f"one as `orders`, and options go in the query. {near}"
            )
            raise Refusal(400, "unknown_key", message.strip())
    source = read_document(file.read(), name=file.filename or None)
    return with_orders(source, orders.read(), orders.filename) if orders else source


def form_value(name: str) -> float | str | None:
    """A text field of an upload, as a number if it is one."""
    text = request.form.get(name)
    try:
        return float(text) if text else None
    except ValueError:
        return text


def upload_name() -> str | None:
    """What a problem with no name of its own is listed as."""
    file = request.files.get("file")
    return PureWindowsPath(file.filename).stem[:200] if file and file.filename else None


def read_object(required: Collection[str], optional: Collection[str] = ()) -> JSON:
    """A JSON body with these keys. What they hold is for the library to judge."""
    body: Any = parse_json(read_body())
    if not isinstance(body, dict):
        message = f"the body must be an object with {' and '.join(required)}, not {shown(body)}."
        raise ProblemError([Finding("", "wrong_type", message)])
    known = [*required, *optional]
    refuse(
        Finding(
            pointer(name[:200]),
            "unknown_key",
            f"{shown(name)} is not a known key here. {suggestion(name, known)}",
        )
        for name in body
        if name not in known
    )
    refuse(
        Finding(pointer(name), "missing", f"{shown(name)} is missing; add it.")
        for name in required
        if body.get(name) is None
    )
    return body


@contextmanager
def pointing(into_body: Callable[[str], str]) -> Iterator[None]:
    """Make the paths of errors about a part of the body point into the whole of it."""
    try:
        yield
    except ProblemError as error:
        raise ProblemError(
            replace(each, path=into_body(each.path)) for each in error.errors
        ) from None
