"""The last step of a solve: no needless work or purchase, and no waiting that gains nothing."""

from __future__ import annotations

import time

from batchwright.finishing.judge import Judge
from batchwright.finishing.left_shift import shift_left
from batchwright.finishing.needless_work import (
    drop_empty_batches,
    drop_spare_cleanings,
    drop_wasted_batches,
)
from batchwright.finishing.supplies import trim_supplies
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule

__all__ = ["finish"]


def finish(plant: Plant, schedule: Schedule, seconds: float) -> Schedule:
    """A valid schedule made tidier, with the same shipments and an objective that is no worse.

    When the time is up, it returns what it has.
    """
    began, judge = time.monotonic(), Judge(plant, schedule)
    drop_empty_batches(judge, began + seconds / 2)
    drop_wasted_batches(judge, began + seconds / 2)
    drop_spare_cleanings(judge, began + seconds / 2)
    trim_supplies(judge, began + seconds / 2)
    shift_left(judge, began + seconds)
    return judge.schedule
