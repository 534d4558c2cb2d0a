"""The messages between a solve and its search processes."""

from __future__ import annotations

from typing import Literal, NamedTuple

from batchwright.search.context import SearchConfig, Solution

Role = Literal["exact", "prover", "improver", "trimmer"]


class Assignment(NamedTuple):
    """The first message to a process: its role, and what is known so far."""

    role: Role
    config: SearchConfig
    incumbent: Solution | None
    bound: float


class Found(NamedTuple):
    """A new incumbent."""

    solution: Solution
    method: str


class Proven(NamedTuple):
    """A new bound."""

    bound: float
    method: str


class Rejected(NamedTuple):
    """A report that a model gave a schedule which the checker refused."""

    method: str
    reason: str


class Built(NamedTuple):
    """The size of a model, and how long it took to build."""

    rows: int
    columns: int
    binaries: int
    seconds: float


class LazyRowsAdded(NamedTuple):
    """The number of changeover constraints that were added on demand."""

    rows: int


class Pause(NamedTuple):
    """A request that an improver leave its core to the prover or resume, and its answer."""

    paused: bool


class LogLine(NamedTuple):
    """A line of a solver's output."""

    line: str


class Remark(NamedTuple):
    """A line for the solve's log, from the search itself."""

    line: str


class Ended(NamedTuple):
    """The last message from a process."""

    how: Literal["done", "out_of_reach", "unbounded", "memory", "failed", "died"]
    reason: str = ""


Message = Found | Proven | Rejected | Built | LazyRowsAdded | Pause | LogLine | Remark | Ended
