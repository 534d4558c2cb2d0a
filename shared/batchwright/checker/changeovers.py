"""Every change of task takes one of its ways across, and every cleaning has a cause."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, cast

from batchwright.checker.audit import Audit, Work
from batchwright.checker.batches import known_lane
from batchwright.plant.model import Change, Cleaning, Mode, Quality
from batchwright.plant.sequences import is_free
from batchwright.problem.wording import counted, listed, number, shown
from batchwright.schedule import CleaningRun

Listed = tuple[str, CleaningRun]  # with its path


class QualityRun(NamedTuple):
    """The batches that make a change of task without a cleaning."""

    from_task: str
    to_task: str
    change: Change
    quality: Quality
    batches: tuple[Work, ...]

    @property
    def volume(self) -> float:
        return sum(batch.size for batch in self.batches)


class ChangeoverCheck:
    """Walks each copy of a unit, and finds the cleanings and quality runs of its changes."""

    def __init__(self, audit: Audit, batches: Sequence[Work], runs: Sequence[CleaningRun]) -> None:
        self.audit = audit
        self.cleanings: list[Work] = []
        self.quality_runs: list[QualityRun] = []
        lanes: dict[tuple[str, int], tuple[list[Work], list[Listed]]]
        lanes = defaultdict(lambda: ([], []))
        for batch in batches:
            lanes[batch.unit, batch.copy][0].append(batch)
        for index, run in sorted(enumerate(runs), key=lambda entry: entry[1].start):
            if known_lane(audit, f"/cleanings/{index}", run.unit, run.copy):
                lanes[run.unit, run.copy][1].append((f"/cleanings/{index}", run))
        for (unit, copy), lane in lanes.items():
            self._walk(unit, copy, *lane)

    def _walk(self, name: str, copy: int, batches: list[Work], cleanings: list[Listed]) -> None:
        unit = self.audit.plant.units[name]
        periodic: list[int] = []  # the starts of the unit's periodic cleaning
        if rule := unit.clean_every:
            for path, run in cleanings:
                if run.cleaning == rule.cleaning.name:
                    self._clean_periodically(path, run, rule.cleaning)
                    periodic.append(run.start)
            cleanings = [entry for entry in cleanings if entry[1].cleaning != rule.cleaning.name]
        starts = [run.start for _, run in cleanings]
        spare = dict(cleanings)
        before, free_from = unit.outset(copy).last_task, 0
        for index, batch in enumerate(batches):
            task = cast(Mode, batch.recipe).task
            change = unit.changes.get((before, task)) if before and batch.start >= 0 else None
            if before and change:
                between = cleanings[
                    bisect_left(starts, free_from) : bisect_right(starts, batch.start)
                ]
                if taken := next((entry for entry in between if entry[0] in spare), None):
                    del spare[taken[0]]
                    self._clean(*taken, change, (before, task))
                elif not any(map(is_free, change.cleanings)) and not (
                    rule
                    and any(way.name == rule.cleaning.name for way in change.cleanings)
                    and bisect_left(periodic, free_from) < bisect_right(periodic, batch.start)
                ):
                    self._cross_uncleaned(change, (before, task), batches, index)
            before, free_from = task, max(batch.end, 0)
        for path, run in spare.items():
            # A rule may make a change free with a cleaning of nothing, and a result may list it.
            if run.cleaning or run.end != run.start or (run.from_task, run.to_task) in unit.changes:
                message = (
                    f"the cleaning on {self.audit.lane(name, run.copy)} at "
                    f"{self.audit.time(run.start)} lies between no two batches that still need one."
                )
                self.audit.flag(path, "needless_cleaning", message)

    def _clean_periodically(self, path: str, run: CleaningRun, way: Cleaning) -> None:
        audit, last = self.audit, self.audit.plant.periods
        work = Work(path, run.unit, run.copy, way, run.start, run.end, 0.0)
        self.cleanings.append(work)
        self._check_length(work)
        if run.start < 0 or run.end > last:
            message = (
                f"{audit.name(work)} is outside the horizon, which runs to {audit.time(last)}."
            )
            audit.flag(path, "outside_horizon", message)

    def _clean(self, path: str, run: CleaningRun, change: Change, pair: tuple[str, str]) -> None:
        audit = self.audit
        what = f"the change from {pair[0]} to {pair[1]} on {audit.lane(run.unit, run.copy)}"
        way = next((way for way in change.cleanings if way.name == run.cleaning), None)
        if way is None:
            taken = f"the cleaning {shown(run.cleaning)}" if run.cleaning else "a plain cleaning"
            message = f"{what} cannot take {taken}: it {self._needs(change)}."
            audit.flag(path, "wrong_cleaning" if any(change) else "forbidden_change", message)
            return
        work = Work(path, run.unit, run.copy, way, run.start, run.end, 0.0)
        self.cleanings.append(work)
        if (run.from_task, run.to_task) != pair:
            message = (
                f"{audit.name(work)} is listed as from {run.from_task} to {run.to_task}, "
                f"but lies in {what}."
            )
            audit.flag(path, "wrong_cleaning", message)
        self._check_length(work)

    def _check_length(self, work: Work) -> None:
        audit = self.audit
        if work.end - work.start != work.recipe.duration:
            message = (
                f"{audit.name(work)} lasts {audit.length(work.end - work.start)}, "
                f"but takes {audit.length(work.recipe.duration)}."
            )
            audit.flag(f"{work.path}/end", "wrong_duration", message)

    def _cross_uncleaned(
        self, change: Change, pair: tuple[str, str], batches: list[Work], index: int
    ) -> None:
        audit, first, quality = self.audit, batches[index], change.quality
        fault, code = "", "missing_cleaning" if change.cleanings else "forbidden_change"
        if quality:
            run = QualityRun(*pair, change, quality, _back_to_back(batches, index, quality.batches))
            if len(run.batches) < quality.batches:
                fault = f" Back to back and without waiting, it runs {len(run.batches)}."
                code = "quality_run_too_short"
            elif run.volume < quality.volume - audit.tolerance.of_size(pair[1], quality.volume):
                fault, code = f" Its run holds {number(run.volume)}.", "quality_run_too_small"
            else:
                self.quality_runs.append(run)
                return
        message = f"{audit.name(first)} follows {pair[0]}, a change that {self._needs(change)}."
        audit.flag(first.path, code, message + fault)

    def _needs(self, change: Change) -> str:
        ways = [
            f"the cleaning {way.name}"
            if way.name
            else f"a cleaning of {self.audit.length(way.duration)}"
            for way in change.cleanings
        ]
        if quality := change.quality:
            holds = f" holding {number(quality.volume)}" if quality.volume else ""
            ways.append(f"a quality run of {counted(quality.batches, 'batch', 'batches')}{holds}")
        return f"needs {listed(ways, 'or')}" if ways else "is forbidden"


def _back_to_back(batches: list[Work], index: int, most: int) -> tuple[Work, ...]:
    mode, start = batches[index].recipe, batches[index].start
    run = []
    for batch in batches[index : index + most]:
        if batch.recipe is not mode or batch.start != start or batch.waited:
            break
        run.append(batch)
        start = batch.end
    return tuple(run)
