"""Probes and metrics."""

from __future__ import annotations

from flask import Response
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from batchwright_server.api.context import context
from batchwright_server.api.routing import RouteGroup, as_json
from batchwright_server.api.schemas import HealthSchema
from batchwright_server.jobs.model import JSON

routes = RouteGroup("operations", __name__, "Operations")


@routes.route("GET", "/healthz", {200: as_json(HealthSchema)}, security=[])
def get_health() -> JSON:
    """Is this process alive"""
    return {"status": "ok"}


@routes.route("GET", "/readyz", {200: as_json(HealthSchema)}, [503], security=[])
def get_readiness() -> JSON:
    """Can the store take a job"""
    context().store.check_writable()
    return {"status": "ready"}


@routes.route("GET", "/metrics", {200: {"text/plain": {"type": "string"}}}, (401, 403))
def get_metrics() -> Response:
    """Prometheus metrics of the whole installation"""
    return Response(generate_latest(context().collector), content_type=CONTENT_TYPE_PLAIN_0_0_4)
