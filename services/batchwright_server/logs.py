"""Logs as one JSON object a line, with the job's id, and with no traceback or secret."""

from __future__ import annotations

import json
import logging
import re
import sys
import threading
import traceback
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

from batchwright_server.settings import Settings

URL_PASSWORD = re.compile(r"(://[^/:@\s]*:)[^@\s]+@")
EXTRAS = ("job_id", "key", "worker")


def redact(text: str, secrets: Iterable[str]) -> str:
    for secret in secrets:
        text = text.replace(secret, "***")
    return URL_PASSWORD.sub(r"\1***@", text)


def describe(error: BaseException) -> str:
    """The error and the line that raised it: enough to find a bug without a traceback."""
    frames = traceback.extract_tb(error.__traceback__)
    where = f" ({Path(frames[-1].filename).name}:{frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{where}"


class JsonFormatter(logging.Formatter):
    """Writes a log record as one line of JSON, with the secrets taken out."""

    def __init__(self, secrets: Iterable[str]) -> None:
        super().__init__()
        self.secrets = list(secrets)

    def format(self, record: logging.LogRecord) -> str:
        # Celery writes some tracebacks into the message itself.
        message = record.getMessage().partition("Traceback (most recent call last)")[0].strip()
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": redact(message, self.secrets),
            **{name: value for name in EXTRAS if (value := getattr(record, name, None))},
        }
        if record.exc_info and record.exc_info[1]:
            line["error"] = redact(describe(record.exc_info[1]), self.secrets)
        return json.dumps(line)


def configure_logs(settings: Settings) -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonFormatter(settings.secrets))
    # Libraries stay at warnings: at lower levels httpx names webhook URLs, which may hold tokens.
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    log = logging.getLogger("batchwright_server")
    log.setLevel(settings.log_level.upper())
    sys.excepthook = lambda _, error, __: log.critical("crashed", exc_info=error)
    threading.excepthook = lambda crash: log.error("a thread crashed", exc_info=crash.exc_value)
