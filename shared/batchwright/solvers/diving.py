"""Branch and bound over a solver's linear programs, for small models that must answer fast.

On a window of a schedule the relaxation is usually within reach, yet the solvers spend most of a
second on cuts before they look. Rounding in order of time gets there in a few dozen pivots.
`benchmarks/modelling.py` measures both.
"""

from __future__ import annotations

import heapq
import itertools
import math
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Column, Program
from batchwright.solvers.relaxation import Relaxation, relaxation_of
from batchwright.solvers.request import Answer, Indices, Request, Vector
from batchwright.solvers.scaling import Scaling

_CANDIDATES = 6
_WALL_CLOCK = 3  # times the patience: the limit that ends a slow linear program, on a busy machine


class _Node(NamedTuple):
    cost: float
    lower: Vector
    upper: Vector
    values: Vector


def dive(program: Program, request: Request, order: Sequence[Column], patience: float) -> Answer:
    """`order` lists the columns to settle first. The answer's bound is left unproven.

    Until it has some solution, it goes on for up to `patience` seconds of its own: on a busy
    machine a late answer is better than none.
    """
    if program.contradicted:
        return Answer("infeasible")
    if not program.rows:
        return optimise(program, request)
    scaling = Scaling(program)
    program, request = scaling.program, scaling.request(request)
    listed = dict.fromkeys([*order, *range(len(program.is_integer))])
    columns = np.array([column for column in listed if program.is_integer[column]], dtype=np.int32)
    began, patience = time.monotonic(), max(request.seconds, patience)
    limited = replace(request, seconds=_WALL_CLOCK * patience)
    with relaxation_of(program, limited, columns) as relaxation:
        return scaling.answer(_Tree(relaxation, program, request, columns).search(began, patience))


class _Tree:
    def __init__(
        self, relaxation: Relaxation, program: Program, request: Request, columns: Indices
    ) -> None:
        self._relaxation, self._request, self._columns = relaxation, request, columns
        self._lower = np.array(program.lower, dtype=float)[columns]
        self._upper = np.array(program.upper, dtype=float)[columns]
        self._best: _Node | None = None
        self._cutoff = math.inf
        self._open: list[tuple[float, int, Vector, Vector]] = []
        self._count = itertools.count()

    def search(self, began: float, patience: float) -> Answer:
        self._until, self._at_the_latest = (
            began + self._request.seconds,
            time.thread_time() + patience,
        )
        try:
            if self._request.start:
                self._plunge(self._solve(*self._fixed_to_start()))
                self._open.clear()
            self._plunge(self._solve(self._lower, self._upper))
            while self._open:
                cost, _, lower, upper = self._next()
                if cost < self._cutoff:
                    self._plunge(self._solve(lower, upper))
        except TimeoutError:
            return Answer("stopped", self._best.values.tolist() if self._best else None)
        return Answer("solved", self._best.values.tolist()) if self._best else Answer("infeasible")

    def _next(self) -> tuple[float, int, Vector, Vector]:
        """Depth first until there is a solution, and then the most promising."""
        return heapq.heappop(self._open) if self._best else self._open.pop()

    def _fixed_to_start(self) -> tuple[Vector, Vector]:
        start = self._request.start or {}
        given = np.array([start.get(column, math.nan) for column in self._columns.tolist()])
        given = np.clip(given, self._lower, self._upper)
        return np.fmax(self._lower, given), np.fmin(self._upper, given)

    def _plunge(self, node: _Node | None) -> None:
        while node and node.cost < self._cutoff:
            amounts = node.values[self._columns]
            shares = amounts - np.floor(amounts + self._request.tolerance)
            fractional = np.flatnonzero(shares > self._request.tolerance)
            if not fractional.size:
                self._best, self._cutoff = node, node.cost - self._request.absolute_gap
                heapq.heapify(self._open)
                return
            first = fractional[:_CANDIDATES]
            index = first[np.argmax(shares[first])]
            node = self._branch(node, index, math.floor(amounts[index]))

    def _branch(self, node: _Node, index: int, below: int) -> _Node | None:
        """The better child. The other is kept for later."""
        raised, capped = node.lower.copy(), node.upper.copy()
        raised[index], capped[index] = below + 1, below
        likely, other = (raised, node.upper), (node.lower, capped)
        child = self._solve(*likely)
        if child and child.cost <= node.cost + self._request.absolute_gap / 10:
            self._keep(node.cost, *other)
            return child
        children = [found for found in (child, self._solve(*other)) if found]
        children.sort(key=lambda found: found.cost)
        for worse in children[1:]:
            self._keep(worse.cost, worse.lower, worse.upper)
        return children[0] if children else None

    def _keep(self, cost: float, lower: Vector, upper: Vector) -> None:
        entry = (cost, -next(self._count), lower, upper)
        if self._best:
            heapq.heappush(self._open, entry)
        else:
            self._open.append(entry)

    def _solve(self, lower: Vector, upper: Vector) -> _Node | None:
        if (
            time.monotonic() > self._until
            if self._best
            else time.thread_time() > self._at_the_latest
        ):
            raise TimeoutError
        found = self._relaxation.solve(lower, upper, self._cutoff)
        return (
            _Node(found[0], lower, upper, found[1]) if found and found[0] < self._cutoff else None
        )
