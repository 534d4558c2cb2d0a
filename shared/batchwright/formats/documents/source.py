"""A problem document, and where in its file each part of it stands."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from batchwright.problem import limits
from batchwright.problem.errors import Finding, ProblemError, pointer
from batchwright.problem.model import Problem
from batchwright.problem.order_book import totals_by_material
from batchwright.problem.order_import import OrderImport
from batchwright.problem.reading import read_problem

JSON = dict[str, Any]
Places = Callable[[str], str | None]  # the line or cell of a JSON Pointer, if it has one

MAX_FILE_BYTES = 10 * 2**20
MAX_VALUES = 500_000  # cells in tables, or values in YAML once its aliases are written out
MAX_DEPTH = limits.NESTING


def nowhere(path: str) -> None:
    return None


@dataclass(frozen=True)
class Source:
    """A problem as it was read from a file, before it is validated."""

    document: JSON
    warnings: tuple[Finding, ...] = ()
    places: Places = nowhere
    order_import: OrderImport | None = None  # without its totals, which need a sound problem

    def place_of(self, path: str) -> str | None:
        """The line or cell of a path, or of the nearest part that holds it."""
        while not (place := self.places(path)) and path:
            path = path.rpartition("/")[0]
        return place

    def locate(self, finding: Finding) -> Finding:
        return replace(finding, place=finding.place or self.place_of(finding.path))

    def placed(self, answer: JSON) -> JSON:
        """A result or a validation, with the line or cell of each conflict and warning."""
        placed = dict(answer)
        for key in ("conflicts", "warnings") & answer.keys():
            places = (
                (row, row.get("place") or self.place_of(row["path"])) for row in answer[key] or ()
            )
            placed[key] = [{**row, "place": at} if at else row for row, at in places]
        return placed

    def problem(self) -> Problem:
        try:
            problem = read_problem(self.document)
        except ProblemError as error:
            raise ProblemError([self.locate(finding) for finding in error.errors]) from None
        read = self.order_import and replace(self.order_import, totals=totals_by_material(problem))
        warnings = (*self.warnings, *map(self.locate, problem.warnings))
        return replace(problem, warnings=warnings, order_import=read)


def refusal(code: str, message: str, place: str | None = None, path: str = "") -> ProblemError:
    return ProblemError([Finding(path, code, message, place)])


@contextmanager
def within_file(name: str) -> Iterator[None]:
    """Say which file the errors are in, where a command reads two."""
    try:
        yield
    except ProblemError as error:
        placed = (replace(e, place=f"{name}, {e.place}" if e.place else name) for e in error.errors)
        raise ProblemError(placed) from None


def within_size(size: int, name: str | None = None) -> None:
    if size > MAX_FILE_BYTES:
        limit = MAX_FILE_BYTES // 2**20
        raise refusal("too_large", f"the file is larger than the limit of {limit} MB.", name)


def within(inner: str, outer: str) -> bool:
    return f"{inner}/".startswith(f"{outer}/")


def child(path: str, key: str | int) -> str:
    return path + pointer(key)
