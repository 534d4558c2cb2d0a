"""A result as its file gave it: where each row stands, and the clock that it was written by."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from batchwright.formats.documents.source import JSON, Source
from batchwright.problem.clock import SECONDS, Clock
from batchwright.problem.errors import Finding, Violation
from batchwright.problem.grid import read_clock
from batchwright.problem.wording import shown


@dataclass(frozen=True)
class ResultSource(Source):
    """A result as it was read from a file, with the clock that its times were written by."""

    time: JSON = field(default_factory=dict)  # as in a result, or the `clock` of date cells
    summary: JSON = field(default_factory=dict)  # of a workbook, by item

    def on_its_own_clock(self) -> JSON:
        """The document, with the clock and the objective that a workbook's summary states."""
        if not self.summary:
            return self.document
        zone, start = (self.summary.get(f"time {key}") for key in ("zone", "start"))
        time = {"unit": self.summary.get("time unit"), "start": start}
        if isinstance(zone, str) and "/" in zone:
            time["zone"] = zone
        time |= self.document.get("time", {})
        return self.document | {"time": time, "objective": self.summary.get("objective")}

    def locate(self, finding: Finding) -> Finding:
        row = finding.row if isinstance(finding, Violation) else None
        return replace(finding, place=finding.place or self.place_of(row or finding.path))

    def clock_warnings(self, clock: Clock) -> Iterator[Finding]:
        """Warn if a result was written by another clock than the problem's, by which it is read."""
        unit, zone = self.time.get("unit"), self.time.get("clock")
        if isinstance(unit, str) and unit in SECONDS and unit != clock.unit:
            message = (
                f"the result counts in {unit}s, but its times are read as the problem's "
                f"{clock.unit}s. Check it against the problem that it was solved for."
            )
            yield Finding("/time/unit", "other_clock", message)
        written = read_clock(self.time)[0]
        start = written.start if written else None
        if start and clock.start and start.timestamp() != clock.start.timestamp():
            message = (
                f"the result counts from {start.isoformat()}, but its times are read from the "
                f"problem's {clock.start.isoformat()}, which shifts every one of them."
            )
            yield Finding("/time/start", "other_clock", message)
        if zone and clock.start and zone != str(clock.tzinfo):
            message = (
                f"the result's dates are on the clock of {shown(zone)}, but are read on the "
                f"problem's, {clock.tzinfo}."
            )
            yield Finding("/time/zone", "other_clock", message)
