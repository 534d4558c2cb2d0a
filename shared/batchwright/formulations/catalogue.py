"""The frameworks by name."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from batchwright.plant.model import Plant

if TYPE_CHECKING:
    from batchwright.formulations.decisions import Decisions

FLOW = "flow"  # what `framework: auto` stands for


def build(plant: Plant, framework: str, *, lazy: bool) -> Decisions:
    """The whole problem. `lazy` means nothing to a framework without changeover rows."""
    module = import_module(f"batchwright.formulations.{framework}")
    decisions: Decisions = (
        module.build(plant, lazy=lazy) if has_changeover_rows(framework) else module.build(plant)
    )
    return decisions


def has_changeover_rows(framework: str) -> bool:
    return framework in ("stn", "uopss")
