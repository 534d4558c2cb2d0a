"""Pegging: which orders each batch serves, traced first in, first out through every stage."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from batchwright.checker import Verdict
from batchwright.plant.model import Mode, Plant
from batchwright.problem.model import JSON, Time
from batchwright.result.figures import figure, times
from batchwright.schedule import Batch, Schedule

_LEAST_SHARE = 1e-6

Party = Batch | str | None  # a batch, an order, or whatever else gives or takes stock


class Movement(NamedTuple):
    """An amount of some material that arrives or leaves."""

    at: int
    amount: float
    party: Party


class PegLink(NamedTuple):
    """An amount that goes from a batch to another batch or to an order."""

    taker: Batch | str
    material: str
    amount: float


class Pegging(NamedTuple):
    """For each batch, its share that goes to each order, and the batches that it draws on."""

    shares: dict[Batch, dict[str, float]]
    fed_by: dict[Batch, list[Batch]]


def add_pegging(
    batches: Mapping[Batch, JSON],
    orders: Sequence[JSON],
    time: Time,
    plant: Plant,
    schedule: Schedule,
    verdict: Verdict,
) -> None:
    """Write it into the rows of a result's batches, which have their ids, and of its orders."""
    shares, fed_by = peg(plant, schedule, verdict)
    serving = defaultdict(list)
    for batch, row in batches.items():
        largest_first = sorted(shares.get(batch, {}).items(), key=lambda entry: -entry[1])
        row["orders"] = [{"order": name, "share": min(figure(s), 1)} for name, s in largest_first]
        row["fed_by"] = [
            batches[giver]["id"] for giver in fed_by.get(batch, ()) if giver in batches
        ]
        for name, _ in largest_first:
            serving[name].append(row["id"])
    last: dict[str, int] = {}
    for name, at, amount in schedule.shipments:
        order = plant.orders.get(name)
        if order and amount > plant.widest_tolerance.of_material(order.material, order.amount):
            last[name] = max(at, last.get(name, at))
    for row in orders:
        name = row["name"]
        row["batches"] = serving[name]
        row |= times(time, shipped_at=last[name]) if name in last else {"shipped_at": None}


def peg(plant: Plant, schedule: Schedule, verdict: Verdict) -> Pegging:
    arriving, leaving = _movements(plant, schedule, verdict)
    links: dict[Batch, list[PegLink]] = defaultdict(list)
    fed_by: dict[Batch, list[Batch]] = defaultdict(list)
    made: dict[Batch, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for material, arrivals in arriving.items():
        for _, amount, party in arrivals:
            if isinstance(party, Batch):
                made[party][material] += amount
        noise = plant.widest_tolerance.of_material(material)
        for giver, taker, amount in _first_in_first_out(arrivals, leaving[material], noise):
            if isinstance(giver, Batch) and taker is not None and taker != giver:
                links[giver].append(PegLink(taker, material, amount))
                if isinstance(taker, Batch) and giver not in fed_by[taker]:
                    fed_by[taker].append(giver)
    return Pegging(_shares(links, made), fed_by)


def _movements(
    plant: Plant, schedule: Schedule, verdict: Verdict
) -> tuple[dict[str, list[Movement]], dict[str, list[Movement]]]:
    arriving: dict[str, list[Movement]] = defaultdict(list)
    leaving: dict[str, list[Movement]] = defaultdict(list)

    def book(material: str, at: int, amount: float, party: Party = None) -> None:
        if amount:
            (arriving if amount > 0 else leaving)[material].append(Movement(at, abs(amount), party))

    for name, material in plant.materials.items():
        for at, amount in ((-1, material.initial), *material.receipts.items()):
            book(name, at, amount)
    for name, at, amount in schedule.purchases:
        book(name, at, amount)
    for name, at, amount in schedule.disposals:
        book(name, at, -amount)
    for name, at, amount in schedule.shipments:
        if name in plant.orders:
            book(plant.orders[name].material, at, -amount, name)
    for work in verdict.works:
        batch = None
        if isinstance(work.recipe, Mode):
            batch = Batch(work.unit, work.copy, work.recipe.task, work.start, work.end, work.size)
        for name, at, amount in work.flows():
            book(name, at, amount, batch)
    return arriving, leaving


def _first_in_first_out(
    arrivals: Sequence[Movement], departures: Sequence[Movement], noise: float
) -> Iterator[tuple[Party, Party, float]]:
    queue = deque(sorted(arrivals, key=lambda movement: movement.at))
    for at, wanted, taker in sorted(departures, key=lambda movement: movement.at):
        while wanted > 0 and queue and queue[0].at <= at:
            lot = queue.popleft()
            part = min(wanted, lot.amount)
            wanted -= part
            if part < lot.amount:
                queue.appendleft(lot._replace(amount=lot.amount - part))
            if part > noise:
                yield lot.party, taker, part


def _shares(
    links: dict[Batch, list[PegLink]], made: dict[Batch, dict[str, float]]
) -> dict[Batch, dict[str, float]]:
    """A by-product that leads to no order does not dilute the shares of a batch."""
    in_order = _takers_first(links)
    wanted: set[str] = set()
    serving: set[Batch] = set()
    for batch in in_order:
        for taker, material, _ in links.get(batch, ()):
            if isinstance(taker, str) or taker in serving:
                wanted.add(material)
                serving.add(batch)
    shares: dict[Batch, dict[str, float]] = {}
    for batch in filter(serving.__contains__, in_order):
        whole = sum(amount for material, amount in made[batch].items() if material in wanted)
        own: dict[str, float] = defaultdict(float)
        for taker, _, amount in links[batch]:
            onward = {taker: 1.0} if isinstance(taker, str) else shares.get(taker, {})
            for order, share in onward.items():
                own[order] += share * amount / whole
        shares[batch] = {order: share for order, share in own.items() if share >= _LEAST_SHARE}
    return shares


def _takers_first(links: dict[Batch, list[PegLink]]) -> list[Batch]:
    takers = {
        batch: [link.taker for link in onward if isinstance(link.taker, Batch)]
        for batch, onward in links.items()
    }
    try:
        return list(TopologicalSorter(takers).static_order())
    except CycleError:  # batches that feed each other while they run
        return sorted(links, key=lambda batch: -batch.end)
