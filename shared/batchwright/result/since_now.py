"""A written schedule, parted into what has happened and what a checker or a search may judge."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from batchwright.checker import replay
from batchwright.plant.build import Outlook
from batchwright.plant.history.outlook import as_searched
from batchwright.plant.words import Words
from batchwright.problem.errors import Finding, Violation
from batchwright.problem.model import Time
from batchwright.problem.rows import TABLES
from batchwright.schedule import Batch, CleaningRun, Schedule

_ROW = re.compile(r"/(\w+)/(\d+)")


class Parted:
    """`later` is the part that is still open, and `violations` what is wrong with the other."""

    def __init__(self, outlook: Outlook, time: Time, schedule: Schedule) -> None:
        self._outlook, self._time = outlook, time
        self._words = Words(outlook.stated, time)
        self.violations: list[Finding] = []
        self._indices = {t: list(self._open_rows(t, getattr(schedule, t))) for t in TABLES}
        rows = {t: tuple(getattr(schedule, t)[n] for n in self._indices[t]) for t in TABLES}
        self.later = as_searched(outlook.plant, outlook.history, Schedule(**rows))
        self.violations += self._unreported_lengths(schedule.batches)

    def located(self, violation: Finding) -> Finding:
        """A violation of `later`, with its paths into the whole schedule."""

        def path(text: str) -> str:
            found = _ROW.match(text)
            if not (found and found[1] in self._indices):
                return text
            return f"/{found[1]}/{self._indices[found[1]][int(found[2])]}{text[found.end() :]}"

        if isinstance(violation, Violation) and violation.row:
            violation = replace(violation, row=path(violation.row))
        return replace(violation, path=path(violation.path))

    def _open_rows(self, table: str, rows: Sequence[Any]) -> Iterator[int]:
        history = self._outlook.history
        happened = defaultdict(list)
        for row in getattr(history.schedule, table):
            happened[_key(row)].append(row)
        reasons = {_key(row): reason for row, reason, _ in history.ruled_out}
        for index, row in enumerate(rows):
            same = [known for known in happened[_key(row)] if self._is_same(known, row)]
            if same:
                happened[_key(row)].remove(same[0])
            elif _key(row) in reasons and _begins(row) < history.now:
                message = f"this cannot have happened as it is listed: {reasons[_key(row)]}."
                self.violations.append(Finding(f"/{table}/{index}", "ruled_out", message))
            elif not _is_over(table, row, history.now):
                yield index
        for batch in (row for left in happened.values() for row in left if isinstance(row, Batch)):
            message = (
                f"{batch.task} holds {self._words.lane(batch.unit, batch.copy)} from "
                f"{self._words.time(batch.start)} to {self._words.time(batch.end)}, which can no "
                "longer change, but the schedule does not have it so."
            )
            self.violations.append(Finding("/batches", "past_changed", message))

    def _is_same(self, one: Any, other: Any) -> bool:
        if isinstance(one, CleaningRun):
            return True
        one, other = (row.size if isinstance(row, Batch) else row.amount for row in (one, other))
        return bool(
            abs(one - other) <= self._outlook.stated.widest_tolerance.relative * abs(one) + 1e-9
        )

    def _unreported_lengths(self, batches: Sequence[Batch]) -> Iterator[Finding]:
        """Only an actual lets a batch last longer or shorter than its recipe."""
        history = self._outlook.history
        plain = {e.row[:5] for e in history.events if not e.reported and isinstance(e.row, Batch)}
        indices = [index for index, batch in enumerate(batches) if batch[:5] in plain]
        begun = Schedule(tuple(batches[index] for index in indices))
        for violation in replay(self._outlook.stated, begun, self._time).violations:
            if violation.code == "wrong_duration" and (found := _ROW.match(violation.path)):
                yield replace(violation, path=f"/batches/{indices[int(found[2])]}/end")


def breakdown_violations(outlook: Outlook, time: Time) -> Iterator[Finding]:
    """Downtime over a batch that has begun, unless the planner has said what became of it."""
    words = Words(outlook.stated, time)
    for event in outlook.history.broken_into(outlook.stated):
        row = event.row
        message = (
            f"{row.unit} is down while {event.id or 'a batch'} ({row[2]}) runs there, from "
            f"{words.time(row.start)} to {words.time(row.end)}. Say in the actuals that the batch "
            "is lost (a yield of 0), or give its end."
        )
        yield Finding("/batches", "breakdown", message)


def _key(row: Any) -> tuple[Any, ...]:
    if isinstance(row, CleaningRun):
        return row.unit, row.copy, row.cleaning, row.start
    return tuple(value for name, value in row._asdict().items() if name not in ("size", "amount"))


def _begins(row: Any) -> int:
    return int(row.start if isinstance(row, Batch | CleaningRun) else row.at)


def _is_over(table: str, row: Any, now: int) -> bool:
    """Earlier transfers follow from the stock, and work that ended by time 0 is no part of it."""
    if isinstance(row, Batch | CleaningRun):
        return row.start < 0 and row.end <= 0
    return table == "transfers" and row.at < now
