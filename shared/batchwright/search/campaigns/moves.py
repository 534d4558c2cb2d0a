"""Small random changes to the lines' sequences."""

from __future__ import annotations

from random import Random

from batchwright.search.campaigns.line import IDLE, Campaign, Line, Timing

# New sequences, by the number of their line.
Change = dict[int, list[Campaign]]


class Moves:
    def __init__(self, lines: list[Line], random: Random) -> None:
        self._lines, self._chance = lines, random.random
        self._able: dict[int, list[int]] = {}
        for number, line in enumerate(lines):
            for product in line.products:
                self._able.setdefault(product, []).append(number)
        self._kinds = [
            *[self._resize, self._insert, self._replace, self._trade] * 2,
            *[self._relocate] * 6,
            *[self._swap] * 3,
            *[self._rotate] * 2,
            self._remove,
        ]

    def propose(self, timings: list[Timing]) -> Change:
        self._timings = timings
        number = self._below(len(self._lines))
        sequence = timings[number].campaigns[:]
        change = {number: sequence}
        kind = self._kinds[self._below(len(self._kinds))] if sequence else self._insert
        kind(change, number, self._below(len(sequence)))
        # One change alone often leaves a line over-full or a product short.
        if self._chance() < 0.3:
            number = list(change)[self._below(len(change))]
            if change[number]:
                self._resize(change, number, self._below(len(change[number])))
        return change

    def _resize(self, change: Change, number: int, at: int) -> None:
        product, count = change[number][at]
        change[number][at] = (product, count + (1 if self._chance() < 0.5 else -1))

    def _remove(self, change: Change, number: int, at: int) -> None:
        del change[number][at]

    def _insert(self, change: Change, number: int, at: int) -> None:
        product = IDLE if self._chance() < 0.15 else self._any_product(number)
        change[number].insert(self._below(len(change[number]) + 1), (product, 1 + self._few(6)))

    def _replace(self, change: Change, number: int, at: int) -> None:
        product = self._any_product(number)
        change[number][at] = (
            product,
            self._filling(number, product, self._length(number, change[number][at])),
        )

    def _trade(self, change: Change, number: int, at: int) -> None:
        """Some batches go to another campaign of the same product, or to the one beside it."""
        product, count = change[number][at]
        other = self._line_for(product, number)
        sequence = self._opened(change, other)
        alike = [
            i for i, c in enumerate(sequence) if c[0] == product and (other, i) != (number, at)
        ]
        if not alike:
            other, sequence = number, change[number]
            alike = [i for i in (at - 1, at + 1) if 0 <= i < len(sequence)]
        if alike:
            to, moved = alike[self._below(len(alike))], 1 + self._few(count)
            change[number][at] = (product, count - moved)
            sequence[to] = (sequence[to][0], sequence[to][1] + moved)

    def _relocate(self, change: Change, number: int, at: int) -> None:
        product, count = change[number][at]
        moved = count if self._chance() < 0.6 else 1 + self._below(count)
        change[number][at] = (product, count - moved)
        other = self._line_for(product, number)
        sequence = self._opened(change, other)
        to = self._near(at / len(change[number]), len(sequence) + 1)
        sequence.insert(to, (product, self._as_much(product, moved, number, other)))

    def _swap(self, change: Change, number: int, at: int) -> None:
        ours = change[number][at]
        other = self._line_for(ours[0], number)
        sequence = self._opened(change, other)
        fitting = [
            i for i, c in enumerate(sequence) if c[0] == IDLE or c[0] in self._lines[number].modes
        ]
        if fitting:
            to = fitting[self._near(at / len(change[number]), len(fitting))]
            theirs = sequence[to]
            sequence[to] = (ours[0], self._as_much(*ours, number, other))
            change[number][at] = (theirs[0], self._as_much(*theirs, other, number))

    def _rotate(self, change: Change, number: int, at: int) -> None:
        """Campaigns that follow each other cheaply move together."""
        sequence = change[number]
        block = sequence[at : at + 2 + self._few(3)]
        del sequence[at : at + len(block)]
        to = self._near(at / (len(sequence) + 1), len(sequence) + 1)
        sequence[to:to] = block

    def _opened(self, change: Change, number: int) -> list[Campaign]:
        return change.setdefault(number, self._timings[number].campaigns[:])

    def _line_for(self, product: int, number: int) -> int:
        able = self._able.get(product, [number])
        return able[self._below(len(able))]

    def _any_product(self, number: int) -> int:
        products = self._lines[number].products
        return products[self._below(len(products))]

    def _as_much(self, product: int, count: int, source: int, target: int) -> int:
        if source == target or product == IDLE:
            return count
        ratio = (
            self._lines[source].modes[product].max_batch
            / self._lines[target].modes[product].max_batch
        )
        return max(1, int(count * ratio + self._chance()))

    def _length(self, number: int, campaign: Campaign) -> int:
        product, count = campaign
        return count if product == IDLE else count * self._lines[number].modes[product].duration

    def _filling(self, number: int, product: int, periods: int) -> int:
        return max(1, int(periods / self._lines[number].modes[product].duration + self._chance()))

    def _near(self, share: float, count: int) -> int:
        """A place about as far along, since due dates tie a campaign to its time."""
        if count <= 6 or self._chance() < 0.2:
            return self._below(count)
        return min(max(int(share * count + (self._chance() - 0.5) * 9), 0), count - 1)

    def _below(self, count: int) -> int:
        return int(self._chance() * count)

    def _few(self, count: int) -> int:
        return int(self._chance() ** 2 * count)
