"""Following the store to another node.

After a failover, a managed store's endpoint leads to the new primary, but connections that were
open stay with the old one. That answers reads and pings, and refuses every write.
"""

from __future__ import annotations

import time
from typing import Any

import redis

_DEMOTED = (redis.ReadOnlyError, redis.exceptions.MasterDownError)


def is_demotion(error: Exception) -> bool:
    """Whether the node says that it is not the primary. It has then not run the command."""
    return isinstance(error, _DEMOTED) or str(error).startswith("UNBLOCKED")


class _FollowsFailover(redis.connection.AbstractConnection):
    """A connection that is opened anew once any in this process has met a demoted node."""

    demotion_seen_at = 0.0
    _opened_at = 0.0

    def connect(self) -> None:
        """The pool calls this before each use, so no reply is ever cut off."""
        if self._opened_at <= _FollowsFailover.demotion_seen_at:
            self.disconnect()  # type: ignore[no-untyped-call]
            self._opened_at = time.monotonic()
        super().connect()  # type: ignore[no-untyped-call]

    def read_response(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().read_response(*args, **kwargs)
        except redis.ResponseError as error:
            if is_demotion(error):
                _FollowsFailover.demotion_seen_at = time.monotonic()
            raise


def follow_failovers(pool: redis.ConnectionPool) -> None:
    """Have a pool's connections, whether TCP, TLS or a unix socket, leave a demoted node."""
    kind = pool.connection_class
    pool.connection_class = type(kind.__name__, (_FollowsFailover, kind), {})
