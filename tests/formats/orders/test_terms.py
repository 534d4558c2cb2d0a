"""An export's priorities, and its orders that ship complete."""

import pytest

from batchwright.formats.documents.source import Source
from batchwright.formats.orders import with_orders
from batchwright.problem.errors import ProblemError
from tests.formats.orders.exporting import plant


def read(heading, cells, objective="lateness", defaults=None, **table):
    lines = [f"Order;Material;Qty;{heading}", *(f"{n};White;5;{c}" for n, c in enumerate(cells))]
    document = plant(objective=objective, order_table=table, order_defaults=defaults)
    return with_orders(Source(document), "\n".join(lines).encode(), "orders.csv").problem()


def priorities(*args, **how):
    return [order.priority for order in read(*args, **how).orders]


def test_a_plain_priority_is_a_weight_and_says_so():
    problem = read("Priority", [3, ""], defaults={"priority": 2})
    assert [order.priority for order in problem.orders] == [3, 2]
    assert problem.order_import.columns["priority"] == "Priority"
    assert "priority_as_weight" in {warning.code for warning in read("Prio", [1, 2]).warnings}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Delivery priority", ["01", "02"]),
        ("Priority", ["HIGH", "Low"]),
        ("Priority (1 = first)", [1, 2]),
    ],
)
def test_a_rank_needs_its_weights_where_it_counts(heading, cells):
    with pytest.raises(ProblemError, match="priorities"):
        read(heading, cells)
    assert priorities(heading, cells, "profit") == [1, 1]
    weights = {"1": 5, "2": 0.5, "High": 5, "Low": 0.5}
    assert priorities(heading, cells, priorities=weights) == [5, 0.5]


def test_a_rank_with_no_weight_is_an_error():
    with pytest.raises(ProblemError, match='"Urgent" has no weight'):
        read("Priority", ["Urgent"], priorities={"High": 5})


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Ship complete", ["yes", "no"]),
        ("Komplettlieferung", ["X", ""]),
        ("Shipping Advice", ["Complete", "Partial"]),
        ("Allow partial delivery", ["FALSE", "TRUE"]),
    ],
)
def test_an_order_that_ships_complete(heading, cells):
    assert [order.complete for order in read(heading, cells).orders] == [True, False]


def test_a_bare_complete_may_mean_done():
    with pytest.raises(ProblemError, match="order_table"):
        read("Complete", ["yes", "no"])
    assert read("Complete", ["yes"], columns={"complete": "Complete"}).orders[0].complete
    assert len(read("Complete", ["yes", "no"], columns={"status": "Complete"}).orders) == 1
