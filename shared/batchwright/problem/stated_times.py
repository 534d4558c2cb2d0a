"""Every time and duration in a problem, and the side to which each rounds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from batchwright.problem.clock import SECONDS
from batchwright.problem.draft import entries, recipes
from batchwright.problem.model import JSON

Side = Literal["up", "down", "either", "exact"]
Kind = Literal["batch", "length", "instant"]  # a batch's duration, any other length, or a time

_GRAINS = (3600, 300, 60, 1)  # seconds: what a rounded decimal may stand for, the likeliest first
_DIGITS_PER_GRAIN = 16  # with fewer, too many decimals would lie near a grain by chance


class Stated(NamedTuple):
    """A time or duration in the document, and the side that is safe for it."""

    path: str
    value: Fraction
    side: Side
    kind: Kind

    def loss(self, step: Fraction) -> Fraction:
        """How far a grid moves it."""
        down, up = self.value % step, -self.value % step
        return {"up": up, "down": down}.get(self.side, max(up, down))


def stated_times(draft: JSON) -> Iterator[Stated]:
    for path, entry, key, side, kind in _time_keys(draft):
        if entry.get(key):
            yield Stated(f"{path}/{key.rstrip('_')}", entry[key], side, kind)


def _time_keys(draft: JSON) -> Iterator[tuple[str, JSON, str, Side, Kind]]:
    yield "/time", draft["time"], "horizon", "down", "instant"
    yield "", draft, "frozen_until", "up", "instant"
    for path, recipe in recipes(draft):
        yield path, recipe, "duration", "up", "length"
        for flow in entries(recipe, "inputs", path):
            yield *flow, "at", "down", "length"
        for flow in entries(recipe, "outputs", path):
            yield *flow, "at", "up", "length"
        for mode in entries(recipe, "runs_on", path):
            yield *mode, "duration", "up", "batch"
            yield *mode, "max_wait", "down", "length"
    for path, unit in entries(draft, "units"):
        for interval in entries(unit, "downtime", path):
            yield *interval, "from_", "down", "instant"
            yield *interval, "to", "up", "instant"
    for path, resource in entries(draft, "resources"):
        for interval in entries(resource, "periods", path):
            yield *interval, "from_", "either", "instant"
            yield *interval, "to", "either", "instant"
    for rule in entries(draft, "changeovers"):
        yield *rule, "duration", "up", "length"
    for order in entries(draft, "orders"):
        yield *order, "due", "down", "instant"
        yield *order, "earliest", "up", "instant"
    for receipt in entries(draft, "receipts"):
        yield *receipt, "at", "up", "instant"
    for pin in entries(draft, "pinned"):
        yield *pin, "start", "exact", "instant"


def common_step(values: Iterable[Fraction]) -> Fraction:
    """The greatest common divisor, which is 0 for no values."""
    top, bottom = 0, 1
    for value in values:
        top, bottom = math.gcd(top, value.numerator), math.lcm(bottom, value.denominator)
    return Fraction(top, bottom)


def meant(value: Fraction, unit: str) -> Fraction:
    """The time that a rounded or cut decimal stands for: 0.667 and 0.6666 hours are 40 minutes."""
    places = next((n for n in range(13) if 10**n % value.denominator == 0), 0)
    digit = Fraction(1, 10**places)
    for seconds in _GRAINS if places else ():
        grain = Fraction(seconds, SECONDS[unit])
        nearest = round(value / grain) * grain
        cut = abs(nearest) - abs(value)
        if _DIGITS_PER_GRAIN * digit <= grain and -digit / 2 <= cut < digit:
            return nearest
    return value


def mend_decimals(draft: JSON, unit: str) -> None:
    """Put in the draft what its rounded decimals stand for, unless a given step fits them."""
    places = [(entry, key) for _, entry, key, _, _ in _time_keys(draft) if entry.get(key)]
    if (replan := draft.get("replan")) and replan.get("now"):
        places.append((replan, "now"))
    meanings = {value: meant(value, unit) for value in {entry[key] for entry, key in places}}

    def misfits(step: Fraction) -> int:
        return sum(bool(value % step and meaning % step) for value, meaning in meanings.items())

    if step := draft["time"]["step"]:
        step = draft["time"]["step"] = min(step, meant(step, unit), key=misfits)
    for entry, key in places:
        if not step or entry[key] % step:
            entry[key] = meanings[entry[key]]
