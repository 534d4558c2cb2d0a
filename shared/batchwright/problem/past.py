"""Whether the past of a replan can still be told in the changed problem."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction

from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON, Problem, RunsOn, Time
from batchwright.problem.rows import OVERFLOW, TABLES, TIME_KEYS
from batchwright.problem.wording import number, shown, span

# Of a step: a time that went through a spreadsheet or a float still names its point.
_NEAR = Fraction(1, 500)


def nearest_point(value: Fraction, time: Time) -> tuple[int, bool]:
    """The grid point nearest to a schedule's time, and whether it is on it."""
    steps = value / time.step
    point = round(steps)
    return point, steps == point or abs(steps - point) <= _NEAR


def began_before_now(row: JSON, problem: Problem) -> bool:
    assert problem.replan is not None
    began = row["start"] if "start" in row else row["at"]
    point, on_grid = nearest_point(began, problem.time)
    return bool((point * problem.time.step if on_grid else began) < problem.replan.now)


def past_errors(problem: Problem) -> Iterator[Finding]:
    replan, time = problem.replan, problem.time
    if replan is None:
        return
    if replan.now > time.horizon:
        message = (
            f"now ({number(replan.now)}) is after the horizon ({number(time.horizon)}). "
            "Give an earlier time, or lengthen the horizon."
        )
        yield Finding("/replan/now", "after_horizon", message)
    known: dict[str, Collection[str]] = {
        kind: {entry.name for entry in getattr(problem, f"{kind}s")}
        for kind in ("unit", "task", "cleaning", "order", "material", "tank")
    }
    first: dict[str, Finding] = {}  # a name that is gone is told once, not for every row
    for table in TABLES:
        for index, row in enumerate(replan.schedule[table]):
            if began_before_now(row, problem):
                for error in _row_errors(row, f"/replan/schedule/{table}/{index}", known, time):
                    first.setdefault(error.message, error)
    yield from first.values()
    yield from _batch_errors(problem, replan.schedule["batches"])
    if not problem.has_facts:
        yield from _new_pins(problem, replan.schedule["batches"], replan.now)


def _row_errors(
    row: JSON, path: str, known: dict[str, Collection[str]], time: Time
) -> Iterator[Finding]:
    for kind, names in known.items():
        is_overflow = kind in ("tank", "unit") and row.get(kind) == OVERFLOW + row.get(
            "material", ""
        )
        if row.get(kind) is not None and row[kind] not in names and not is_overflow:
            message = (
                f"the {kind} {shown(row[kind])} is part of the past, which stays as it was, but "
                "the problem no longer has it. Put it back."
            )
            if kind == "order":
                message += " Or roll the plan on, and give the open orders to the roll."
            yield Finding(f"{path}/{kind}", "past_changed", message)
    for key in TIME_KEYS:
        if row.get(key) is not None and not nearest_point(row[key], time)[1]:
            message = (
                f"the past stays as it was, but {number(row[key])} is not on a grid of "
                f"{span(time.step, time.unit)}. Keep the old step, or take one that divides it."
            )
            yield Finding(f"{path}/{key}", "off_grid", message)


def _batch_errors(problem: Problem, batches: list[JSON]) -> Iterator[Finding]:
    time = problem.time
    counts = {unit.name: unit.count for unit in problem.units}
    tasks = {task.name: {mode.unit: mode for mode in task.runs_on} for task in problem.tasks}
    for index, row in enumerate(batches):
        unit, task = row["unit"], row["task"]
        if not began_before_now(row, problem) or unit not in counts or task not in tasks:
            continue
        path, mode = f"/replan/schedule/batches/{index}", tasks[task].get(unit)
        what = f"{task} began on {unit} at {time.unit} {number(row['start'])}"
        if mode is None or not 1 <= row["copy"] <= counts[unit]:
            message = (
                f"{what}, on copy {row['copy']}, which can no longer run it. Keep the unit as it "
                "was, and give it downtime to take it out of use."
            )
            yield Finding(path, "past_changed", message)
        elif row["end"] is not None and not problem.has_facts and _has_one_length(mode):
            length = nearest_point(row["end"] - row["start"], time)[0]
            if not 0 <= length - time.up(mode.duration) <= time.down(mode.max_wait):
                message = (
                    f"{what} and takes {span(row['end'] - row['start'], time.unit)}, but on this "
                    f"grid the task takes {span(time.at(time.up(mode.duration)), time.unit)}. "
                    "Keep the old duration and step, or give the batch's end in the actuals."
                )
                yield Finding(f"{path}/end", "past_changed", message)


def _has_one_length(mode: RunsOn) -> bool:
    """Whether all of a mode's batches last alike. Other lengths are the checker's to judge."""
    return mode.when_closed != "pause" and not mode.duration_per_size


def _new_pins(problem: Problem, batches: list[JSON], now: Fraction) -> Iterator[Finding]:
    time = problem.time
    ran = {
        (row["unit"], row["copy"], row["task"], nearest_point(row["start"], time)[0]): row["size"]
        for row in batches
    }
    for index, pin in enumerate(problem.pinned):
        size = ran.get((pin.unit, pin.copy, pin.task, time.down(pin.start)))
        if pin.start < now and (size is None or abs(size - pin.size) > 1e-5 + 1e-6 * pin.size):
            message = (
                "this batch starts before now but is not in the old schedule, and nothing new "
                "is put in the past. Pin it later, or add it to the old result."
            )
            yield Finding(f"/pinned/{index}", "past_changed", message)
