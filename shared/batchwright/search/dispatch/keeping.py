"""Which of a replan's old batches the search starts from."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from batchwright.search.dispatch.core.decoder import Decoder
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.core.stocks import Stock

_MOST_ROUNDS = 60  # each drops a batch for every fault, and costs a decoding


def keepings(decoder: Decoder) -> list[list[bool]]:
    """Those that still work together, then all, none, and those before some point."""
    total = len(decoder.old_batches)
    counts = (total, 0, total // 2, total // 6)
    firsts = (tuple(number < count for number in range(total)) for count in counts)
    return [list(kept) for kept in dict.fromkeys([tuple(_sound_part(decoder)), *firsts])]


def _sound_part(decoder: Decoder) -> list[bool]:
    """Drop each batch that lacks its feed, its room or its changeover, until none does."""
    old = decoder.old_batches
    drawing: dict[Stock, list[int]] = defaultdict(list)
    making: dict[Stock, list[int]] = defaultdict(list)
    for number, batch in enumerate(old):
        for stream in batch.operation.recipe.inputs:
            drawing[stream.stock].append(number)
        for stream in batch.operation.recipe.outputs:
            making[stream.stock].append(number)
    places = {(batch.machine, batch.operation.start): n for n, batch in enumerate(old)}

    def at_fault(kept: list[bool]) -> Iterator[int]:
        for machine in decoder.timetable.machines:
            operations = machine.operations
            index = next((n for n, each in enumerate(operations) if each.unserved), None)
            if index is not None:  # before a pin, it is the batch before that gives way
                starts = (each.start for each in operations[max(index - 1, 0) : index + 1])
                yield from [places[machine, t] for t in starts if (machine, t) in places][-1:]
        for stock, numbers in drawing.items():
            if (short := stock.first_shortage(stock.now)) <= stock.horizon:
                yield from [n for n in numbers if kept[n] and old[n].operation.start <= short][-1:]
        for stock, numbers in making.items():
            if (over := stock.first_overflow(stock.now)) <= stock.horizon:
                yield from [n for n in numbers if kept[n] and old[n].operation.start < over][-1:]

    kept = [True] * len(old)
    for _ in range(_MOST_ROUNDS if old else 0):
        decoder.decode(PriorityList([], kept), False)
        if not (dropped := set(at_fault(kept))):
            break
        kept = [keep and number not in dropped for number, keep in enumerate(kept)]
    return kept
