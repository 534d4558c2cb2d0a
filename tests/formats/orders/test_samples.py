"""The sample exports, each with its right reading."""

import pytest

from tests.formats.orders.exporting import MAR2, MAR3, MAR4, read, refused, rows

ONE = [("SO-1", "White", 1500, MAR3 + 16)]
SAP = [("30001", "White", 1500, MAR2)]


@pytest.mark.parametrize(
    ("export", "orders"),
    [
        ("amount-is-money", ONE),
        ("open-quantity", [("SO-1", "White", 500, MAR3 + 16)]),
        ("utc-heading", [("SO-1", "White", 1000, 6)]),
        ("name-is-customer", [("30001", "White", 1500, MAR3 + 16)]),
        ("item-is-line", SAP),
        ("german", SAP),
        ("printed-list", SAP),
        ("two-lines", [("30001/10", "White", 1500, 58), ("30001/20", "4711", 500, 58)]),
        ("child-lines", [("S001/1", "White", 500, 72), ("S001/2", "4711", 300, 72)]),
        ("padded-number", [("SO-1", "4711", 1500, MAR3 + 16)]),
        ("date-and-time", ONE),
        ("end-of-day", [("SO-1", "White", 500, MAR4)]),
    ],
)
def test_a_sample_is_read_with_no_settings(export, orders):
    assert rows(export, white=None) == orders


@pytest.mark.parametrize("export", ["subtotal", "star-total", "blank-total", "return-line"])
def test_a_total_or_a_return_is_skipped_with_a_warning(export):
    assert rows(export) == ONE
    (warning,) = read(export).warnings
    assert (warning.code, warning.place) == ("skipped_row", "orders.csv, line 3")


@pytest.mark.parametrize("export", ["mixed-units", "unit-in-heading"])
def test_tonnes_are_converted_or_refused(export):
    assert rows(export, "amount", "price")[-1] == (2000, 0.004)
    assert "Give the material its uom" in refused(export, white=None)


def test_rates_and_prices_are_for_one_unit_and_one_hour():
    assert rows("rate-per-day", "late_cost") == [0.01]
    assert rows("price-per-100", "price", white=None) == [4.25, 3]


def test_a_calendar_week_is_not_a_number_of_hours():
    assert "calendar week" in refused("calendar-week")


def test_a_traded_item_is_skipped_on_request():
    assert "skip_unknown" in refused("traded-item")
    assert rows("traded-item", "name", skip_unknown=True) == ["SO-1"]


def test_order_table_settles_what_is_ambiguous():
    assert "order_table.decimal" in refused("ambiguous-number")
    assert rows("ambiguous-number", "amount", decimal=",") == [1500, 800]
    assert "order_table.dates" in refused("ambiguous-date")
    found = rows("ambiguous-date", "amount", "due", decimal=".", dates="mdy")
    assert found == [(1500, MAR2), (2500, MAR4)]


@pytest.mark.parametrize(("export", "due"), [("overdue", -78), ("due-today", -6)])
def test_an_overdue_order_needs_a_late_cost(export, due):
    assert "order_defaults" in refused(export)
    assert rows(export, "due", "late_cost", defaults={"late_cost": 0.1}) == [(due, 0.1)]
