"""Every setting, read from `BATCHWRIGHT_*` environment variables and checked at start."""

from __future__ import annotations

import base64
import difflib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import parse_qs, urlsplit

import marshmallow as ma
from marshmallow.validate import OneOf, Range

if TYPE_CHECKING:
    from batchwright.problem.options import Options

PREFIX = "BATCHWRIGHT_"
CLIENT_VARIABLES = (f"{PREFIX}URL", f"{PREFIX}API_KEY")
Value = TypeVar("Value")


class StartError(Exception):
    """A service cannot start, for a reason that its operator can mend."""


def setting(default: Value, reader: ma.fields.Field[Any], secret: bool = False) -> Value:
    return field(default=default, repr=not secret, metadata={"reader": reader})


def whole(least: int, most: int | None = None) -> ma.fields.Field[Any]:
    return ma.fields.Integer(validate=Range(least, most))


def positive() -> ma.fields.Field[Any]:
    return ma.fields.Float(validate=Range(0, 1e6, min_inclusive=False))


def text() -> ma.fields.Field[Any]:
    return ma.fields.String()


def path() -> ma.fields.Field[Any]:
    return ma.fields.Function(deserialize=lambda value: Path(value).expanduser())


def hosts() -> ma.fields.Field[Any]:
    def split(value: str) -> tuple[str, ...]:
        if "/" in value:
            raise ma.ValidationError("Give host names only, with no scheme or path.")
        return tuple(value.lower().replace(",", " ").split())

    return ma.fields.Function(deserialize=split)


def check_store_url(value: str) -> None:
    import redis

    try:
        url = urlsplit(value)
        on_network = url.scheme in ("redis", "rediss") and url.hostname and url.port != 0
    except ValueError:
        raise ma.ValidationError(
            f"Not a URL. A password with special characters goes in {PREFIX}REDIS_PASSWORD."
        ) from None
    if not (
        re.fullmatch(r"[/0-9]*", url.path) if on_network else url.scheme == "unix" and url.path
    ):
        raise ma.ValidationError("Write redis://host:6379/0, rediss://... or unix:///path.")
    try:
        redis.ConnectionPool.from_url(value).make_connection()  # This does not connect yet.
    except (TypeError, ValueError, redis.RedisError):
        raise ma.ValidationError(
            "An option after the ? is not one of redis-py's, or has a bad value. Mend or drop it."
        ) from None


def signing_key(secret: str) -> bytes:
    """The bytes of a Standard Webhooks secret."""
    try:
        key = base64.b64decode(secret.removeprefix("whsec_"), validate=True)
    except ValueError:
        key = b""
    if len(key) < 24:
        raise ma.ValidationError(
            "Write whsec_ and then at least 24 bytes in base64, as from `openssl rand -base64 32`."
        )
    return key


@dataclass(frozen=True)
class Settings:
    """The settings of a service. docs/operations.md says what each one does."""

    redis_url: str | None = setting(None, ma.fields.String(validate=check_store_url), secret=True)
    redis_password: str | None = setting(None, text(), secret=True)
    host: str = setting("127.0.0.1", text())
    port: int = setting(8000, whole(0, 65535))
    data_dir: Path = setting(Path(".batchwright"), path())  # noqa: RUF009
    workers: int | None = setting(None, whole(0, 1024))
    store_memory_mb: int = setting(2048, whole(8))
    api_processes: int = setting(2, whole(1, 64))
    max_streams: int = setting(32, whole(0, 1000))
    api_keys: str | None = setting(None, text(), secret=True)
    api_keys_file: Path | None = setting(None, path())  # noqa: RUF009
    allow_anonymous: bool = setting(False, ma.fields.Boolean())
    allowed_hosts: tuple[str, ...] = setting((), hosts())
    webhook_hosts: tuple[str, ...] = setting((), hosts())
    webhook_secret: str | None = setting(None, ma.fields.String(validate=signing_key), secret=True)
    webhook_retry_seconds: float = setting(5.0, positive())
    max_body_mb: float = setting(10.0, positive())
    max_queue: int = setting(10_000, whole(1))
    max_queue_per_key: int | None = setting(None, whole(1))
    max_time_limit: float = setting(86_400.0, positive())
    max_threads: int = setting(64, whole(1))
    retention_days: float = setting(30.0, positive())
    threads: int | None = setting(None, whole(1))
    memory_limit_mb: int = setting(4096, whole(1))
    probe_port: int | None = setting(None, whole(1, 65535))
    lease_seconds: float = setting(20.0, ma.fields.Float(validate=Range(1, 3600)))
    shutdown_seconds: float = setting(15.0, positive())
    log_level: str = setting(
        "info",
        ma.fields.Function(
            deserialize=lambda value: value.lower(),
            validate=OneOf(("debug", "info", "warning", "error")),
        ),
    )

    @property
    def max_body_bytes(self) -> int:
        return round(self.max_body_mb * 2**20)

    def memory_for(self, options: Options) -> float:
        return min(options.memory_limit or self.memory_limit_mb, self.memory_limit_mb)

    @property
    def secrets(self) -> list[str]:
        """What must never stand in a log or a reply."""
        url = urlsplit(self.redis_url or "")
        in_url = (url.password, *parse_qs(url.query).get("password", ()))
        return [secret for secret in (*in_url, self.redis_password, self.webhook_secret) if secret]


def variable(name: str) -> str:
    return PREFIX + name.upper()


def variables(**values: object) -> dict[str, str]:
    """Settings as the environment of a process; None leaves one unset."""
    return {variable(name): str(value) for name, value in values.items() if value is not None}


def read_settings(environ: Mapping[str, str] = os.environ) -> Settings:
    """The settings, or a StartError that names every bad one and repeats no value."""
    values, errors = {}, []
    for each in fields(Settings):
        if given := environ.get(variable(each.name), "").strip():
            try:
                values[each.name] = each.metadata["reader"].deserialize(given)
            except ma.ValidationError as error:
                errors.append(f"{variable(each.name)}: {' '.join(map(str, error.messages))}")
    if values.get("webhook_hosts") and not environ.get(variable("webhook_secret"), "").strip():
        errors.append(f"{PREFIX}WEBHOOK_SECRET: Set it, so that webhooks can be signed.")
    if errors:
        raise StartError("\n".join(errors))
    return Settings(**values)


def misspelt_variables(environ: Mapping[str, str] = os.environ) -> list[str]:
    """A warning for each variable that looks like a setting and is none."""
    known = [*(variable(each.name) for each in fields(Settings)), *CLIENT_VARIABLES]
    return [
        f"{name} is not a setting. Did you mean {difflib.get_close_matches(name, known, 1, 0)[0]}?"
        for name in sorted(environ)
        if name.startswith(PREFIX) and name not in known
    ]
