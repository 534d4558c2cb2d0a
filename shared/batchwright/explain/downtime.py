"""Less downtime, as a way to keep an order that no later date would save."""

from __future__ import annotations

from dataclasses import replace

from batchwright.explain.case import Case
from batchwright.explain.patches import retimed, setting
from batchwright.explain.probes import Prober
from batchwright.plant.model import Plant
from batchwright.problem.wording import listed
from batchwright.result.parts import Remedy


def less_downtime(case: Case, prober: Prober, plant: Plant, material: str) -> Remedy | None:
    """Shorten the downtime of each unit that is never up for as long as one of its batches."""
    routes, time = case.supply.routes, case.problem.time
    stated = {unit.name: unit.downtime for unit in case.problem.units}
    units, edits, words = dict(plant.units), [], []
    for mode in (mode for name in routes.upstream(material) for mode in routes.makers[name]):
        unit, windows = units[mode.unit], case.supply.leeways.of_the_unit(mode).windows
        windows = [window for window in windows if window.stop > plant.frozen_until]
        longest = max(windows, key=lambda window: window.stop - window.start, default=None)
        if longest is None or unit is not plant.units[mode.unit]:
            continue
        end = max(longest.start, plant.frozen_until) + mode.duration
        if not longest.stop < end <= plant.periods:
            continue
        units[mode.unit] = replace(unit, down=unit.down.difference(range(longest.stop, end)))
        for index, stop in enumerate(stated[mode.unit]):
            if time.down(stop.from_) < end and time.up(stop.to) > longest.stop:
                path = f"{case.path('units', mode.unit)}/downtime/{index}"
                edits.append(setting(f"{path}/from", time.at(end)))
                edits += [setting(f"{path}/to", time.at(end))] if time.up(stop.to) <= end else []
        words.append(
            f"the downtime of {mode.unit} at {case.time(longest.stop)} to {case.time(end)}"
        )
    if not edits or not prober.solve(replace(plant, units=units)):
        return None
    return retimed(case.problem, f"put off {listed(words)}", *edits)
