"""A small plant, and exports of orders read beside it."""

from pathlib import Path

import pytest
import yaml
from openpyxl import Workbook

from batchwright.formats.documents.source import Source
from batchwright.formats.orders import with_orders
from batchwright.problem.errors import ProblemError
from tests.formats.helpers import saved

EXPORTS = Path(__file__).parent / "exports"
KG = {"uom": "kg", "conversions": {"pallet": 800, "L": 1.25}}
# Hours from the plant's start, 1 March 2027 at 06:00, to the midnight that begins each day.
MAR2, MAR3, MAR4 = 18, 42, 66


def plant(white=KG, **more):
    document = yaml.safe_load((EXPORTS / "plant.yaml").read_text()) | more
    document["materials"][1].update(white or {})
    document["materials"][0].update({"uom": "kg"} if white else {})
    return document


def source(export, white=KG, defaults=None, **table):
    """`export` is the name of a file, the text of a CSV file, or a workbook."""
    name = "orders.xlsx" if isinstance(export, Workbook) else "orders.csv"
    if isinstance(export, Workbook):
        data = saved(export)
    else:
        data = export.encode() if "\n" in export else (EXPORTS / f"{export}.csv").read_bytes()
    document = plant(white, order_table=table or None, order_defaults=defaults)
    return with_orders(Source(document), data, name)


def read(export, **how):
    return source(export, **how).problem()


def rows(export, *keys, **how):
    keys = keys or ("name", "material", "amount", "due")
    orders = read(export, **how).orders
    found = [tuple(getattr(order, key) for key in keys) for order in orders]
    return found if len(keys) > 1 else [only for (only,) in found]


def refused(export, **how):
    with pytest.raises(ProblemError) as raised:
        read(export, **how)
    return str(raised.value)


def book(*lines):
    made = Workbook()
    for line in lines:
        made.active.append(line)
    return made
