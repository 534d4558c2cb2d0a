"""Problems that come with the package."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Any

# From the simplest on.
_NAMES = (
    *("example1", "kondili", "paints", "two-shifts", "resins"),
    *("dairy", "brewery", "works", "paint-factory"),
)
STARTER = "two-shifts"


def example_names() -> list[str]:
    return list(_NAMES)


def example_document(name: str) -> dict[str, Any]:
    """A fresh copy of the example's document."""
    if name not in _NAMES:
        raise KeyError(f"no example is named {name!r}; there are {', '.join(_NAMES)}")
    document: dict[str, Any] = json.loads((files(__name__) / f"{name}.json").read_bytes())
    return document
