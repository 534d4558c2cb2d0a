"""Running the trimming step, in a process of its own, once the search has stopped."""

from __future__ import annotations

import contextlib
import logging
import time
from dataclasses import replace
from queue import Empty

from batchwright.processes.messages import Assignment, Ended, Found
from batchwright.processes.search_process import Inbox, SearchProcess
from batchwright.search.bounds.time_share import is_small
from batchwright.search.context import SearchConfig
from batchwright.search.trimming import has_loose_batches, makes_surplus
from batchwright.solving.params import STOPPING
from batchwright.solving.state import SolveState

_logger = logging.getLogger("batchwright")


def trim_best(config: SearchConfig, state: SolveState) -> None:
    if not _is_worth_trying(config, state):
        return
    now, inbox = time.monotonic(), Inbox()
    until = min(max(config.until, now + STOPPING.min_trimming), now + STOPPING.max_trimming)
    config = replace(config, until=until, verbose=False)
    process = SearchProcess(Assignment("trimmer", config, state.incumbent, state.bound), inbox)
    try:
        with contextlib.suppress(Empty):
            while not isinstance(message := _next(inbox, until), Found | Ended):
                pass
            if isinstance(message, Found):
                state.swap_for_equal(message.solution.schedule, message.method)
            elif message.how == "failed":
                _logger.error("Trimming failed: %s", message.reason)
    finally:
        process.terminate()


def _next(inbox: Inbox, until: float) -> object:
    return inbox.get(timeout=max(until - time.monotonic(), 0))[1]


def _is_worth_trying(config: SearchConfig, state: SolveState) -> bool:
    """Whether trimming is likely to pay. On a long, unproven schedule only a surplus says so."""
    if not (state.incumbent and state.verdict):
        return False
    plant, schedule = config.plant, state.incumbent.schedule
    quick = state.status == "optimal" or is_small(plant)
    return makes_surplus(plant, schedule, state.verdict) or (
        quick and has_loose_batches(plant, schedule)
    )
