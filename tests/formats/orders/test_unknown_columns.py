"""A column with an unusual heading that changes what is ordered is never just left unread."""

import pytest

from tests.formats.orders.exporting import refused, rows


def beside(heading, cell, quantity="Quantity"):
    return f"Order,Material,{quantity},Due,{heading}\n1,White,1500,2027-03-02,{cell}\n"


@pytest.mark.parametrize("heading", ["Still open", "Unfulfilled", "Noch offen"])
def test_what_is_open_wins(heading):
    assert rows(beside(heading, 500), "amount") == [500]


@pytest.mark.parametrize(
    "export",
    [
        beside("Backorder", 500),
        beside("Bal.", 500),
        beside("Abgerufen", 500),
        beside("Packaging", "Pallet"),
        beside("Tonnes", 1.5, "Amount"),
    ],
)
def test_a_doubt_is_refused(export):
    assert "order_table" in refused(export)


@pytest.mark.parametrize("heading", ["Ship-to", "Shipping point", "Delivery no", "Lieferwerk"])
def test_a_code_is_no_quantity(heading):
    assert rows(beside(heading, 1000), "amount") == [1500]


@pytest.mark.parametrize("heading", ["Returns item", "Deleted", "Löschkennzeichen"])
def test_a_ticked_line_is_skipped(heading):
    assert rows(beside(heading, "X") + "2,White,5,2027-03-02,\n", "name") == ["2"]
