"""Changes to a problem, as JSON Patch."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import jsonpatch

from batchwright.problem.clock import plain
from batchwright.problem.model import Problem
from batchwright.problem.reading import read_problem
from batchwright.result.parts import Edit, Remedy


def setting(path: str, value: Any) -> Edit:
    """The edit that sets a key. In JSON Patch, adding a key also replaces it."""
    return Edit("add", path, value)


def remedy(message: str, *edits: Edit) -> Remedy:
    return Remedy(message, edits)


def retimed(problem: Problem, message: str, *edits: Edit) -> Remedy:
    """A remedy that touches times. It states the step, which would otherwise be chosen anew."""
    if problem.document["time"].get("step") is None:
        edits = (*edits, setting("/time/step", plain(problem.time.step)))
    return Remedy(message, edits)


def at_most(value: float, magnitude: float = 1.0, *, tight: bool = False) -> float:
    """A short number that is no more than `value`, give or take a solver's noise.

    It is `value` itself or clearly less, since HiGHS can miss a schedule that fits by a few
    millionths. `magnitude` is the smallest amount of its kind that matters, and `tight` is for an
    amount that has no room on either side.
    """
    return plain(max(_rounded_down(value, magnitude, tight), 0))


def at_least(value: float, magnitude: float = 1.0, *, tight: bool = False) -> float:
    """A short number that is no less than `value`, in the same way."""
    return plain(max(-_rounded_down(-value, magnitude, tight), 0))


def _rounded_down(value: float, magnitude: float, tight: bool) -> float:
    finest = 6 + min(max(-math.ceil(math.log10(magnitude)), 0), 290)  # or 10**finest overflows
    decimals = min(max(3 - math.floor(math.log10(abs(value) or 1)), 3), finest)
    if abs((near := round(value, decimals)) - value) < 0.1 ** (finest + 1):
        return near
    if tight:
        return math.floor(value * 10.0**finest) / 10.0**finest
    return round(math.floor(value * 10.0**decimals - 0.1) / 10.0**decimals, decimals)


def removal_order(edit: Edit) -> int:
    """A sort key. Removing an entry renumbers the later ones, so removals go last, backwards."""
    return -int(edit.path.rpartition("/")[2]) if edit.op == "remove" else -(2**62)


def patched(problem: Problem, remedies: Iterable[Remedy]) -> Problem:
    """The problem with these remedies applied. Raises `ProblemError` if it is then unsound."""
    edits = sorted((edit for entry in remedies for edit in entry.patch), key=removal_order)
    if not edits:
        return problem
    return read_problem(jsonpatch.apply_patch(problem.document, [edit.to_dict() for edit in edits]))
