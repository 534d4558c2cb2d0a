"""The connection to Redis or Valkey, and the scripts that run there."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from batchwright_server.jobs.failover import follow_failovers, is_demotion
from batchwright_server.jobs.layout import FORMAT, PREFIX, key
from batchwright_server.jobs.model import STATES
from batchwright_server.jobs.requirements import UnfitStore, require_fit, risks
from batchwright_server.jobs.tallies import BUCKETS
from batchwright_server.settings import Settings, StartError, variable

SHARED_SCRIPTS = ("shared", "queue", "lifecycle")
TIMEOUT = 5.0
StoreError = redis.RedisError


def pack(value: Any) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":"), allow_nan=False).encode(), 3)


def unpack(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))


def decoded(record: Mapping[bytes, bytes] | Sequence[bytes]) -> dict[str, str]:
    """A hash as text, from redis-py's mapping or from a script's flat list."""
    if not isinstance(record, Mapping):
        record = dict(zip(record[::2], record[1::2], strict=True))
    return {name.decode(): value.decode() for name, value in record.items()}


@cache
def script_text(name: str) -> str:
    """A script with the shared functions put in, below the flags that must stay its first line."""
    folder = files(__package__) / "lua"
    flags, body = (folder / f"{name}.lua").read_text().split("\n", 1)
    constants = (
        f"local PREFIX, FORMAT = '{PREFIX}', {FORMAT}\n"
        f"local STATES = cjson.decode('{json.dumps(STATES)}')\n"
        f"local BUCKETS = cjson.decode('{json.dumps(BUCKETS)}')"
    )
    shared = ((folder / f"{each}.lua").read_text() for each in SHARED_SCRIPTS)
    return "\n".join((flags, constants, *shared, body))


class Store:
    """A pool of connections to the store, and the way to run a script there."""

    def __init__(self, settings: Settings, timeout: float = TIMEOUT) -> None:
        if not settings.redis_url:
            raise StartError(
                f"Set {variable('redis_url')} to the store, such as redis://localhost:6379/0, "
                "or run `batchwright serve`, which brings its own."
            )
        # No silent retry: a script whose reply was lost may have run, and only its caller
        # knows whether running it again is safe.
        self.redis: Any = redis.Redis.from_url(
            settings.redis_url,
            password=settings.redis_password,
            socket_timeout=timeout,
            socket_connect_timeout=2,
            max_connections=2**16,
            retry=Retry(NoBackoff(), 0),
            protocol=2,
        )
        follow_failovers(self.redis.connection_pool)
        self._is_fit = False
        self.lease_ms = round(settings.lease_seconds * 1000)
        self._scripts: dict[str, Any] = {}

    def run(self, script: str, *blobs: bytes | str, **arguments: Any) -> Any:
        """Run a script, which sees `arguments` as `args` and the blobs from ARGV[2] on."""
        self._require_fit()
        if script not in self._scripts:
            self._scripts[script] = self.redis.register_script(script_text(script))
        given = {name: value for name, value in arguments.items() if value is not None}
        args = [json.dumps({**given, "lease": self.lease_ms}), *blobs]
        try:
            return self._scripts[script](args=args)
        except StoreError as error:
            if not is_demotion(error):
                raise
        return self._scripts[script](args=args)  # on a new connection

    def records(self, job_ids: Sequence[bytes]) -> dict[str, dict[str, str]]:
        """The records of those jobs that still exist, in the order given."""
        pipeline = self.redis.pipeline(transaction=False)
        for job_id in job_ids:
            pipeline.hgetall(key("job", job_id.decode()))
        found = zip(job_ids, pipeline.execute(), strict=True)
        return {job_id.decode(): decoded(record) for job_id, record in found if record}

    def check_writable(self) -> None:
        """Raise StoreError if the store is down, loading, full or read-only."""
        self.run("ready")

    def check_fit(self) -> list[str]:
        """Refuse a store that cannot serve; return warnings about one that may lose jobs."""
        self._is_fit = False
        try:
            self._require_fit()
            return risks(self.redis)
        except UnfitStore as error:
            raise StartError(str(error)) from None
        except StoreError:
            return ["The store does not answer yet. Waiting for it."]

    def _require_fit(self) -> None:
        """A store that was away at the start is judged before anything is written to it."""
        if not self._is_fit:
            require_fit(self.redis)
            self._is_fit = True
