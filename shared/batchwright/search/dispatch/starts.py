"""The multi-pass start: priority rules, improved one setting at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.policies import ALTERNATIVES, Policy


def passes(
    encoding: Encoding, kept: list[bool], value_of: Callable[[PriorityList], tuple[float, float]]
) -> Iterator[Policy]:
    """Coordinate descent over policies. After each pass it yields the best so far."""

    def value(policy: Policy) -> tuple[float, float]:
        return value_of(PriorityList(encoding.lot_maker.lots(policy), kept))

    best = Policy()
    values = {best: value(best)}
    yield best
    for name in [*ALTERNATIVES, "bucket", "reach", "merit"]:
        for setting in ALTERNATIVES[name]:
            if (other := replace(best, **{name: setting})) not in values:  # type: ignore[arg-type]
                values[other] = value(other)
                best = min(best, other, key=values.__getitem__)
                yield best
