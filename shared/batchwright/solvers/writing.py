"""A program as an LP or an MPS file.

python-mip's `write` is not used, since its files differ from solver to solver, and it needs a whole
second copy of the model.
"""

from __future__ import annotations

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from batchwright.solvers.algebra import Constraint, Term
from batchwright.solvers.naming import Namer, plain_word
from batchwright.solvers.program import NamedProgram

_LINE = 100  # characters after which an LP line is broken; some readers take only 255


class ModelFile:
    """A program laid out for writing. `maximises` says that its cost is a gain with a minus sign.

    Readers disagree on an objective's constant, so it is the cost of a column that is fixed at 1.
    """

    def __init__(self, program: NamedProgram, title: str, *, maximises: bool) -> None:
        namer, one = Namer(), len(program.costs)
        self._title, self._maximises = plain_word(title), maximises
        self._columns = [*namer.texts(program.column_names), "constant"]
        self._limits = [*zip(program.lower, program.upper, strict=True), (1.0, 1.0)]
        self._costs = [*program.costs, program.constant]
        self._is_integer = [*program.is_integer, False]
        self._rows = list(zip(namer.texts(program.row_names), program.rows, strict=True))
        if program.contradicted or not self._rows:  # and some readers refuse a file with no rows
            rhs, name = (0.0, "contradiction") if program.contradicted else (1.0, "always")
            self._rows.append((name, Constraint([(one, 1.0)], "=", rhs)))
        self._notes = [
            f"{word} is {json.dumps(text[:30])}"
            for text, word in namer.words.items()
            if word != text
        ]

    def lp(self) -> Iterator[str]:
        """The lines of the file in CPLEX's LP format."""
        yield from (f"\\ {note}" for note in (self._title, *self._notes))
        yield "Maximize" if self._maximises else "Minimize"
        used = {column for _, row in self._rows for column in row.weights()}
        sign = -1 if self._maximises else 1
        # A column must stand somewhere before its bounds.
        costs = [(c, sign * cost) for c, cost in enumerate(self._costs) if cost or c not in used]
        yield from _wrapped(["objective:", *self._sum(costs)])
        yield "Subject To"
        for name, row in self._rows:
            sense = {"<": "<=", ">": ">=", "=": "="}[row.sense]
            terms = self._sum(list(row.weights().items()))
            yield from _wrapped([f"{name}:", *terms, f"{sense} {_number(row.rhs)}"])
        yield "Bounds"
        for name, (lower, upper) in zip(self._columns, self._limits, strict=True):
            if lower == upper:
                yield f" {name} = {_number(lower)}"
            elif (lower, upper) == (-math.inf, math.inf):
                yield f" {name} free"
            elif math.isfinite(upper):
                yield f" {_number(lower)} <= {name} <= {_number(upper)}"
            elif lower:
                yield f" {name} >= {_number(lower)}"
        if any(self._is_integer):
            yield "Generals"
            yield from (
                f" {n}" for n, yes in zip(self._columns, self._is_integer, strict=True) if yes
            )
        yield "End"

    def mps(self) -> Iterator[str]:
        """The lines of the file in free MPS format, which has no agreed way to maximise."""
        if self._maximises:
            yield "* This file minimises the negative of the objective."
        yield from (f"* {note}" for note in self._notes)
        yield from (f"NAME {self._title} FREE", "ROWS", " N objective")
        entries: defaultdict[int, list[str]] = defaultdict(list)
        for name, row in self._rows:
            yield f" {'LGE'['<>='.index(row.sense)]} {name}"
            for column, weight in row.weights().items():
                entries[column].append(f"{name} {_number(weight)}")
        yield "COLUMNS"
        integer = False
        for column, name in enumerate(self._columns):
            if self._is_integer[column] != integer:
                integer = not integer
                yield f" marker{column} 'MARKER' '{'INTORG' if integer else 'INTEND'}'"
            if self._costs[column] or column not in entries:
                yield f" {name} objective {_number(self._costs[column])}"
            yield from (f" {name} {entry}" for entry in entries.pop(column, ()))
        yield "RHS"
        yield from (f" rhs {name} {_number(row.rhs)}" for name, row in self._rows if row.rhs)
        yield "BOUNDS"
        for column, name in enumerate(self._columns):
            yield from _mps_bounds(name, *self._limits[column], self._is_integer[column])
        yield "ENDATA"

    def _sum(self, terms: list[Term]) -> Iterator[str]:
        for column, weight in terms or [(len(self._columns) - 1, 0.0)]:
            factor = "" if abs(weight) == 1 else f"{_number(abs(weight))} "
            yield f"{'-' if weight < 0 else '+'} {factor}{self._columns[column]}"


def _mps_bounds(name: str, lower: float, upper: float, is_integer: bool) -> Iterator[str]:
    if lower == upper:
        yield f" FX bounds {name} {_number(lower)}"
        return
    if lower:
        yield (
            f" LO bounds {name} {_number(lower)}" if math.isfinite(lower) else f" MI bounds {name}"
        )
    if math.isfinite(upper):
        yield f" UP bounds {name} {_number(upper)}"
    elif is_integer or lower == -math.inf:  # some readers would give these a limit of 1, or of 0
        yield f" PL bounds {name}"


def _number(value: float) -> str:
    """With every digit, so that it reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def _wrapped(pieces: Iterable[str]) -> Iterator[str]:
    line = ""
    for piece in pieces:
        if line and len(line) + len(piece) >= _LINE:
            yield line
            line = "  "
        line += f" {piece}"
    yield line
