"""Trouble with the store, logged when it begins rather than at every try."""

from __future__ import annotations

import logging


class Outage:
    def __init__(self, log: logging.Logger, what: str) -> None:
        self._log, self._what = log, what
        self._is_logged = False

    def goes_on(self, error: Exception) -> None:
        if not self._is_logged:
            self._log.warning("%s: %s", self._what, error)
        self._is_logged = True

    def is_over(self) -> None:
        self._is_logged = False
