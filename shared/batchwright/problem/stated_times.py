"""Every time and duration in a problem, and the side to which each rounds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from batchwright.problem.clock import SECONDS
from batchwright.problem.declared import Key, Place, places
from batchwright.problem.draft import entries
from batchwright.problem.fields import Rounding
from batchwright.problem.model import JSON
from batchwright.problem.schemas import ProblemSchema

Kind = Literal["batch", "length", "instant"]  # a batch's duration, any other length, or a time

_GRAINS = (3600, 300, 60, 1)  # seconds: what a rounded decimal may stand for, the likeliest first
_DIGITS_PER_GRAIN = 16  # with fewer, too many decimals would lie near a grain by chance


class Stated(NamedTuple):
    """A time or duration in the document, and the side that is safe for it."""

    path: str
    value: Fraction
    side: Rounding
    kind: Kind

    def loss(self, step: Fraction) -> Fraction:
        """How far a grid moves it."""
        down, up = self.value % step, -self.value % step
        return {"up": up, "down": down}.get(self.side, max(up, down))


def stated_times(draft: JSON) -> Iterator[Stated]:
    """Each time that is not 0, and each moment within the horizon at which a calendar changes."""
    for path, owner, key, within in _timed_places(draft):
        side = key.rounds[within] if isinstance(key.rounds, Mapping) else key.rounds
        kind: Kind = "instant" if key.kind == "time" else "length"
        if (within, key.name) == ("runs_on", "duration"):
            kind = "batch"
        assert side is not None
        yield Stated(f"{path}/{key.name}", owner[key.attribute], side, kind)
    horizon = draft["time"]["horizon"]
    for _, calendar in entries(draft, "calendars"):
        for opening in calendar.get("openings", ()):
            if 0 < opening.from_ < horizon:
                yield Stated(opening.from_path, opening.from_, "up", "instant")
            if 0 < opening.to < horizon:
                yield Stated(opening.to_path, opening.to, "down", "instant")


def _timed_places(draft: JSON) -> Iterator[Place]:
    return (at for at in places(ProblemSchema, draft, _rounds) if at.owner[at.key.attribute])


def _rounds(key: Key) -> bool:
    return key.rounds is not None


def common_step(values: Iterable[Fraction]) -> Fraction:
    """The greatest common divisor, which is 0 for no values."""
    top, bottom = 0, 1
    for value in values:
        top, bottom = math.gcd(top, value.numerator), math.lcm(bottom, value.denominator)
    return Fraction(top, bottom)


def meant(value: Fraction, unit: str) -> Fraction:
    """The time that a rounded or cut decimal stands for: 0.667 and 0.6666 hours are 40 minutes."""
    decimals = next((n for n in range(13) if 10**n % value.denominator == 0), 0)
    digit = Fraction(1, 10**decimals)
    if not decimals:
        return value
    for seconds in _GRAINS:
        grain = Fraction(seconds, SECONDS[unit])
        nearest = round(value / grain) * grain
        cut = abs(nearest) - abs(value)
        if _DIGITS_PER_GRAIN * digit <= grain and -digit / 2 <= cut < digit:
            return nearest
    return value


def mend_decimals(draft: JSON, unit: str) -> None:
    """Put in the draft what its rounded decimals stand for, unless a given step fits them."""
    timed = [(place.owner, place.key.attribute) for place in _timed_places(draft)]
    if (replan := draft.get("replan")) and replan.get("now"):
        timed.append((replan, "now"))
    meanings = {value: meant(value, unit) for value in {entry[key] for entry, key in timed}}

    def misfits(step: Fraction) -> int:
        return sum(bool(value % step and meaning % step) for value, meaning in meanings.items())

    if step := draft["time"]["step"]:
        step = draft["time"]["step"] = min(step, meant(step, unit), key=misfits)
    for entry, key in timed:
        if not step or entry[key] % step:
            entry[key] = meanings[entry[key]]
