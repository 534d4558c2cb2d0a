"""Go through the old plan up to `now`, and keep what the actuals leave possible."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import copysign
from typing import TypeVar

from batchwright.plant.history.model import CopyState, History, PastWork, RuledOut
from batchwright.plant.history.reports import Reports, read_reports
from batchwright.plant.history.runs import planned_runs, settle_runs
from batchwright.plant.history.stores import MaterialStore, Tanks
from batchwright.plant.history.waiting import longer_waits
from batchwright.plant.model import Cleaning, Plant
from batchwright.plant.sequences import Lane, is_free
from batchwright.problem.model import Problem
from batchwright.schedule import Batch, Disposal, Purchase, Schedule, Shipment, Transfer

Movement = TypeVar("Movement", Shipment, Purchase, Disposal, Transfer)


def retell(plant: Plant, problem: Problem, *, eased: bool = False) -> History:
    """The history of a problem: what has happened by `now`.

    `eased` also breaks off each quality run that the stock at hand cannot finish.
    """
    now = problem.time.up(problem.replan.now) if problem.replan else 0
    reports = read_reports(plant, problem, now)
    copies = _first_states(plant, problem)
    runs = planned_runs(plant, problem, reports.events, copies)
    past = _Retelling(plant, reports, now, copies, {run.batches[0] for run in runs})
    for point in range(now):
        past.live_through(point)
    past.reach_now()
    stock = {name: store.state() for name, store in past.stores.items()}
    whole, broken, coming = settle_runs(plant, now, runs, past.events, copies, stock, eased=eased)
    for event in coming.values():
        past.occupy(event)
    begun, events = {*past.events, *coming}, [*past.events, *coming.values()]
    in_runs = {event for run in whole for event in run.batches}
    first = now + (now in reports.counts)  # what a count has seen has left its unit
    running = [
        event
        for event in past.events
        if event.row.end >= first and event.listed and not (event.end_reported or event in in_runs)
    ]
    for was, waiting in list(longer_waits(plant, events, running, copies, stock, now)):
        if copies[was.lane].free_from == was.row.end:
            events[events.index(was)], copies[was.lane].free_from = waiting, waiting.row.end
    later = [event for event in reports.events if event.row.start >= now and event not in begun]
    old, ordered = reports.old, past.ordered
    rest = Schedule(
        tuple(event.row for event in later if isinstance(event.row, Batch)),
        tuple(event.row for event in later if not isinstance(event.row, Batch)),
        tuple(row for row in old.shipments if row.at >= now),
        tuple(row for row in old.purchases if row.at >= now and row not in ordered),
        tuple(row for row in old.transfers if row.at >= now),
        tuple(row for row in old.disposals if row.at >= now),
    )
    return History(
        now=now,
        events=tuple(events),
        movements=Schedule(
            shipments=tuple(past.shipments),
            purchases=(*past.purchases, *ordered),
            transfers=tuple(past.transfers),
            disposals=tuple(past.disposals),
        ),
        runs=whole,
        broken_runs=broken,
        ruled_out=(*reports.skipped, *past.ruled_out),
        rest=rest,
        rest_ids={e.row: e.id for e in later if e.id and isinstance(e.row, Batch)},
        copies=copies,
        stock=stock,
        tanks=past.tanks.state(),
        made_up=dict(past.made_up),
    )


def _first_states(plant: Plant, problem: Problem) -> dict[Lane, CopyState]:
    copies = {
        (name, copy): CopyState(unit.outset(copy).last_task, unit.outset(copy).since)
        for name, unit in plant.units.items()
        for copy in range(1, unit.count + 1)
    }
    for row in (problem.outset or {}).get("last_tasks", ()):
        if state := copies.get((row["unit"], row["copy"])):
            state.last_task = row["task"]
    return copies


def _by_point(rows: Iterable[Movement]) -> dict[int, list[Movement]]:
    found = defaultdict(list)
    for row in rows:
        found[row.at].append(row)
    return found


class _Retelling:
    def __init__(
        self,
        plant: Plant,
        reports: Reports,
        now: int,
        copies: dict[Lane, CopyState],
        opening_runs: set[PastWork],
    ) -> None:
        self.plant, self.now, self.copies = plant, now, copies
        self.stores = {name: MaterialStore(plant, m, now) for name, m in plant.materials.items()}
        self.tanks = Tanks(plant, self.stores)
        self.events: list[PastWork] = []
        self.ruled_out: list[RuledOut] = []
        self.made_up: dict[str, float] = defaultdict(float)
        self.shipments: list[Shipment] = []
        self.purchases: list[Purchase] = []
        self.transfers: list[Transfer] = []
        self.disposals: list[Disposal] = []
        old, materials = reports.old, plant.materials
        bought = [row for row in old.purchases if row.material in materials]
        self.ordered = [
            row for row in bought if 0 <= row.at - now < materials[row.material].lead_time
        ]
        self._buying, self._shipping = _by_point(bought), _by_point(old.shipments)
        self._piping, self._throwing = _by_point(old.transfers), _by_point(old.disposals)
        self._counts, self._opening_runs = reports.counts, opening_runs
        self._starting: dict[int, list[PastWork]] = defaultdict(list)
        self._facts: dict[Lane, list[PastWork]] = defaultdict(list)
        # By point: unit, material and amount, of receipts and of what has begun.
        self._flows: dict[int, list[tuple[str, str, float]]] = defaultdict(list)
        self._disturbed = {row[:2] for row, _, _ in reports.skipped}
        self._perishable = [s for s in self.stores.values() if s.material.shelf_life is not None]
        for name, material in materials.items():
            for point, amount in material.receipts.items():
                self._flows[point].append(("", name, amount))
        for event in reports.events:
            # What ended work delivers at time 0 is in `initial`, but has yet to pass the pipes.
            for name, point, amount in event.flows():
                if point == 0 and amount > 0 and not event.listed:
                    self.stores[name].set_aside(amount)
            if event.row.start < 0:
                self._begin(event)
            else:
                self._starting[event.row.start].append(event)
            if event.reported and event.row.start >= 0:
                self._facts[event.lane].append(event)

    def live_through(self, point: int) -> None:
        self._count(point)
        booked = len(self._flows[point])
        for _, material, amount in self._flows[point]:
            self.stores[material].move(point, amount)
        for row in self._buying.get(point, ()):
            self._buy(row)
        starting = self._starting.get(point, [])
        possible = self._supplied(point, [e for e in starting if e.reported or self._has_unit(e)])
        for event in possible:
            if event.reported or self._is_changed_over(event):
                self._begin(event)
        for _, material, amount in self._flows[point][booked:]:
            self.stores[material].move(point, amount)
        for material in dict.fromkeys(material for _, material, _ in self._flows[point]):
            self._make_up(point, self.stores[material])
        for shipment in self._shipping.get(point, ()):
            self._ship(shipment)
        self._throw_away(point)
        if self.plant.tanks:
            self._fill_tanks(point)

    def reach_now(self) -> None:
        self._count(self.now)
        for event in self._starting.get(self.now, ()):
            if event.reported:
                self._begin(event)

    def _count(self, point: int) -> None:
        for name, amount in self._counts.get(point, {}).items():
            store = self.stores[name]
            arriving = sum(a for _, m, a in self._flows[point] if m == name and a > 0)
            if store.material.lead_time:  # any other purchase is made on seeing the count
                arriving += sum(p.amount for p in self._buying.get(point, ()) if p.material == name)
            store.correct(point, amount - arriving - store.level)
            self.tanks.settle(point)

    def _rule_out(self, event: PastWork, reason: str) -> None:
        self.ruled_out.append(RuledOut(event.row, reason, event.id))
        self._disturbed.add(event.lane)

    def _has_unit(self, event: PastWork) -> bool:
        row = event.row
        needed = range(row.start, row.start + 1 if isinstance(row, Batch) else row.end)
        if not self.plant.units[row.unit].down.isdisjoint(needed):
            self._rule_out(event, f"{row.unit} was down")
            return False
        if self.copies[event.lane].free_from > row.start:
            self._rule_out(event, f"{row.unit} was still busy")
            return False
        for fact in self._facts[event.lane]:
            if fact.row.start < row.end and row.start < fact.row.end:
                self._rule_out(event, f"{row.unit} was taken by {fact.id or 'another batch'}")
                return False
        return True

    def _is_changed_over(self, event: PastWork) -> bool:
        """After a batch or a cleaning that did not happen, the next batch may lack its change."""
        row, state = event.row, self.copies[event.lane]
        if not isinstance(row, Batch) or event.lane not in self._disturbed:
            return True
        change = self.plant.units[row.unit].changes.get((state.last_task or "", row.task))
        if change is None or state.is_clean_for(change) or any(map(is_free, change.cleanings)):
            return True
        if change.quality and event in self._opening_runs:
            return True
        self._rule_out(event, f"{row.unit} was not cleaned for it after {state.last_task}")
        return False

    def _supplied(self, point: int, events: list[PastWork]) -> list[PastWork]:
        """The work that finds its feed. If there is too little for all, the last goes without."""
        while True:
            net: dict[str, float] = defaultdict(float)
            takers: dict[str, PastWork] = {}
            for event in events:
                for material, at, amount in event.flows():
                    net[material] += amount if at == point else 0
                    if at == point and amount < 0 and not event.reported:
                        takers[material] = event
            for material, event in takers.items():
                store = self.stores[material]
                if store.level + net[material] < -store.noise and not _is_at_hand(store):
                    self._rule_out(event, f"there was too little {material}")
                    events.remove(event)
                    break
            else:
                return events

    def _begin(self, event: PastWork) -> None:
        self.events.append(event)
        self.occupy(event)
        for material, point, amount in event.flows():
            self._flows[point].append((event.row.unit, material, amount))

    def occupy(self, event: PastWork) -> None:
        row, state, recipe = event.row, self.copies[event.lane], event.timing.recipe
        state.free_from = max(state.free_from, row.end)
        if isinstance(row, Batch):
            if event.listed:
                state.last_task, state.since, state.cleanings = row.task, state.since + 1, []
        elif isinstance(recipe, Cleaning) and (row.start >= 0 or row.from_task):
            state.cleanings.append((row, recipe))
            periodic = self.plant.units[row.unit].clean_every
            if periodic and periodic.cleaning.name == row.cleaning:
                state.since = 0

    def _buy(self, row: Purchase) -> None:
        self.purchases.append(row)
        self.stores[row.material].move(row.at, row.amount)

    def _make_up(self, point: int, store: MaterialStore) -> None:
        """What has begun had its feed, whatever the books say."""
        if (lacking := -store.level) > store.noise:
            if _is_at_hand(store):
                self._buy(Purchase(store.material.name, point, lacking))
            else:
                store.correct(point, lacking)
                self.made_up[store.material.name] += lacking

    def _ship(self, row: Shipment) -> None:
        order = self.plant.orders[row.order]
        store, amount = self.stores[order.material], row.amount
        if amount > store.level + store.noise:
            amount = store.level if store.level > store.noise and not order.complete else 0.0
            missed = row._replace(amount=row.amount - amount)
            self.ruled_out.append(RuledOut(missed, f"there was too little {order.material}"))
        if amount:
            self.shipments.append(row._replace(amount=amount))
            store.move(row.at, -amount)

    def _throw_away(self, point: int) -> None:
        """What was planned, if it was there, and whatever else has expired."""

        def throw(store: MaterialStore, amount: float) -> None:
            self.disposals.append(Disposal(store.material.name, point, amount))
            store.move(point, -amount)

        for name, _, amount in self._throwing.get(point, ()):
            store = self.stores[name]
            if amount <= store.level + store.noise:
                throw(store, amount)
            elif store.level > store.noise:
                throw(store, store.level)
        for store in self._perishable:
            if store.material.waste_cost is not None and store.expired(point) > store.noise:
                throw(store, store.expired(point))

    def _fill_tanks(self, point: int) -> None:
        planned = self._piping.get(point, [])
        if not (planned or self._flows[point] or point in self._shipping or point in self._buying):
            return
        flowing: dict[tuple[str, str, bool], float] = defaultdict(float)
        for unit, material, amount in self._flows[point]:
            flowing[unit, material, amount > 0] += abs(amount)
        for move in planned:
            amount, noise = abs(move.amount), self.stores[move.material].noise
            if move.unit is not None:
                port = (move.unit, move.material, move.amount > 0)
                amount = amount if amount <= flowing[port] + noise else max(flowing[port], 0.0)
                flowing[port] -= amount
            if amount and move.tank in self.plant.tanks:
                self.transfers.append(move._replace(amount=copysign(amount, move.amount)))
                self.tanks.book(self.transfers[-1])
        self.transfers += self.tanks.settle(point)


def _is_at_hand(store: MaterialStore) -> bool:
    """Whether it can be bought the moment that it is needed."""
    return store.material.purchase_price is not None and not store.material.lead_time
