"""The old plan's batches and cleanings, corrected by what the planner reports of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from batchwright.plant.history.model import PastWork, RuledOut
from batchwright.plant.model import Cleaning, Flow, Plant
from batchwright.plant.past import old_tables
from batchwright.plant.placing import place_schedule
from batchwright.plant.sequences import Lane
from batchwright.plant.timing import earliest_end, timing_of
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.model import JSON, Problem
from batchwright.problem.rows import TABLES
from batchwright.problem.wording import number
from batchwright.schedule import Batch, CleaningRun, Schedule


class Reports(NamedTuple):
    """The old plan with the actuals laid over it. Nothing is ruled out yet but what was skipped."""

    events: list[PastWork]  # by start
    skipped: list[RuledOut]
    old: Schedule  # as it was planned
    counts: dict[int, dict[str, float]]  # by point and material


class _Report(NamedTuple):
    batch: Batch
    id: str | None
    start: int | None = None
    end: int | None = None
    yield_: float = 1.0
    path: str = ""  # of what says that it ran


def read_reports(plant: Plant, problem: Problem, now: int) -> Reports:
    time, replan = problem.time, problem.replan
    tables = old_tables(problem)
    old = place_schedule(plant, time, tables)
    planned = [
        _Report(batch, row["id"])
        for batch, row in zip(old.batches, tables["batches"], strict=True)
        if _can_run(plant, batch)
    ]
    actuals = (replan and replan.actuals) or {"batches": [], "stock": []}
    by_id = {row["id"]: (index, row) for index, row in enumerate(actuals["batches"])}
    skipped, reports = [], []
    for report in _with_pins(plant, problem, planned, now):
        if report.id not in by_id:
            reports.append(report)
        elif by_id[report.id][1]["skipped"]:
            skipped.append(RuledOut(report.batch, "it was skipped", report.id))
        else:
            reports.append(_corrected(plant, problem, report, now, *by_id[report.id]))
    events = [_event(plant, report) for report in _one_at_a_time(plant, problem, reports, now)]
    cleanings = _making_way([run for run in old.cleanings if run.start >= 0], events)
    events += filter(None, (cleaning_event(plant, run) for run in cleanings))
    events += _carried(plant, problem)
    counts: dict[int, dict[str, float]] = defaultdict(dict)
    for row in reversed(actuals["stock"]):  # of two counts at one point, the newer stands first
        counts[now if row["at"] is None else time.up(row["at"])][row["material"]] = row["amount"]
    return Reports(sorted(events, key=lambda e: (e.row.start, e.row.end)), skipped, old, counts)


def _can_run(plant: Plant, batch: Batch) -> bool:
    unit = plant.units.get(batch.unit)
    return bool(unit and batch.task in unit.modes and 1 <= batch.copy <= unit.count)


def _with_pins(plant: Plant, problem: Problem, planned: list[_Report], now: int) -> list[_Report]:
    """Running pins are facts. What began before time 0 is known from them alone."""
    time = problem.time
    places = {report.batch[:4]: report for report in planned}
    reports = {place: report for place, report in places.items() if report.batch.start >= 0}
    for index, pin in enumerate(problem.pinned):
        start, unit = time.down(pin.start), plant.units[pin.unit]
        if start < 0 or (start <= now and pin.is_fact):
            place = (pin.unit, pin.copy, pin.task, start)
            end = None if pin.end is None else time.up(pin.end)
            due, name = max(earliest_end(unit, unit.modes[pin.task], start, pin.size), 0), pin.id
            if known := places.get(place):
                due, name = known.batch.end, known.id
            batch = Batch(*place, due if end is None else end, float(pin.size))
            reports[place] = _Report(batch, name, start, end, pin.yield_, f"/pinned/{index}")
    return list(reports.values())


def _corrected(
    plant: Plant, problem: Problem, report: _Report, now: int, index: int, row: JSON
) -> _Report:
    time, batch = problem.time, report.batch
    start = report.start if row["start"] is None else time.up(row["start"])
    end = report.end if row["end"] is None else time.up(row["end"])
    if row["size"] is not None:
        batch = batch._replace(size=float(row["size"]))
        if batch.end > now and batch.size > report.batch.size:  # it may need longer now
            batch = batch._replace(end=max(batch.end, started_at(plant, batch, batch.start).end))
    if start is not None and start != batch.start:
        batch = started_at(plant, batch, start)
    if batch.start > now:  # only expected, so the search starts from it and may move it
        return _Report(batch, report.id)
    factor = report.yield_ if row["yield_"] is None else row["yield_"]
    if end is None and not factor:  # a batch that is lost in a breakdown ends with it
        end = min(
            plant.units[batch.unit].down.intersection(range(batch.start, batch.end)), default=None
        )
    if end is not None:
        batch = batch._replace(end=max(end, batch.start + 1))
    return _Report(batch, report.id, start, end, factor, f"/replan/actuals/batches/{index}")


def started_at(plant: Plant, batch: Batch, start: int) -> Batch:
    """The batch from another start. One that was to wait in the unit keeps its end if it can."""
    unit = plant.units[batch.unit]
    mode = unit.modes[batch.task]
    done = earliest_end(unit, mode, start, batch.size)
    return batch._replace(
        start=start, end=batch.end if 0 <= batch.end - done <= mode.max_wait else done
    )


def _one_at_a_time(
    plant: Plant, problem: Problem, reports: list[_Report], now: int
) -> list[_Report]:
    """Where two batches that both ran would overlap, the time that nobody reported gives way."""
    order = sorted(
        range(len(reports)), key=lambda n: (*reports[n].batch[:2], reports[n].batch.start)
    )
    ran = [n for n in order if reports[n].path]
    _fit_short_batches(reports, ran)
    for one, other in pairwise(ran):
        first, second = reports[one], reports[other]
        free, start = first.batch.end, second.batch.start
        if first.batch[:2] != second.batch[:2] or free <= start:
            continue
        if second.start is None and free <= now and (second.end is None or second.end > free):
            batch = started_at(plant, second.batch, free)
            reports[other] = second._replace(batch=batch._replace(end=second.end or batch.end))
        elif first.end is None and first.batch.start < start and start >= 0:
            reports[one] = first._replace(batch=first.batch._replace(end=start))
        elif first.end is not None and first.end <= (second.start or start) and free <= now:
            batch = started_at(plant, second.batch, free)  # they overlap only on the grid
            end = batch.end if second.end is None else max(second.end, free + 1)
            reports[other] = second._replace(batch=batch._replace(end=end))
        else:
            time = problem.time
            message = (
                f"{second.id or second.batch.task} ran on {second.batch.unit} from {time.unit} "
                f"{number(time.at(start))}, but {first.id or first.batch.task} holds it from "
                f"{number(time.at(first.batch.start))} to {number(time.at(free))}. Correct a start "
                "or an end, or say that one of them was skipped."
            )
            if first.end is not None and first.end <= start:
                message += " If they only share a step of the grid, take a finer time.step."
            raise ProblemError([Finding(second.path, "overlap", message)])
    return reports


def _fit_short_batches(reports: list[_Report], ran: list[int]) -> None:
    """A batch that began and ended within one step gets that step, unless another has it."""
    free: dict[Lane, int] = defaultdict(int)
    for n in ran:
        report, batch = reports[n], reports[n].batch
        lane = (batch.unit, batch.copy)
        if report.start == report.end == batch.start > free[lane]:
            batch = batch._replace(start=batch.start - 1, end=batch.start)
            reports[n] = report._replace(batch=batch)
        free[lane] = batch.end


def _making_way(cleanings: list[CleaningRun], batches: list[PastWork]) -> Iterator[CleaningRun]:
    """A cleaning between two batches that both ran late went with them, if there was room."""
    lanes: dict[Lane, list[PastWork]] = defaultdict(list)
    for event in sorted(batches, key=lambda event: event.row.start):
        if event.reported:
            lanes[event.lane].append(event)
    for run in cleanings:
        for before, after in pairwise(event.row for event in lanes[run.unit, run.copy]):
            end = before.end + run.end - run.start
            serves = (before[2], after[2]) == (run.from_task, run.to_task)
            if serves and before.start < run.start < before.end and end <= after.start:
                run = run._replace(start=before.end, end=end)
        yield run


def batch_event(plant: Plant, batch: Batch, factor: float = 1.0) -> PastWork:
    """A batch of any length. An output that is timed for the end of its work leaves at its end."""
    unit = plant.units[batch.unit]
    mode = unit.modes[batch.task]
    timing = timing_of(unit, mode, batch.start, batch.end)
    overran = batch.end - timing.finish > mode.max_wait

    def output(flow: Flow) -> Flow:
        at = flow.at
        if at is not None and (timing.after(at) > batch.end or (overran and at >= mode.duration)):
            at = None
        return flow._replace(fraction=flow.fraction * factor, amount=flow.amount * factor, at=at)

    length = batch.end - batch.start
    inputs = tuple(flow._replace(at=min(flow.at or 0, length)) for flow in mode.inputs)
    recipe = replace(mode, inputs=inputs, outputs=tuple(map(output, mode.outputs)))
    return PastWork(batch, timing._replace(recipe=recipe), yield_=factor)


def _event(plant: Plant, report: _Report) -> PastWork:
    return replace(
        batch_event(plant, report.batch, report.yield_),
        id=report.id,
        reported=bool(report.path),
        end_reported=report.end is not None,
    )


def cleaning_event(plant: Plant, run: CleaningRun) -> PastWork | None:
    """With the recipe that the plant has for it, or else with one that only takes its time."""
    unit = plant.units.get(run.unit)
    if unit is None or not 1 <= run.copy <= unit.count:
        return None
    change = unit.changes.get((run.from_task, run.to_task))
    ways = unit.cleanings if run.cleaning else change.cleanings if change else ()
    unknown = Cleaning(run.cleaning, run.end - run.start, 0.0)
    way = next((way for way in ways if way.name == run.cleaning), unknown)
    return PastWork(run, timing_of(unit, way, run.start, run.end))


def _carried(plant: Plant, problem: Problem) -> Iterator[PastWork]:
    """The work before time 0 that a rolled problem carries beside its pins."""
    if not problem.outset:
        return
    rows = {table: problem.outset.get(table, ()) for table in TABLES}
    carried = place_schedule(plant, problem.time, rows)
    for batch, row in zip(carried.batches, rows["batches"], strict=True):
        if _can_run(plant, batch):
            event = batch_event(plant, batch, row["yield_"])
            yield replace(event, id=row["id"], reported=True, listed=False)
    for run, row in zip(carried.cleanings, rows["cleanings"], strict=True):
        named = run._replace(from_task=row["from_"] or "", to_task=row["to"] or "")
        if cleaning := cleaning_event(plant, named):
            yield replace(cleaning, reported=True, listed=run.end > 0)
