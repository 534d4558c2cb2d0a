"""What explanations add to a result."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from batchwright.problem.model import JSON


@dataclass(frozen=True)
class Edit:
    """One step of a JSON Patch (RFC 6902) to the problem."""

    op: str
    path: str
    value: Any = None

    def to_dict(self) -> JSON:
        step = {"op": self.op, "path": self.path}
        return step if self.op == "remove" else {**step, "value": self.value}


@dataclass(frozen=True)
class Remedy:
    """A change to the problem, in words and as a JSON Patch."""

    message: str
    patch: tuple[Edit, ...]

    def to_dict(self) -> JSON:
        return {"message": self.message, "patch": [edit.to_dict() for edit in self.patch]}


@dataclass(frozen=True)
class Conflict:
    """A requirement that cannot hold, and the least change that would help."""

    path: str
    code: str
    message: str
    change: Remedy | None = None
    alternatives: tuple[Remedy, ...] = ()

    def to_dict(self) -> JSON:
        return {
            "path": self.path,
            "code": self.code,
            "message": self.message,
            "change": self.change.to_dict() if self.change else None,
            "alternatives": [remedy.to_dict() for remedy in self.alternatives],
        }


@dataclass(frozen=True)
class Reason:
    """Why an order is late or short."""

    message: str
    kind: str
    name: str | None = None
    proven: bool = False


@dataclass(frozen=True)
class Bottleneck:
    """The unit or resource with the least to spare."""

    kind: str
    name: str
    utilisation: float
    message: str

    def to_dict(self) -> JSON:
        return asdict(self)
