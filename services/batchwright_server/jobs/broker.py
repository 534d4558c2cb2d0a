"""Celery, which hands the work out. A message only wakes a worker; the store says for what.

Celery's own ways to survive a crash are not used. With late acknowledgement, a killed worker's
task comes back minutes after the visibility timeout, a healthy task that outlasts the timeout
starts again elsewhere, and a broker restart crashes a busy worker. Leases do that job instead,
so a message may be lost or doubled at no cost. Priorities are the store's too, since a woken
worker takes the head of the queue.
"""

from __future__ import annotations

import logging
import ssl
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from celery import Celery
from kombu.exceptions import KombuError
from redis.connection import parse_url

from batchwright_server.jobs.layout import PREFIX, key
from batchwright_server.jobs.outages import Outage
from batchwright_server.jobs.store import TIMEOUT, Store, StoreError
from batchwright_server.settings import Settings

log = logging.getLogger(__name__)
TASK = "batchwright.solve_next"
QUEUE_NAME = "calls"
CALLS = key(QUEUE_NAME)


def broker_url(settings: Settings) -> str:
    """The store's URL as Celery spells it. Of redis-py's options, Celery takes only TLS's."""
    url = urlsplit(settings.redis_url or "")
    read = parse_url(settings.redis_url)  # type: ignore[no-untyped-call]
    user, password = read.get("username", ""), read.get("password", settings.redis_password)
    login = f"{quote(user, safe='')}:{quote(password, safe='')}@" if password else ""
    database = read.get("db", 0)
    if url.scheme == "unix":
        return f"redis+socket://{login}{url.path}?virtual_host={database}"
    tls = urlencode([option for option in parse_qsl(url.query) if option[0].startswith("ssl_")])
    netloc = login + url.netloc.rpartition("@")[2]
    return url._replace(netloc=netloc, path=f"/{database}", query=tls).geturl()


def create_celery(settings: Settings) -> Celery:
    url = broker_url(settings)
    app = Celery("batchwright", set_as_current=False, fixups=[])
    app.conf.update(
        # These two, unlike broker_url, yield to no CELERY_BROKER_URL left in the environment.
        broker_read_url=url,
        broker_write_url=url,
        accept_content=["json"],
        task_serializer="json",
        task_default_queue=QUEUE_NAME,
        task_ignore_result=True,
        task_acks_late=False,
        task_publish_retry=False,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "global_keyprefix": PREFIX,
            "ack_emulation": False,
            "socket_timeout": TIMEOUT,
            "socket_connect_timeout": 2,
            "max_retries": 0,
        },
    )
    if url.startswith("rediss:") and "ssl_cert_reqs" not in url:
        # Left alone, Celery would not verify the store's certificate.
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}
    return app


class Broker:
    """Sends the messages that wake workers."""

    def __init__(self, settings: Settings, store: Store) -> None:
        self.celery = create_celery(settings)
        self.store = store
        self._outage = Outage(log, "no worker could be woken; each sweep tries again")

    def wake(self, workers: int = 1) -> None:
        try:
            for _ in range(workers):
                self._send()
                self._outage.is_over()
        except (KombuError, StoreError, OSError) as error:
            self._outage.goes_on(error)

    def _send(self) -> None:
        with self.celery.producer_or_acquire() as producer:
            try:
                self.celery.send_task(TASK, producer=producer)
            except Exception:
                # It may lead to a node that a failover has demoted. The next use opens another.
                producer.connection.collect()
                raise

    def replace_lost_calls(self) -> int:
        """See that every queued job has a message waiting. Gives how many were there before."""
        waiting = self.store.redis.pipeline(transaction=False).zcard(key("queue")).llen(CALLS)
        jobs, calls = waiting.execute()
        self.wake(min(jobs - calls, 100))
        return int(calls)
