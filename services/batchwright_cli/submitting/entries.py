"""The problems that `submit` was pointed at, and what has become of each."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from batchwright.client import Job
from batchwright.formats.reading import PROBLEM_SUFFIXES, is_table_folder
from batchwright_cli.exits import Exit, exit_for
from batchwright_cli.files import ensure_writable

# Hidden files, and the lock files of an open workbook.
PASSED_OVER = (".", "~$")


@dataclass
class ProblemFile:
    """One problem file, with its job or the reason why it has none."""

    path: Path
    name: str  # of its result, less the suffix
    orders: Path | None = None
    job: Job | None = None
    trouble: str | None = None
    trouble_exit: Exit = Exit.DONE

    def files(self, out: Path | None, formats: Sequence[str]) -> dict[str, Path]:
        """Where its result goes, by format."""
        return {form: out / f"{self.name}.{form}" for form in formats} if out else {}

    @property
    def outcome(self) -> str:
        if self.trouble or not self.job:
            return self.trouble or "not sent"
        return (self.job.state == "finished" and self.job.status) or self.job.state

    @property
    def exit(self) -> Exit:
        if self.job and self.job.state in ("failed", "cancelled"):
            return Exit.FAILED
        return self.trouble_exit or exit_for(self.outcome)


def find_entries(paths: Sequence[Path], orders: Path | None = None) -> list[ProblemFile]:
    found = {Path(os.path.abspath(each)): each for path in paths for each in problems_in(path)}  # noqa: PTH100
    if orders:  # which may lie in the folder of the problems
        found = {path: given for path, given in found.items() if not given.samefile(orders)}
        if not found:
            raise click.UsageError(f"{orders} holds the orders. Name the plant's file too.")
    stems = Counter(path.stem.casefold() for path in found)
    common = os.path.commonpath([path.parent for path in found])
    return [
        # Namesakes go by their whole path, so that no result replaces another.
        ProblemFile(
            given,
            path.stem if stems[path.stem.casefold()] == 1 else str(path.relative_to(common)),
            orders,
        )
        for path, given in found.items()
    ]


def problems_in(path: Path) -> list[Path]:
    if not path.is_dir() or is_table_folder(path):
        return [path]
    found = [each for each in sorted(path.iterdir()) if is_problem(each)]
    if not found:
        kinds = ", ".join(PROBLEM_SUFFIXES)
        raise click.UsageError(f"{path} holds no problem: no {kinds} file or folder of tables.")
    return found


def is_problem(path: Path) -> bool:
    if path.name.startswith(PASSED_OVER):
        return False
    return is_table_folder(path) if path.is_dir() else path.suffix.lower() in PROBLEM_SUFFIXES


def check_folder(
    out: Path, paths: Sequence[Path], entries: Sequence[ProblemFile], formats: Sequence[str]
) -> None:
    """Refuse an output folder in which results would mix with the problems, before any is sent."""
    read = {path.resolve() for path in (*paths, *(entry.path for entry in entries))}
    files = [file for entry in entries for file in entry.files(out, formats).values()]
    read |= {entry.orders.resolve() for entry in entries if entry.orders}
    if any(path.resolve() in read for path in (out, *files)):
        message = f"{out} holds the problems, and results would mix with them. Give another folder."
        raise click.BadParameter(message, param_hint="--out")
    for file in files:
        ensure_writable(file)
