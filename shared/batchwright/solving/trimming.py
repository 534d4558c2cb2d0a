"""The last step of a search: of schedules that are worth the same, one with less work."""

from __future__ import annotations

import contextlib
import logging
import time
from dataclasses import replace
from queue import Empty

from batchwright.processes.hand import Hand, Inbox
from batchwright.processes.messages import Assignment, Ended, Found
from batchwright.search.desk import Brief
from batchwright.search.effort import is_small
from batchwright.search.trimming import has_loose_batches, makes_surplus
from batchwright.solving.standing import Standing

_logger = logging.getLogger("batchwright")
_LEAST, _MOST = 0.7, 2.0  # seconds; the least may lie past the time limit


def trim_best(brief: Brief, standing: Standing) -> None:
    if not _is_worth_trying(brief, standing):
        return
    now, inbox = time.monotonic(), Inbox()
    until = min(max(brief.until, now + _LEAST), now + _MOST)
    brief = replace(brief, until=until, verbose=False)
    hand = Hand(Assignment("trimmer", brief, standing.best, standing.bound), inbox)
    try:
        with contextlib.suppress(Empty):
            while not isinstance(message := _next(inbox, until), Found | Ended):
                pass
            if isinstance(message, Found):
                standing.swap_for_equal(message.plan.schedule, message.method)
            elif message.how == "failed":
                _logger.error("Trimming failed: %s", message.reason)
    finally:
        hand.dismiss()


def _next(inbox: Inbox, until: float) -> object:
    return inbox.get(timeout=max(until - time.monotonic(), 0))[1]


def _is_worth_trying(brief: Brief, standing: Standing) -> bool:
    """Most long schedules have loose batches, and there the time is better spent otherwise."""
    if not (standing.best and standing.verdict):
        return False
    plant, schedule = brief.plant, standing.best.schedule
    quick = standing.status == "optimal" or is_small(plant)
    return makes_surplus(plant, schedule, standing.verdict) or (
        quick and has_loose_batches(plant, schedule)
    )
