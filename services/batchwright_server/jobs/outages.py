"""Trouble with the store, logged when it begins rather than at every try."""

from __future__ import annotations

import logging


class Outage:
    """A spell of failures. It is logged once, and again if the kind of failure changes."""

    def __init__(self, log: logging.Logger, what: str) -> None:
        self._log, self._what = log, what
        self._logged: type[Exception] | None = None

    def goes_on(self, error: Exception) -> None:
        if type(error) is not self._logged:
            self._log.warning("%s: %s", self._what, error)
        self._logged = type(error)

    def is_over(self) -> None:
        self._logged = None
