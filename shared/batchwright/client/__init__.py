"""A client for a Batchwright server."""

from batchwright.client.client import Client
from batchwright.client.model import Event, Job, Refused, ServerError, Unreachable

__all__ = ["Client", "Event", "Job", "Refused", "ServerError", "Unreachable"]
