"""One window of a schedule: whole batches, then a look ahead in fractions, then a forecast."""

from __future__ import annotations

from dataclasses import replace

from batchwright.formulations.clock import Clock
from batchwright.formulations.scope import Scope
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.checkpoints import checkpoints
from batchwright.search.frame import Frame, scope_of, time_frame
from batchwright.search.sequences import copies_of

STARTS = 64  # in a window


def window(
    plant: Plant, draft: Schedule, first: int, last: int, care: int, dead_ends: int
) -> Scope:
    waits = 1 + care // 2 + dead_ends**2
    if last >= plant.periods:
        frame = replace(time_frame(plant, first, last), waits=waits)
        return scope_of(plant, draft, frame, elastic=True)
    longest, change = scale.longest_batch(plant), scale.longest_change(plant)
    affordable = int(STARTS * 1.5**care) // scale.starts_per_period(plant)
    ahead = min(last + min(max(affordable, 1), change), plant.periods)
    frame = replace(time_frame(plant, first, ahead), relaxed_from=last, waits=waits)
    _leave_room_for_runs(plant, frame)
    scope = scope_of(plant, draft, frame, elastic=True)
    seen = checkpoints(plant, scope.last, dense=min(longest, 3), events=10)
    if plant.periods - scope.last > 30 * longest:  # too far off for its detail to matter
        seen = {point for point in seen if not plant.periods - 8 * longest < point < plant.periods}
    clock = Clock(plant.periods, {*range(scope.last), *seen})
    # A forecast knows no changeovers, so work that is put off until it just fits would not.
    reserve = min(0.15 + 0.1 * care, 0.5) if scale.has_requirements(plant) else 0.0
    return replace(scope, clock=clock, outlook_from=ahead, reserve=reserve)


def _leave_room_for_runs(plant: Plant, frame: Frame) -> None:
    """Past the frame, for the rest of a quality run that begins in it."""
    pinned = {
        (pin.unit, pin.copy): pin.start
        for pin in sorted(plant.pins, key=lambda p: -p.start)
        if pin.start >= frame.last
    }
    for copy in copies_of(plant):
        unit = plant.units[copy[0]]
        for (_, task), change in unit.changes.items():
            if change.quality:
                rest = (change.quality.batches - 1) * unit.modes[task].duration
                free = pinned.get(copy, plant.periods) - unit.modes[task].duration + 1
                frame.starts[copy][task].update(range(frame.last, min(frame.last + rest, free)))
