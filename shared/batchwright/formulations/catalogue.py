"""The frameworks by name."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from batchwright.plant.model import Plant

if TYPE_CHECKING:
    from batchwright.formulations.model import Model

FLOW = "flow"  # what `framework: auto` stands for


def build(plant: Plant, framework: str, *, lazy: bool) -> Model:
    """The whole problem. `lazy` means nothing to a framework without changeover rows."""
    module = import_module(f"batchwright.formulations.{framework}")
    model: Model = (
        module.build(plant, lazy=lazy) if has_changeover_rows(framework) else module.build(plant)
    )
    return model


def has_changeover_rows(framework: str) -> bool:
    return framework in ("stn", "uopss")
