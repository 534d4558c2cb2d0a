"""Who may do what: by key, or, without keys, by where the request comes from."""

from __future__ import annotations

import ipaddress
from urllib.parse import urlsplit

from flask import g, request

from batchwright_server.api.context import context
from batchwright_server.api.errors import Refusal
from batchwright_server.jobs.model import JSON
from batchwright_server.keys import ApiKey
from batchwright_server.settings import variable

PROBES = ("/healthz", "/readyz")
ALLOWED_HOSTS = variable("allowed_hosts")


def guard() -> None:
    """Runs before every request, so a route added under /v1 is closed from the start."""
    g.key = None
    if request.path in PROBES:
        return
    if not context().keys.required:
        refuse_other_sites()
    elif request.path.startswith(("/v1/", "/metrics")):
        key = presented_key()
        changes = request.path.startswith("/v1/jobs") and request.method in ("POST", "DELETE")
        if changes and not key.may("write"):
            raise Refusal(403, "forbidden", f"The key {key.name} may only read.")


def presented_key() -> ApiKey:
    """The request's key, which from here on is its `caller`."""
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer" and (key := context().keys.find(secret.strip())):
        g.key = key
        return key
    advice = "Send a valid API key in the header `Authorization: Bearer KEY`."
    raise Refusal(401, "unauthorized", advice, {"WWW-Authenticate": "Bearer"})


def refuse_other_sites() -> None:
    """Keep a page from elsewhere out, also one that points its own name at this machine."""
    host = request.headers.get("Host", "").lower()
    if not is_own_name(host, context().settings.allowed_hosts):
        advice = f"This server has no keys, and answers to no name but those in {ALLOWED_HOSTS}."
        raise Refusal(403, "unknown_host", advice)
    origin = request.headers.get("Origin")
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
        raise Refusal(403, "foreign_origin", "Pages from other sites may not use this server.")


def is_own_name(host: str, allowed: tuple[str, ...]) -> bool:
    try:
        name = urlsplit(f"//{host}").hostname or ""
        if name == "localhost" or {name, host, "*"} & set(allowed):
            return True
        # An address, unlike a name, cannot be made to mean another machine.
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def caller() -> str | None:
    return g.key.name if g.key else None


def require_owner(job: JSON) -> None:
    if g.key and not g.key.may("admin") and job["owner"] != g.key.name:
        raise Refusal(
            403, "forbidden", "Only the key that sent a job, or an admin key, may end it."
        )
