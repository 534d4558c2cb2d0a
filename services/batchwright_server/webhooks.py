"""Telling integrators that a job has ended, as Standard Webhooks, from an outbox in the store."""

from __future__ import annotations

import base64
import hmac
import json
import logging
import random
import re
import time

import httpx
from werkzeug.http import parse_date

from batchwright_server.jobs.model import JSON, job_document
from batchwright_server.jobs.store import Store, decoded
from batchwright_server.settings import Settings, signing_key

log = logging.getLogger(__name__)
TIMEOUT = 10.0
MAX_ATTEMPTS = 12
LONGEST_PAUSE = 4 * 3600.0
LONGEST_ASKED_PAUSE = 24 * 3600.0


def is_allowed(url: str, settings: Settings) -> bool:
    """Judged with the parser that sends, so that the two cannot read different hosts."""
    try:
        parsed = httpx.URL(url)
        host = f"[{parsed.host}]" if ":" in parsed.host else parsed.host
    except (httpx.InvalidURL, ValueError):
        return False
    if parsed.scheme not in ("http", "https") or not 0 <= (parsed.port or 0) < 2**16:
        return False
    port = parsed.port or (443 if parsed.scheme == "https" else 80)
    return host in settings.webhook_hosts or f"{host}:{port}" in settings.webhook_hosts


def signed_headers(secret: str, message_id: str, body: str) -> dict[str, str]:
    timestamp = str(int(time.time()))
    signed = hmac.digest(signing_key(secret), f"{message_id}.{timestamp}.{body}".encode(), "sha256")
    return {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": f"v1,{base64.b64encode(signed).decode()}",
    }


def pause_after(attempts: int, settings: Settings) -> float:
    pause = min(settings.webhook_retry_seconds * 3.0 ** (attempts - 1), LONGEST_PAUSE)
    return pause * random.uniform(1, 1.1)


def asked_pause(retry_after: str) -> float:
    """The seconds that a Retry-After header asks for, as a number or as a date. 0 if neither."""
    if re.fullmatch(r"[0-9]+(\.[0-9]*)?", retry_after := retry_after.strip()):
        seconds = float(retry_after)
    else:
        seconds = date.timestamp() - time.time() if (date := parse_date(retry_after)) else 0
    return min(max(seconds, 0), LONGEST_ASKED_PAUSE)


class WebhookSender:
    """Sends the webhooks that are due, and notes in the outbox how each try went."""

    def __init__(self, settings: Settings, store: Store) -> None:
        self.settings = settings
        self.store = store
        self.http = httpx.Client(timeout=TIMEOUT, follow_redirects=False)

    def deliver_due(self) -> None:
        while found := self.store.run("webhook_claim", hold=round(4 * TIMEOUT * 1000)):
            job_id, record = found[0].decode(), decoded(found[1])
            attempts = int(record["webhook_attempts"])
            outcome, answer, asked = self.send(record["webhook_url"], job_document(job_id, record))
            if outcome == "retried" and attempts >= MAX_ATTEMPTS:
                outcome = "abandoned"
            level = logging.INFO if outcome == "delivered" else logging.WARNING
            log.log(level, "webhook %s: %s", outcome, answer, extra={"job_id": job_id})
            delay = round(max(pause_after(attempts, self.settings), asked) * 1000)
            self.store.run("webhook_settle", id=job_id, outcome=outcome, delay=delay)

    def send(self, url: str, job: JSON) -> tuple[str, str, float]:
        """The outcome of one try, what the receiver said, and the seconds it asked us to wait."""
        if not is_allowed(url, self.settings) or not self.settings.webhook_secret:
            return "abandoned", "its host is no longer on the allow-list", 0
        data = {name: value for name, value in job.items() if name != "webhook"}
        body = json.dumps(
            {"type": f"job.{job['state']}", "timestamp": job["finished_at"], "data": data}
        )
        headers = signed_headers(self.settings.webhook_secret, f"msg_{job['id']}", body)
        try:
            # Streamed, so that the reply's body is never read, however long it is.
            with self.http.stream("POST", url, content=body, headers=headers) as reply:
                failed = "abandoned" if reply.status_code == httpx.codes.GONE else "retried"
                outcome = "delivered" if reply.is_success else failed
                asked = asked_pause(reply.headers.get("Retry-After", ""))
                return outcome, f"HTTP {reply.status_code}", asked
        except httpx.HTTPError as error:
            return "retried", type(error).__name__, 0
