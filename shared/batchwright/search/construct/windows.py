"""The model of one rolling-horizon window."""

from __future__ import annotations

from dataclasses import replace

from batchwright.formulations.scope import Scope
from batchwright.formulations.sequences import copies_of
from batchwright.formulations.time_grid import TimeGrid
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.bounds.checkpoints import checkpoints
from batchwright.search.lns.neighbourhood import Neighbourhood, time_window
from batchwright.search.lns.scopes import scope_of
from batchwright.search.lns.size import estimated_terms
from batchwright.search.params import ROLLING_HORIZON as PARAMS


def window(
    plant: Plant, draft: Schedule, first: int, last: int, effort: int, dead_ends: int
) -> Scope:
    """Integer batches from `first` to `last`, then relaxed ones, then the aggregate relaxation."""
    waits = _waits(effort, dead_ends)
    if last >= plant.periods:
        neighbourhood = replace(time_window(plant, first, last), waits=waits)
        return scope_of(plant, draft, neighbourhood, elastic=True)
    longest, change = scale.longest_batch(plant), scale.longest_change(plant)
    affordable = int(
        PARAMS.starts * PARAMS.look_ahead_per_effort**effort
    ) // scale.starts_per_period(plant)
    ahead = min(last + min(max(affordable, 1), change), plant.periods)
    neighbourhood = replace(time_window(plant, first, ahead), relaxed_from=last, waits=waits)
    _leave_room_for_runs(plant, neighbourhood)
    scope = scope_of(plant, draft, neighbourhood, elastic=True)
    seen = checkpoints(plant, scope.last, dense=min(longest, 3), events=PARAMS.checkpoints)
    if plant.periods - scope.last > 30 * longest:  # too far off for its detail to matter
        seen = {point for point in seen if not plant.periods - 8 * longest < point < plant.periods}
    grid = TimeGrid(plant.periods, {*range(scope.last), *seen})
    # The relaxation has no changeovers, so work that is put off until it just fits would not.
    reserve = min(PARAMS.reserve + PARAMS.reserve_per_effort * effort, PARAMS.max_reserve)
    reserve = reserve if scale.has_requirements(plant) else 0.0
    return replace(scope, grid=grid, aggregate_from=ahead, reserve=reserve)


def is_affordable(plant: Plant, first: int, last: int, effort: int, dead_ends: int) -> bool:
    """Whether the model of a window is small enough to build."""
    neighbourhood = replace(time_window(plant, first, last), waits=_waits(effort, dead_ends))
    return estimated_terms(plant, Schedule(), neighbourhood) <= PARAMS.max_terms


def _waits(effort: int, dead_ends: int) -> int:
    return 1 + effort // 2 + dead_ends**2


def _leave_room_for_runs(plant: Plant, neighbourhood: Neighbourhood) -> None:
    """Free starts past the window, for the rest of a quality run that begins in it."""
    pinned = {
        (pin.unit, pin.copy): pin.start
        for pin in sorted(plant.pins, key=lambda p: -p.start)
        if pin.start >= neighbourhood.last
    }
    for copy in copies_of(plant):
        unit = plant.units[copy[0]]
        for (_, task), change in unit.changes.items():
            if change.quality:
                pause_point = (change.quality.batches - 1) * unit.modes[task].longest
                free = pinned.get(copy, plant.periods) - unit.modes[task].duration + 1
                neighbourhood.starts[copy][task].update(
                    range(neighbourhood.last, min(neighbourhood.last + pause_point, free))
                )
