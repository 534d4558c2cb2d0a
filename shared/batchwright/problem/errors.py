"""Errors and warnings about a document: where, what, and the way out."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

import jsonpointer

from batchwright.problem import limits


@dataclass(frozen=True)
class Finding:
    """An error or a warning: where it is, its kind, and what to do about it."""

    path: str  # a JSON Pointer
    code: str
    message: str
    place: str | None = None  # where it stands in the user's file, such as "Orders!C7"

    def to_dict(self) -> dict[str, Any]:
        found = {"path": self.path, "code": self.code, "message": self.message}
        return {**found, "place": self.place} if self.place else found

    def __str__(self) -> str:
        return ": ".join(part for part in (self.place, self.path, self.message) if part)


@dataclass(frozen=True)
class Violation(Finding):
    """A rule that a schedule breaks."""

    row: str | None = None  # the path of the row to look at, where `path` is not in one


class ProblemError(ValueError):
    """Bad input, with everything that is wrong with it."""

    def __init__(self, errors: Iterable[Finding]) -> None:
        self.errors: tuple[Finding, ...] = tuple(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


def refuse(
    findings: Iterable[Finding], order: Callable[[Finding], list[int]] | None = None
) -> None:
    """Raise if there are any findings, reading no more of them than a person would."""
    errors = list(islice(findings, limits.ERRORS + 1))
    if order:
        errors[: limits.ERRORS] = sorted(errors[: limits.ERRORS], key=order)
    if len(errors) > limits.ERRORS:
        message = f"only the first {limits.ERRORS} errors are listed. Mend them and try again."
        errors[-1] = Finding("", "too_many_errors", message)
    if errors:
        raise ProblemError(errors)


def pointer(*parts: object) -> str:
    """The JSON Pointer (RFC 6901) of these keys and indices."""
    return "".join(f"/{jsonpointer.escape(str(part))}" for part in parts)
