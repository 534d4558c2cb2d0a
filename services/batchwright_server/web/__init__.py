"""The web page: its files, and the few things that it asks for beside the API."""

from __future__ import annotations

from flask import Flask

from batchwright_server.web import files, lookups


def register(app: Flask) -> None:
    app.register_blueprint(files.routes)
    app.register_blueprint(lookups.routes)
