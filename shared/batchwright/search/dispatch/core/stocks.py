"""The stock of each material over time, and the tanks that it may lie in."""

from __future__ import annotations

from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.trail import Cell, Trail


class Nozzle:
    """What one unit puts out, or draws, of a material that has tanks with pipes."""

    unit: str
    flow: Profile  # positive amounts
    spare: float  # of the flow at the point in hand, what no pipe carries yet


class Pipe:
    """A connection between a nozzle and a tank."""

    nozzle: Nozzle
    carried: Profile  # positive into the tank


class Compartment:
    """A tank as one material sees it."""

    tank: str
    capacity: float
    content: Profile
    occupancy: Profile  # of all the tank's materials together
    inlets: list[Pipe]
    outlets: list[Pipe]
    free_inlet: bool  # the tank has no `fed_by`
    free_outlet: bool  # the tank has no `feeds`
    free_until: int  # at the point in hand, when another material next needs the tank


class Stock:
    """A material, with its levels over time."""

    index: int
    name: str
    minimum: float
    capacity: float
    room: float  # with all its tanks
    buffer: float  # what can be counted on to wait between two stages
    final_min: float
    final_max: float
    tolerance: float
    magnitude: float  # about one batch of it
    price: float
    holding_cost: float
    buyable: bool
    purchase_price: float
    limited: bool  # its storage has a limit
    tracked: bool  # false where all that is drawn is bought at that moment
    unsettled: bool  # pins, receipts or cleanings can break its limits, and repairs mend that
    makeable: bool
    by_product: bool  # every recipe that makes it makes more of something else
    wanted: float  # how much the whole order book needs to have made
    horizon: int
    now: int

    trail: Trail
    stored: Profile
    usable: Profile  # without what a quality run holds
    outside: Profile  # without what is in tanks
    bought: Profile
    made: Cell
    reserved: Cell  # promised to a later stage, or to the final stock
    planned: float  # the net effect of the steps that are being planned
    compartments: list[Compartment]
    nozzles: list[Nozzle]

    def move(self, time: int, amount: float, usable_at: int) -> None:
        holding = self.holding_cost * max(self.horizon - time, 0)
        self.trail.cost += amount * (holding - self.price)
        self.stored.add(time, amount)
        if self.usable is not self.stored:
            self.usable.add(usable_at, amount)
        if self.outside is not self.stored:
            self.outside.add(time, amount)

    def buy(self, time: int, amount: float) -> None:
        self.trail.cost += amount * self.purchase_price
        self.bought.add(time, amount)
        self.move(time, amount, time)

    def draw(self, time: int, amount: float) -> None:
        """Take an amount, and buy what is lacking if that can be done."""
        if not self.tracked:
            self.trail.cost += amount * self.purchase_price
            return
        if self.buyable and time >= self.now:
            lacking = amount - max(self.available(time), 0.0)
            if lacking > self.tolerance:
                self.buy(time, lacking)
        self.move(time, -amount, time)

    def give_back(self, time: int, amount: float) -> None:
        """Cancel a draw, and the purchase that went with it."""
        if not self.tracked:
            self.trail.cost -= amount * self.purchase_price
            return
        self.move(time, amount, time)
        if self.buyable and time >= self.now:
            needless = min(amount, self.bought.amount_at(time), self.available(time))
            if needless > self.tolerance:
                self.buy(time, -needless)

    def transfer(self, compartment: Compartment, time: int, amount: float) -> None:
        """Move an amount into a tank, or a negative one out of it."""
        compartment.content.add(time, amount)
        compartment.occupancy.add(time, amount)
        self.outside.add(time, -amount)

    def available(self, time: int) -> float:
        """What can be taken at a point without starving any later draw."""
        return self.usable.lowest_from(time) - self.minimum

    def available_from(self, amount: float, time: int) -> int:
        return self.usable.stays_above_from(self.minimum + amount - self.tolerance, time)

    def free(self) -> float:
        """What is left in the end, and promised to nobody."""
        return self.stored.final + self.planned - self.minimum - self.reserved.value

    def first_shortage(self, time: int) -> int:
        return self.usable.first_outside(self.minimum - self.tolerance, 1e300, time)

    def first_overflow(self, time: int) -> int:
        """Also where a unit draws what lies in a tank that has no pipe to it."""
        low = -self.tolerance if self.compartments else -1e300
        return self.outside.first_outside(low, self.capacity + self.tolerance, time)
