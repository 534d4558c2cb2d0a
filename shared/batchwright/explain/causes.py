"""What a schedule shows about why no more of a material is there by a point."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from batchwright.checker import Verdict
from batchwright.checker.audit import Series
from batchwright.explain.barriers import draws, needs, with_tolerance
from batchwright.explain.case import Case
from batchwright.explain.demands import shortage
from batchwright.explain.patches import at_most
from batchwright.explain.restrictions import shelf_life_words
from batchwright.plant.model import Cleaning, Material, Mode, Unit
from batchwright.problem.wording import number, percent, sentence
from batchwright.result.parts import Reason

STRONG = 0.7
FULL = 0.85  # where a search may have fallen short, it takes this much to blame the plant


class CandidateCause(NamedTuple):
    """A limit of the plant that may be holding a material back, and the evidence for it."""

    weight: float  # from 0 to 1
    kind: str
    name: str
    evidence: str

    def reason(self) -> Reason:
        return Reason(f"The likely cause: {self.evidence}.", self.kind, self.name)


class Evidence:
    """A schedule, read for signs of what is full, scarce or in the way."""

    def __init__(self, case: Case, verdict: Verdict) -> None:
        self.case, self.plant, self.verdict = case, case.plant, verdict
        self._busy: dict[str, Series] = defaultdict(lambda: np.zeros(self.plant.periods))
        self._cleaning: dict[str, Series] = defaultdict(lambda: np.zeros(self.plant.periods))
        self._unfilled: dict[str, Series] = defaultdict(lambda: np.zeros(self.plant.periods))
        self._first_ran: dict[str, dict[str, int]] = defaultdict(dict)  # by unit and task
        self._open = {
            name: ~np.isin(np.arange(self.plant.periods), list(unit.closed))
            for name, unit in self.plant.units.items()
        }
        for work in sorted(verdict.works, key=lambda work: work.start):
            self._busy[work.unit][max(work.start, 0) : work.end] += 1
            if isinstance(work.recipe, Mode):
                self._first_ran[work.unit].setdefault(work.recipe.task, work.start)
                unfilled = 1 - work.size / work.recipe.max_batch
                self._unfilled[work.unit][max(work.start, 0) : work.end] += unfilled
            else:
                self._cleaning[work.unit][work.start : work.end] += 1

    def proof(self, material: str, point: int, amount: float) -> Reason | None:
        """A proven reason, if the plant could not supply that much with nothing else to do."""
        most = float(self.case.supply.most(material)[point])
        if amount <= most + self.case.tolerance(material, amount):
            return None
        reason = shortage(self.case, material, point)[1]
        limit = (
            f"no more than {number(at_most(most, self.case.magnitude(material)))}"
            if most
            else "none"
        )
        words = f"{limit} of {material} can be there by {self.case.time(point)}: {reason.message}"
        return replace(reason, message=sentence(words))

    def causes(self, material: str, point: int, since: int | None = None) -> list[CandidateCause]:
        """The candidate causes, likeliest first, from `since` or else from the plan's start."""
        graph = self.case.supply.graph
        upstream = graph.upstream(material)
        modes = list(dict.fromkeys(mode for name in upstream for mode in graph.makers[name]))
        window = slice(min((self.case.now or 0) if since is None else since, point), point)
        found = [*self._feeds(upstream, modes, point), *self._storage(material, modes, point)]
        if window.stop > window.start:
            found += self._resources(modes, window)
            for name in dict.fromkeys(mode.unit for mode in modes):
                own = [mode for mode in modes if mode.unit == name]
                found += self._unit(self.plant.units[name], own, window)
                found += self._changes(self.plant.units[name], own, point)
            found += self._shelf_life(material, modes, window)
        likeliest: dict[tuple[str, str], CandidateCause] = {}
        for cause in sorted(found, key=lambda cause: -cause.weight):
            likeliest.setdefault((cause.kind, cause.name), cause)
        return list(likeliest.values())

    def _feeds(
        self, upstream: list[str], modes: list[Mode], point: int
    ) -> Iterator[CandidateCause]:
        for name in upstream:
            material = self.plant.materials[name]
            if material.purchase_price is not None:
                yield from self._lead_time(material, point)
                continue
            if self.case.supply.graph.makers[name]:
                continue
            spare = float(self.verdict.stock[name][max(point - 1, 0) :].min()) - material.minimum
            drawn = (
                f.amount + f.fraction * m.min_batch
                for m in modes
                for f in m.inputs
                if f.material == name
            )
            gone = spare < min(drawn, default=0) + self.case.tolerance(name, material.initial)
            if not gone:
                yield CandidateCause(0.1, "material", name, f"{name} is scarce")
            elif material.shelf_life is not None and self._has_expired(material, point):
                words = f"{shelf_life_words(self.case, name)}, and it cannot be bought"
                yield CandidateCause(1.0, "shelf_life", name, words)
            else:
                words = f"the stock of {name} is used up, and it cannot be bought"
                yield CandidateCause(1.0, "material", name, words)

    def _has_expired(self, material: Material, point: int) -> bool:
        """Whether some of a feed left stock by then without being drawn."""
        given = material.initial + sum(x for at, x in material.receipts.items() if at <= point)
        flows = (flow for work in self.verdict.works for flow in work.flows())
        drawn = -sum(x for name, at, x in flows if name == material.name and at <= point)
        lost = given - drawn - self.verdict.stock[material.name][point]
        return material.waste_cost is not None and lost > self.case.tolerance(material.name, given)

    def _lead_time(self, material: Material, point: int) -> Iterator[CandidateCause]:
        name, first, now = material.name, material.purchases_from, self.case.now or 0
        if not material.lead_time or point < now:
            return
        spare = self.verdict.stock[name][now : min(first, point + 1)] - material.minimum
        # The longer that the plant is out of it, the likelier.
        out = np.count_nonzero(spare <= self.case.tolerance(name, material.initial))
        if out:
            words = (
                f"{name} runs out, and has a lead time of {self.case.length(material.lead_time)}"
            )
            yield CandidateCause(0.6 + 0.4 * out / (point + 1 - now), "lead_time", name, words)

    def _shelf_life(self, name: str, modes: list[Mode], window: slice) -> Iterator[CandidateCause]:
        """A product that cannot be made ahead, on a unit that is full only while it can."""
        life = self.plant.materials[name].shelf_life
        if life is None or not (
            own := [m for m in modes if m in self.case.supply.graph.makers[name]]
        ):
            return
        first = window.stop - life - min(mode.duration for mode in own)
        if first > window.start:
            for unit in (self.plant.units[each] for each in dict.fromkeys(m.unit for m in own)):
                busy = next(self._unit(unit, own, slice(first, window.stop)))
                words = (
                    f"{shelf_life_words(self.case, name)}, and from {self.case.time(first)} on, "
                )
                yield CandidateCause(busy.weight - 0.01, "shelf_life", name, words + busy.evidence)

    def _storage(self, material: str, modes: list[Mode], point: int) -> Iterator[CandidateCause]:
        for name in dict.fromkeys(flow.material for mode in modes for flow in mode.outputs):
            capacity = self.plant.materials[name].capacity
            if not np.isfinite(capacity):
                continue
            outside = self.verdict.stock[name] - self.verdict.in_tanks.get(name, 0)
            full = outside[: point + 1] >= 0.95 * capacity
            room = f"storage for only {number(capacity)} of" if capacity else "no storage for"
            tanked = any(name in tank.materials for tank in self.plant.tanks.values())
            words = f"there is {room} {name}{' outside the tanks' if tanked else ''}"
            if capacity and full.any():
                on_the_eve = name == material and full[max(point - 1, 0)]
                yield CandidateCause(
                    0.97 if on_the_eve else 0.8, "storage", name, f"{words}, and it fills up"
                )
            else:
                yield CandidateCause(0.5, "storage", name, words)

    def _resources(self, modes: list[Mode], window: slice) -> Iterator[CandidateCause]:
        """Crews and utilities that are all taken, or away, while a unit stands idle."""
        for mode in modes:
            idle = self._busy[mode.unit][window] < self.plant.units[mode.unit].count
            idle &= self._open[mode.unit][window]
            for need in needs(mode):
                name, resource = need.resource, self.plant.resources[need.resource]
                capacity = np.array(resource.capacity[window])
                if not np.isfinite(capacity).any():
                    continue
                load = self.verdict.loads[name][window] + need.of(mode.max_batch)
                away = (capacity == 0) & bool(resource.calendar)
                lacking = (load > with_tolerance(self.plant, capacity)) & ~away
                share, absent = (
                    float((idle & x).sum() / max(idle.sum(), 1)) for x in (lacking, away)
                )
                of_idle = "of the time that the unit is idle"
                words = f"{name} is lacking for {percent(share)} {of_idle}"
                yield CandidateCause(
                    0.98 * share, "resource", name, words if share else f"{name} is limited"
                )
                if resource.calendar and absent:
                    words = f"the calendar {resource.calendar} keeps {name} away for "
                    words += f"{percent(absent)} {of_idle}"
                    yield CandidateCause(0.98 * absent, "calendar", resource.calendar, words)

    def _changes(self, unit: Unit, modes: list[Mode], point: int) -> Iterator[CandidateCause]:
        """Changes to these tasks, from what else the unit runs, that cannot be made."""
        ran = self._first_ran[unit.name]
        for before, mode in product(filter(None, dict.fromkeys([*ran, unit.last_task])), modes):
            change = unit.changes.get((before, mode.task))
            if change is None or change.quality:
                continue
            # A task that runs already could make more with no further change.
            weight = 0.6 if ran.get(mode.task, point) < point else 0.96
            if barrier := self.case.supply.availabilities.barriers.to_change(
                unit, before, mode.task
            ):
                yield CandidateCause(weight, *barrier)
            elif all(lacking := [self._used_up(way, point) for way in change.cleanings]):
                way, name = change.cleanings[0], str(lacking[0])
                words = f"too little {name} is left for the cleaning {way.name} on {unit.name}"
                yield CandidateCause(weight, "material", name, words)

    def _used_up(self, way: Cleaning, point: int) -> str | None:
        for name, amount in draws(way).items():
            material = self.plant.materials[name]
            spare = self.verdict.stock[name][max(point - 1, 0) :].min() - material.minimum
            if material.purchase_price is None and amount > spare + self.case.tolerance(
                name, amount
            ):
                return name
        return None

    def _unit(self, unit: Unit, modes: list[Mode], window: slice) -> Iterator[CandidateCause]:
        case, periods = self.case, range(window.start, window.stop)
        is_open = self._open[unit.name][window]
        closed = 1 - float(is_open.mean())
        down = len(unit.down.intersection(periods) - unit.closed) / len(periods)
        busy = float((self._busy[unit.name][window] * is_open).mean()) / unit.count
        until = f"until {case.time(window.stop)}"
        words = f"{unit.name} is in use {percent(busy)} of the time {until}"
        words += f", and down for {percent(down)}" if down else ""
        words += (
            f", and closed by the calendar {unit.calendar} for {percent(closed)}" if closed else ""
        )
        # Less than one more batch is as good as no room at all.
        spare = (1 - busy - down - closed) * len(periods)
        shortest = min(mode.duration for mode in modes)
        weight = (
            0.95 if spare < shortest else 0.95 * (busy + down) / max(1 - closed, busy + down, 1e-9)
        )
        # A unit that is busy with small batches has room in them.
        weight -= float(self._unfilled[unit.name][window].mean()) / unit.count / 2
        yield CandidateCause(weight, "unit", unit.name, words)
        if closed and unit.calendar:
            yield CandidateCause(weight + 0.005, "calendar", unit.calendar, words)
        changes = [c for (_, to), c in unit.changes.items() if any(to == m.task for m in modes)]
        if cleaning := int(self._cleaning[unit.name][window].sum()):
            words = f"cleanings take {case.length(cleaning)} on {unit.name} {until}"
            large = cleaning >= 0.25 * len(periods) * unit.count
            kind = "clean_every" if unit.clean_every and not unit.changes else "changeover"
            yield CandidateCause(weight + (0.01 if large else -0.2), kind, unit.name, words)
        elif changes:
            words = f"{unit.name} would need a changeover to make it"
            if not any(change.cleanings or change.quality for change in changes):
                words = f"a change to it is forbidden on {unit.name}"
            longest = max(min((w.duration for w in c.cleanings), default=spare) for c in changes)
            in_the_way = shortest <= spare < longest + shortest
            yield CandidateCause(0.9 if in_the_way else 0.3, "changeover", unit.name, words)
