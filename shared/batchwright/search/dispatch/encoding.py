"""A plant encoded for the annealing: its pieces, its decoder, and the way back to a schedule."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from batchwright.plant.model import Plant
from batchwright.schedule import (
    Batch,
    CleaningRun,
    Disposal,
    Purchase,
    Schedule,
    Shipment,
    Transfer,
)
from batchwright.search.dispatch.commitments import book_commitments
from batchwright.search.dispatch.core.calendars import Availability
from batchwright.search.dispatch.core.decoder import Decoder
from batchwright.search.dispatch.core.dispatcher import Dispatcher
from batchwright.search.dispatch.core.equipment import Stream
from batchwright.search.dispatch.core.lots import Piece
from batchwright.search.dispatch.core.stocks import Compartment, Stock
from batchwright.search.dispatch.demands import (
    cut_pieces,
    order_demands,
    repair_piece,
    stock_demands,
)
from batchwright.search.dispatch.network import Network
from batchwright.search.dispatch.policies import LotMaker, Policy
from batchwright.search.dispatch.workshop import Workshop


class Encoding:
    """Everything that the annealing needs of one plant."""

    def __init__(self, plant: Plant, mix: Mapping[str, float] | None = None) -> None:
        self.plant = plant
        self.workshop = workshop = Workshop(plant)
        self.network = network = Network(workshop)
        timetable = workshop.timetable
        dispatcher = Dispatcher(timetable, network.nodes, len(workshop.tasks), network.period_cost)
        self._orders = order_demands(workshop, network)
        old_batches = book_commitments(workshop, dispatcher.placer, self._orders)
        loose = self._moved_by_cleanings()
        for stock in timetable.stocks:
            faults = stock.first_shortage(0), stock.first_overflow(0), stock.first_stale(0)
            broken = min(faults) <= plant.periods
            stock.unsettled = stock.unsettled or broken or stock in loose
        demands = [*self._orders.values(), *stock_demands(workshop, network, mix or {})]
        self.pieces = [*self._repairs(), *cut_pieces(workshop, network, demands)]
        self.lot_maker = LotMaker(network, self.pieces, plant.periods)
        closing = [
            s for s in timetable.stocks if s.final_max < math.inf or s.perishable or s.disposable
        ]
        self.decoder = Decoder(
            timetable,
            dispatcher,
            old_batches,
            plant.step * plant.weights.makespan,
            [self.lot_maker.lot(repair_piece(network, stock), Policy()) for stock in loose],
            [self.lot_maker.lot(repair_piece(network, stock), Policy()) for stock in closing],
        )

    def _moved_by_cleanings(self) -> list[Stock]:
        setups = self.workshop.changeovers.parts
        drawn = {s.stock for setup in setups for s in setup.inputs if s.stock.tracked}
        outputs = {stream.stock for setup in setups for stream in setup.outputs}
        filled = {stock for stock in outputs if stock.limited or stock.perishable}
        return sorted(drawn | filled, key=lambda stock: stock.index)

    def _repairs(self) -> Iterator[Piece]:
        """For each material that is unsettled, or whose opening stock may be better used up."""
        for stock in self.network.upstream(self.workshop.timetable.stocks):
            burden = stock.price < 0 or stock.holding_cost or stock.compartments
            idle = burden and stock.free() > 0 and self.network.node(stock).takers
            turning_over = stock.perishable and stock.minimum and stock.makeable
            if (stock.unsettled and not turning_over) or idle:
                yield repair_piece(self.network, stock)

    def schedule(self) -> Schedule:
        """The timetable as last decoded."""
        batches, cleanings = [], []
        bought: dict[tuple[str, int], float] = defaultdict(float)

        def buy(streams: list[Stream], calendar: Availability, start: int, size: float) -> None:
            for stream in streams:
                if not stream.stock.tracked and (time := calendar.after(start, stream.at)) >= 0:
                    bought[stream.stock.name, time] += stream.quantity(size)

        for (unit, copy), machine in self.workshop.machines.items():
            before = self.plant.units[unit].outset(copy).last_task or ""
            for placed in machine.operations:
                task, setup, start = placed.recipe.task, placed.setup, placed.setup_start
                batches.append(Batch(unit, copy, task, placed.start, placed.end, placed.size))
                buy(placed.recipe.inputs, placed.recipe.calendar, placed.start, placed.size)
                if setup:
                    buy(setup.inputs, machine.calendar, start, 0.0)
                    for way, offset in self.workshop.changeovers.parts[setup]:
                        span = start + offset, start + offset + way.duration
                        cleanings.append(CleaningRun(unit, copy, before, task, way.name, *span))
                before = task
        wasted: dict[tuple[str, int], float] = defaultdict(float)
        for name, stock in self.workshop.stocks.items():
            for event in (*stock.spoiled.used(), *stock.dumped.used()):
                wasted[name, event.time] += event.amount
            for event in stock.bought.used():
                bought[name, event.time] += event.amount
        shipments = [
            Shipment(name, event.time, event.amount)
            for name, demand in self._orders.items()
            for event in demand.shipped.used()
        ]
        return Schedule(
            tuple(sorted(batches, key=lambda batch: batch.start)),
            tuple(sorted(cleanings, key=lambda run: run.start)),
            tuple(shipments),
            tuple(Purchase(*key, amount) for key, amount in bought.items() if amount > 0),
            tuple(self._transfers()),
            tuple(Disposal(*key, amount) for key, amount in wasted.items()),
        )

    def _transfers(self) -> Iterator[Transfer]:
        if past := self.plant.past:
            yield from (move for move in past.schedule.transfers if move.at < past.now)
        for stock in self.workshop.timetable.stocks:
            for compartment in stock.compartments:
                yield from _transfers_of(stock, compartment)


def _transfers_of(stock: Stock, compartment: Compartment) -> Iterator[Transfer]:
    """What goes through each pipe, and what is left of the net change, which needs none."""
    unpiped: dict[int, float] = defaultdict(float)
    for event in compartment.content.used():
        unpiped[event.time] += event.amount
    for pipe in (*compartment.inlets, *compartment.outlets):
        for event in pipe.carried.used():
            unpiped[event.time] -= event.amount
            yield Transfer(compartment.tank, stock.name, event.time, event.amount, pipe.nozzle.unit)
    for time, amount in unpiped.items():
        if time >= stock.now and abs(amount) > stock.tolerance / 100:
            yield Transfer(compartment.tank, stock.name, time, amount, None)
