"""The table that `submit` ends with."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from batchwright.result.wording import figure, percent
from batchwright_cli.submitting.entries import ProblemFile
from batchwright_cli.terminal import print_table, say

HEADER = ("problem", "outcome", "objective", "gap", "seconds", "job")


def print_summary(entries: Sequence[ProblemFile]) -> None:
    if not any(entry.job for entry in entries):
        return
    print_table("Jobs", HEADER, [row(entry) for entry in entries])
    outcomes = Counter(entry.outcome for entry in entries).most_common()
    say()
    say(", ".join(f"{count} {outcome}" for outcome, count in outcomes))


def row(entry: ProblemFile) -> tuple[str, ...]:
    if not (job := entry.job):
        return (str(entry.path), entry.outcome, "", "", "", "")
    return (
        str(entry.path),
        entry.outcome,
        "" if job.objective is None else figure(job.objective),
        "" if job.gap is None else percent(job.gap),
        f"{job.seconds:.1f}" if job.attempts else "",
        job.id,
    )
