"""The feeds that need no stock balance."""

from __future__ import annotations

from functools import lru_cache

from batchwright.plant.model import Material, Plant


@lru_cache(maxsize=2)
def bought_as_drawn(plant: Plant) -> frozenset[str]:
    """The feeds that nothing is gained by stocking. Their price is part of a batch's cost."""
    if plant.past:
        return frozenset()
    kept = {order.material for order in plant.orders.values()}
    kept |= {material for tank in plant.tanks.values() for material in tank.materials}
    for unit in plant.units.values():
        kept |= {flow.material for mode in unit.modes.values() for flow in mode.outputs}
        kept |= {flow.material for way in unit.cleanings for flow in way.outputs}
    return frozenset(name for name, m in plant.materials.items() if _is_plain(m)) - kept


def _is_plain(feed: Material) -> bool:
    """Whether any amount can be bought at any time, and none is there or wanted in stock."""
    return (
        feed.purchase_price is not None
        and feed.purchase_price >= max(feed.price, 0)
        and not (feed.purchases_from or feed.min_purchase or feed.initial or feed.receipts)
        and max(feed.minimum, feed.final_min, feed.safety_stock) <= 0
    )
