"""The page's own files. They hold no plant data, so they need no key."""

from __future__ import annotations

from pathlib import Path

from flask import Blueprint, Response, send_from_directory

from batchwright.page.bundle import ASSETS as VIEW_FILES

routes = Blueprint("web_files", __name__)
OWN_FILES = Path(__file__).parent / "assets"
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
# Not left to the system's table, which on some machines calls a script plain text.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


@routes.get("/")
def index() -> Response:
    return send(OWN_FILES, "index.html")


@routes.get("/web/app/<path:name>")
def app_file(name: str) -> Response:
    return send(OWN_FILES, name)


@routes.get("/web/view/<path:name>")
def view_file(name: str) -> Response:
    return send(VIEW_FILES, name)


def send(folder: Path, name: str) -> Response:
    reply = send_from_directory(folder, name, mimetype=MEDIA_TYPES.get(Path(name).suffix))
    reply.headers["Content-Security-Policy"] = POLICY
    return reply
