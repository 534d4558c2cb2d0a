"""Constraint generation: solve, add the lazy constraints that are violated, and solve again.

Each round is a relaxation of the whole model, so its bound and its infeasibility hold.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from batchwright.solvers.algebra import Constraint, Values
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Program
from batchwright.solvers.request import Answer, LazyConstraints, Request

_ROOT_SHARE = 0.2  # of the time, for cutting planes on the linear relaxation
_PATIENCE = 0.1  # of the time so far, for which a round may build on a rejected solution
_CHEAP_TERMS = 20_000  # so many more terms cost a solver less than one more round


def optimise_lazily(
    program: Program, request: Request, lazy: LazyConstraints, on_rows: Callable[[int], None]
) -> Answer:
    """Solve to an answer that violates no lazy constraint, adding them to `program` as needed."""
    began, bound = time.monotonic(), -math.inf
    sieve, writer = _Sieve(program, request, lazy), _Writer(program, lazy, on_rows)
    if request.solver == "cbc" and any(program.is_integer):
        # CBC hides its incumbents, so it learns what it can from the relaxation, which is cheap.
        root = replace(request, seconds=request.seconds * _ROOT_SHARE, start=None, on_solution=None)
        bound = optimise(program.relaxed(), root, writer).bound
        if writer.written:  # the rows matter here, and more of them may save a round
            writer.write_likeliest(_CHEAP_TERMS)
    while (left := request.seconds - (spent := time.monotonic() - began)) > 0:
        answer = optimise(program, sieve.next_round(left, spent * _PATIENCE), lazy)
        if answer.status in ("infeasible", "unbounded"):
            return answer
        bound = max(bound, answer.bound)
        if answer.status == "solved" and not lazy.violated(answer.values or ()):
            return replace(answer, bound=bound)
        if answer.values:
            sieve.hear(answer.values)
        if request.on_bound and math.isfinite(bound):
            request.on_bound(bound)
        if not writer.after_lost_round(sieve.rejected):  # no row would cure what stopped it
            break
    return Answer("stopped", sieve.best, bound)


class _Writer:
    """Writes lazy constraints into a program, a family at a time."""

    def __init__(
        self, program: Program, lazy: LazyConstraints, on_rows: Callable[[int], None]
    ) -> None:
        self._program, self._lazy, self._on_rows = program, lazy, on_rows
        self.written: set[Hashable] = set()

    def violated(self, values: Values) -> list[Constraint]:
        """Write the families that these values violate, and return their rows."""
        return self._write(self._lazy.separate([values], self.written))

    def after_lost_round(self, rejected: Sequence[Values]) -> bool:
        """Write what the round's solutions violate, and then double the program with more.

        A round starts the search afresh, so doubling keeps them few and the last one the largest.
        False if they violate nothing new.
        """
        terms = max(sum(len(row.terms) for row in self._program.rows), _CHEAP_TERMS)
        if not self._write(self._lazy.separate(rejected, self.written)):
            return False
        self.write_likeliest(terms)
        return True

    def write_likeliest(self, terms: int) -> None:
        self._write(self._lazy.likeliest(terms, self.written))

    def _write(self, rows: list[Constraint]) -> list[Constraint]:
        for row in rows:
            self._program.add(row)
        self._on_rows(len(rows))
        return rows


class _Sieve:
    """Passes on the solutions that break no row, and keeps the others to learn from."""

    def __init__(self, program: Program, request: Request, lazy: LazyConstraints) -> None:
        self._program, self._request, self._lazy = program, request, lazy
        self.best: Values | None = None
        self.rejected: list[Values] = []  # in this round
        self._cost = math.inf
        self._misled, self._patient_until = False, 0.0

    def next_round(self, seconds: float, patience: float) -> Request:
        self.rejected, self._misled = [], False
        self._patient_until = time.monotonic() + patience
        return replace(
            self._request,
            seconds=seconds,
            start=dict(enumerate(self.best)) if self.best else self._request.start,
            on_solution=self.hear,
            is_futile=lambda: self._misled and time.monotonic() > self._patient_until,
        )

    def hear(self, values: Values) -> None:
        self._misled = bool(self._lazy.violated(values))
        if self._misled:
            self.rejected.append(values)
        elif (cost := self._program.cost_of(values)) < self._cost:
            self.best, self._cost = values, cost
            if self._request.on_solution:
                self._request.on_solution(values)
