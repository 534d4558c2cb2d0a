"""The stock of each material over time, and the tanks that it may lie in."""

from __future__ import annotations

from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.trail import Cell, Trail

_NEVER = 1 << 40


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
    making_cost: float  # beyond its price, for a material that later lots may use
    holding_cost: float
    buyable: bool
    purchase_price: float
    purchases_from: int
    min_purchase: float
    perishable: bool
    shelf_life: int
    staple: bool  # it is needed so often that a rest is used before it expires
    disposable: bool
    waste_cost: float
    safety_stock: float
    safety_cost: float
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
    stale: Profile  # what has expired, less what has left; it may never be above 0
    bought: Profile
    spoiled: Profile  # thrown away as it expired
    dumped: Profile  # thrown away for any other reason
    made: Cell
    reserved: Cell  # promised to a later stage, or to the final stock
    planned: float  # the net effect of the steps that are being planned
    compartments: list[Compartment]
    nozzles: list[Nozzle]

    def move(self, time: int, amount: float, usable_at: int) -> None:
        holding = self.holding_cost * max(self.horizon - time, 0)
        self.trail.cost += amount * (holding - self.price)
        self.trail.inventory += amount * self.making_cost
        self.stored.add(time, amount)
        if self.usable is not self.stored:
            self.usable.add(usable_at, amount)
        if self.outside is not self.stored:
            self.outside.add(time, amount)

    def put(self, time: int, amount: float, usable_at: int) -> None:
        """Book an arrival, or with a negative amount cancel one."""
        self.move(time, amount, usable_at)
        if self.perishable and time + self.shelf_life < self.horizon:
            self.stale.add(time + self.shelf_life, amount)

    def take(self, time: int, amount: float) -> None:
        """Book a departure, or with a negative amount cancel one."""
        self.move(time, -amount, time)
        if self.perishable:
            self.stale.add(time, -amount)

    def buy(self, time: int, amount: float) -> None:
        self.trail.cost += amount * self.purchase_price
        self.bought.add(time, amount)
        self.put(time, amount, time)

    def buy_at_least(self, time: int, amount: float) -> None:
        if self.min_purchase:
            amount = max(amount, self.min_purchase - self.bought.amount_at(time))
        self.buy(time, amount)

    def draw(self, time: int, amount: float) -> None:
        """Take an amount, and buy what is lacking if that can be done."""
        if not self.tracked:
            self.trail.cost += amount * self.purchase_price
            return
        if self.buyable and time >= self.purchases_from:
            spare = self.available(time) - min(self.safety_stock, self.reserved.value)
            lacking = amount - max(spare, 0.0)
            if lacking > self.tolerance:
                self.buy_at_least(time, lacking)
        self.take(time, amount)

    def give_back(self, time: int, amount: float) -> None:
        """Cancel a draw, and the purchase that went with it."""
        if not self.tracked:
            self.trail.cost -= amount * self.purchase_price
            return
        self.take(time, -amount)
        if self.buyable and time >= self.purchases_from:
            bought = self.bought.amount_at(time)
            needless = min(amount, bought, self.available(time))
            if bought - needless > self.tolerance:
                needless = min(needless, bought - self.min_purchase)
            if needless > self.tolerance:
                self.buy(time, -needless)

    def dump(self, time: int, amount: float) -> None:
        self.trail.cost += amount * self.waste_cost
        self.dumped.add(time, amount)
        self.take(time, amount)

    def write_off(self) -> None:
        """Throw away whatever expires, as it does so."""
        time: int = self.first_stale(self.now)
        while time < _NEVER:
            self._spoil(time, self.stale.level_at(time))
            time = self.first_stale(time + 1)

    def reclaim(self, since: int) -> None:
        """Cancel the write-offs from a point on."""
        spoiled = self.spoiled
        while spoiled.count and spoiled.events[spoiled.count - 1].time >= since:
            event = spoiled.events[spoiled.count - 1]
            self._spoil(event.time, -event.amount)

    def _spoil(self, time: int, amount: float) -> None:
        self.trail.cost += amount * self.waste_cost
        if not self.disposable:
            self.trail.spoilage += amount * (self.horizon + 1 - time) / self.magnitude
        self.spoiled.add(time, amount)
        self.take(time, amount)

    def has_later_use(self) -> bool:
        """Whether other lots can be expected to use a rest of it in time."""
        return self.staple and self.wanted - self.made.value > 2 * self.magnitude

    def safety_charge(self) -> float:
        """The cost of all the time for which the stock is below its safety level."""
        lacking: float = 0.0
        level: float = 0.0
        since: int = 0
        for index in range(self.stored.count):
            event = self.stored.events[index]
            until = min(max(event.time, 0), self.horizon)
            lacking += (until - since) * max(self.safety_stock - level, 0.0)
            level = event.level
            since = until
        lacking += (self.horizon - since) * max(self.safety_stock - level, 0.0)
        return lacking * self.safety_cost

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

    def spare_buffer(self) -> float:
        """How much more may be made ahead of its use."""
        return max(self.buffer - self.minimum - self.reserved.value, 0.0)

    def first_shortage(self, time: int) -> int:
        return self.usable.first_outside(self.minimum - self.tolerance, 1e300, time)

    def first_stale(self, time: int) -> int:
        return self.stale.first_outside(-1e300, self.tolerance, time)

    def first_overflow(self, time: int) -> int:
        """Also where a unit draws what lies in a tank that has no pipe to it."""
        low = -self.tolerance if self.compartments else -1e300
        return self.outside.first_outside(low, self.capacity + self.tolerance, time)
