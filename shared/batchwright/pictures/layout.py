"""Where a batch works, pauses, waits and delivers, for the SVG chart and the page alike."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from batchwright.plant.model import Cleaning, Mode, Plant
from batchwright.plant.timing import Timing, timing_of
from batchwright.problem.model import JSON, Time

Stretch = tuple[float, float]


class Layout(NamedTuple):
    """The parts of one batch, as times in the problem's unit."""

    done: float  # its work ends here, and it waits in the unit from then on
    pauses: list[Stretch]
    overruns_from: float | None  # where the recipe would have ended, if it works for longer
    arrivals: list[tuple[str, float]]  # each delayed output, and when it reaches stock


class Layouts:
    """Lays out the rows of one result."""

    def __init__(self, plant: Plant, time: Time, result: JSON) -> None:
        self.plant, self.time = plant, time
        reported = (result.get("actuals") or {}).get("batches") or ()
        self.ends_reported = {row["id"] for row in reported if row.get("end") is not None}

    def timing(self, row: JSON, recipe: Mode | Cleaning) -> Timing:
        start, end = (round(row[key] / self.plant.step) for key in ("start", "end"))
        return timing_of(self.plant.units[row["unit"]], recipe, start, end)

    def mode(self, batch: JSON) -> Mode | None:
        """A batch's mode, or None for a batch of an edited result that its unit cannot run."""
        unit = self.plant.units.get(batch["unit"])
        return unit.modes.get(batch["task"]) if unit else None

    def of(self, batch: JSON) -> Layout:
        mode, at = self.mode(batch), self.time.at
        if mode is None:
            return Layout(batch["end"], [], None, [])
        timing = self.timing(batch, mode)
        may_wait = 0 if batch.get("id") in self.ends_reported else mode.max_wait
        waits = 0 < timing.end - timing.finish <= may_wait
        return Layout(
            done=at(timing.finish) if waits else batch["end"],
            pauses=[(at(pause.start), at(pause.stop)) for pause in timing.pauses],
            overruns_from=at(timing.finish) if timing.end - timing.finish > may_wait else None,
            arrivals=[
                (flow.material, at(point)) for flow, point in timing.deliveries() if flow.delay
            ],
        )


def stretches(periods: Iterable[int], time: Time) -> list[Stretch]:
    """Each unbroken run of periods, as the times at which it begins and ends."""
    found: list[list[int]] = []
    for period in sorted(periods):
        if found and found[-1][1] == period:
            found[-1][1] += 1
        else:
            found.append([period, period + 1])
    return [(time.at(start), time.at(end)) for start, end in found]
