"""What a solve and its searches tell each other."""

from __future__ import annotations

from typing import Literal, NamedTuple

from batchwright.search.context import SearchConfig, Solution

Role = Literal["exact", "prover", "improver", "trimmer"]


class Assignment(NamedTuple):
    role: Role
    config: SearchConfig
    incumbent: Solution | None
    bound: float


class Found(NamedTuple):
    solution: Solution
    method: str


class Proven(NamedTuple):
    bound: float
    method: str


class Rejected(NamedTuple):
    method: str
    reason: str


class Built(NamedTuple):
    rows: int
    columns: int
    binaries: int
    seconds: float


class LazyRowsAdded(NamedTuple):
    rows: int


class Pause(NamedTuple):
    """To an improver, whether to leave its core to another. From it, that it now has."""

    paused: bool


class LogLine(NamedTuple):
    line: str


class Ended(NamedTuple):
    how: Literal["done", "unbounded", "memory", "failed", "died"]
    reason: str = ""


Message = Found | Proven | Rejected | Built | LazyRowsAdded | Pause | LogLine | Ended
