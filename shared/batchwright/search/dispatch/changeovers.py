"""A unit's cleanings and quality runs, in the inner loop's terms."""

from __future__ import annotations

from collections.abc import Sequence

from batchwright.plant.model import Change, Cleaning, Flow, Plant, Unit, Use
from batchwright.search.dispatch.core.equipment import Setup, Transition
from batchwright.search.dispatch.records import filled
from batchwright.search.dispatch.supplies import Supplies

Parts = tuple[tuple[Cleaning, int], ...]  # cleanings in a row, each with its start after the first


class Changeovers:
    """Makes setups and transitions, and each only once."""

    def __init__(self, plant: Plant, supplies: Supplies) -> None:
        self._plant, self._supplies = plant, supplies
        self.parts: dict[Setup, Parts] = {}
        self._setups: dict[tuple[Parts, bool], Setup] = {}
        self._transitions: dict[tuple[Change, Cleaning | None], Transition] = {}

    def transition(self, unit: Unit, change: Change) -> Transition:
        periodic = unit.clean_every.cleaning if unit.clean_every else None
        if (change, periodic) not in self._transitions:
            transition = self._transition(unit, change, [((way, 0),) for way in change.cleanings])
            if periodic and any(way.name == periodic.name for way in change.cleanings):
                transition.due = self.periodic(unit)
            elif periodic:
                both = [((periodic, 0), (way, periodic.duration)) for way in change.cleanings]
                transition.due = self._transition(unit, change, both)
                transition.due.run_setup = self.setup(unit, ((periodic, 0),))
            self._transitions[change, periodic] = transition
        return self._transitions[change, periodic]

    def periodic(self, unit: Unit) -> Transition | None:
        """The periodic cleaning, as the way across a gap that needs no other."""
        if unit.clean_every is None:
            return None
        return self._transition(unit, Change((), None), [((unit.clean_every.cleaning, 0),)])

    def setup(self, unit: Unit, parts: Parts) -> Setup:
        every = unit.clean_every
        resets = any(every and way.name == every.cleaning.name for way, _ in parts)
        if (parts, resets) not in self._setups:
            inputs, outputs, uses = _joined(parts)
            duration = max(start + way.duration for way, start in parts)
            setup = self._setups[parts, resets] = filled(
                Setup(),
                duration=duration,
                cost=sum(self._plant.cleaning_price(way) for way, _ in parts),
                resets=resets,
                tail=max(((flow.at or 0) + flow.delay - duration for flow in outputs), default=0),
                inputs=self._supplies.streams(inputs, None, output=False),
                outputs=self._supplies.streams(outputs, None, output=True),
                claims=self._supplies.claims(uses),
            )
            self.parts[setup] = parts
        return self._setups[parts, resets]

    def _transition(self, unit: Unit, change: Change, ways: Sequence[Parts]) -> Transition:
        quality, setups = change.quality, [self.setup(unit, parts) for parts in ways]
        return filled(
            Transition(),
            setups=sorted(setups, key=lambda setup: (setup.cost, setup.duration)),
            run_batches=quality.batches if quality else 0,
            run_volume=quality.volume * (1 - 1e-9) if quality else 0.0,
            hold=bool(quality and quality.hold),
            run_setup=None,
            due=None,
        )


def _joined(parts: Parts) -> tuple[list[Flow], list[Flow], list[Use]]:
    """The inputs, outputs and uses of several cleanings, timed from the start of the first."""
    inputs, outputs, uses = [], [], []
    for way, start in parts:
        inputs += [flow._replace(at=start + (flow.at or 0)) for flow in way.inputs]
        for flow in way.outputs:
            outputs.append(flow._replace(at=start + (way.duration if flow.at is None else flow.at)))
        for use in way.uses:
            rest = way.duration - use.at
            duration = rest if use.duration is None else min(use.duration, rest)
            uses.append(use._replace(at=start + use.at, duration=max(duration, 0)))
    return inputs, outputs, uses
