"""What the services require of a store: its kind, its version, its user's rights and its data."""

from __future__ import annotations

import json
from typing import Any

import redis

from batchwright_server.jobs.layout import FORMAT, PREFIX, key
from batchwright_server.settings import variable

# Every command that the services and Celery send, with the arguments of a sample call.
_CALLS = {
    "": "ping time multi exec",
    "K": "get del exists incr hgetall llen sadd zcard smembers",
    "K 0": "set setnx strlen hget hmget hdel lpush rpush brpop srem zrem zscore",
    "K 0 0": "hset hincrby hincrbyfloat lrange ltrim zadd zcount zrange zrangebyscore "
    "zrevrangebyscore zremrangebyscore",
    "K * 0 0": "xadd",
    "streams K 0": "xread",
    "0 0": "evalsha",
    "0": "script|load",
}
# Each right as an ACL names it, and a call that needs it.
RIGHTS = {
    right: [*right.split("|"), *arguments.replace("K", key("any")).split()]
    for arguments, rights in _CALLS.items()
    for right in rights.split()
}
_DENIED = """#!lua flags=no-writes,allow-stale
local denied = {}
for right, call in pairs(cjson.decode(ARGV[1])) do
  -- A store that cannot tell is taken to allow it.
  local told, allowed = pcall(function() return redis.acl_check_cmd(unpack(call)) end)
  if told and not allowed then table.insert(denied, right) end
end
return denied
"""
_CLUSTER = "The store is a Redis Cluster, which is not supported. Use one with cluster mode off."
_TRANSIENT = (redis.exceptions.MasterDownError, redis.exceptions.OutOfMemoryError)


class UnfitStore(redis.RedisError):
    """The store answers, but cannot serve until its operator has changed something."""


def require_fit(connection: Any) -> None:
    """Raise UnfitStore, or another RedisError if the store cannot be asked just now."""
    try:
        _require_kind(connection)
        found = int(connection.get(key("format")) or FORMAT)
        denied = connection.register_script(_DENIED)(args=[json.dumps(RIGHTS)])
    except redis.AuthenticationError:
        raise UnfitStore(
            f"The store refuses the password. Check {variable('redis_url')} and "
            f"{variable('redis_password')}."
        ) from None
    except redis.exceptions.NoPermissionError as error:
        raise _lacking(f"a right ({error})") from None
    except redis.ResponseError as error:
        if isinstance(error, _TRANSIENT) or str(error).startswith("BUSY"):
            raise
        # A cluster refuses any database but 0 before it can be asked what it is.
        in_cluster = "cluster" in str(error).lower()
        raise UnfitStore(_CLUSTER if in_cluster else f"The store says: {error}") from None
    if found > FORMAT:
        raise UnfitStore(
            f"The store holds jobs in format {found}, and this version reads up to {FORMAT}. "
            "Upgrade Batchwright."
        )
    if denied:
        raise _lacking(" ".join(f"+{right.decode()}" for right in sorted(denied)))


def _require_kind(connection: Any) -> None:
    version, mode = _version_and_mode(connection)
    if mode == "cluster":
        raise UnfitStore(_CLUSTER)
    if mode == "sentinel":
        raise UnfitStore("That is a Sentinel. Give an address that always leads to the primary.")
    if int(version.split(".")[0]) < 7:
        raise UnfitStore(f"The store is Redis {version}. Use 7.0 or later.")


def _version_and_mode(connection: Any) -> tuple[str, str]:
    """From HELLO, which no ACL can deny. An old store, or a proxy before one, has only INFO."""
    try:
        reply = connection.execute_command("HELLO")
    except redis.ResponseError:
        info = connection.info()
        return str(info["redis_version"]), info.get("redis_mode") or info.get("server_mode", "")
    about = reply if isinstance(reply, dict) else dict(zip(reply[::2], reply[1::2], strict=True))
    return about[b"version"].decode(), about.get(b"mode", b"").decode()


def _lacking(rights: str) -> UnfitStore:
    return UnfitStore(
        f"The store's user lacks {rights} on ~{PREFIX}*. docs/operations.md lists what it needs."
    )


def risks(connection: Any) -> list[str]:
    """Warnings about a store that serves, but may lose jobs."""
    cures = ("maxmemory-policy noeviction", "appendonly yes")
    try:
        info = connection.info()
    except redis.ResponseError:
        return [
            "The store denies INFO, so /metrics will not show its memory. "
            f"See for yourself that it has `{cures[0]}` and `{cures[1]}`."
        ]
    has = (info.get("maxmemory_policy") == "noeviction", info.get("aof_enabled"))
    lacking = (cure for cure, is_set in zip(cures, has, strict=True) if not is_set)
    return [f"The store may lose jobs. Give it `{cure}`." for cure in lacking]
