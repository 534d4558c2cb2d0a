"""Which column is which, and what its heading says of its values."""

import pytest

from tests.formats.helpers import from_csv
from tests.formats.orders.exporting import MAR2, MAR3, MAR4, book, read, refused, rows


def export(headings, cells, lead="Order;Product", start="A;White"):
    return f"{lead};{headings}\n{start};{cells}\n"


@pytest.mark.parametrize(
    ("headings", "cells", "amount"),
    [
        ("Amount", "1500", 1500),
        ("Amount;Qty", "6000;1500", 1500),
        ("Amount (EUR);Menge", "6000;1500", 1500),
        ("Amount;Price;Open qty", "6000;4;500", 500),
        ("Qty;Open amount", "1500;2000", 1500),
        ("Qty;Open", "1500;500", 500),
        ("Qty;Open", "1500;yes", 1500),
        ("Qty;Open qty", "1500;", 1500),
        ("Quantity (ordered);Quantity (open)", "1500;500", 500),
        ("ORDER_QTY;OpenQty", "1500;500", 500),
        ("Ordered;Shipped;Cancelled qty", "1500;900;100", 500),
        ("Qty (t);Delivered (kg)", "2;500", 1500),
        ("Qty;Qty invoiced;Qty on hand;Qty per pallet", "1500;0;4;800", 1500),
        ("Qty;Cancelled", "1500;100", 1400),
        ("Qty;Balance", "1500;500", 500),
        ("Auftragsmenge;Gel. Menge", "1500;1000", 500),
        ("Liefermenge", "1500", 1500),
        ("Qty in t", "2", 2000),
        ("Menge [to]", "1,5", 1500),
        ("Qty_tonnes", "2", 2000),
        ("Qty (1000 kg)", "2", 2000),
        ("Qty ('000)", "2", 2000),
        ("Qty (lb)", "1000", 453.59237),
        ("Qty (pallets)", "2", 1600),
        ("Qty pallets", "2", 1600),
        ("Qty (hl)", "2", 250),
        ("Qty", "2 t", 2000),
        ("Qty;Measure", "2;t", 2000),
        ("Qty;Base unit;Sales unit", "2;kg;pallet", 1600),
        ("Qty (base);Unit;Base unit", "1600;pallet;kg", 1600),
        ("Qty;Unit;Weight;Weight unit", "2;t;2100;kg", 2000),
    ],
)
def test_the_amount_is_what_is_still_to_ship_in_the_material_s_unit(headings, cells, amount):
    assert rows(export(headings, cells), "amount") == [amount]


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("Qty;Quantity", "1500;500", "order_table"),
        ("Open qty;Remaining qty", "1500;500", "order_table"),
        ("Qty;Amount (kg)", "60;1500", "order_table"),
        ("Pcs;Amount;Price", "1500;6000;4", "order_table"),
        ("Amount", "6000 €", "order_table"),
        ("Qty;Open", "1500;2000", "order_table"),
        ("Qty;Open", "1500;1", "order_table"),
        ("Menge;Liefermenge", "1500;500", "name it as delivered"),
        ("Menge;Lieferrestmenge", "1500;500", "order_table"),
        ("Qty;Qty outstanding today", "1500;500", "order_table"),
        ("Qty;Pack size", "60;25", "may count packs"),
        ("Qty (drums)", "2", "conversions"),
        ("Qty (%)", "2", "no column is headed amount"),
        ("Amount;Units;Rate", "80;20;4", "order_table"),
        ("Amount;Weight (kg)", "80;20", "order_table"),
        ("Amount;Currency", "80;EUR", "may be money"),
        ("Qty;Backorder qty", "20;5", "order_table"),
        ("Qty;Due;Maß", "2;9;t", "may give the unit"),
        ("Qty;Price (drum)", "2;4", "cannot be applied"),
        ("Qty;Late cost (monthly)", "2;4", "cannot be applied"),
        ("Qty;Due (Eastern)", "2;2027-03-02 06:00", "not a zone"),
        ("Qty;Due date EST", "2;2027-03-02 06:00", "not a zone"),
        ("Qty;Delivered", "3;1", "1 for yes"),
        ("Qty;Open qty;Price;Net value", "1500;500;425;6375", "for 100 units"),
        ("Qty (25 kg bags)", "2", "cannot be applied"),
        ("Qty (t);UoM", "2;kg", "says t"),
        ("Qty;UoM", "2;gal", "conversions"),
        ("Qty;UoM", "2;ton", "conversions"),
        ("Qty;Price (per drum)", "2;4", "conversions"),
        ("Qty;Price (per 25 kg)", "2;4", "cannot be applied"),
        ("Qty;Late cost (per month)", "2;4", "month"),
        ("Qty;Late cost (%)", "2;4", "cannot be applied"),
        ("Qty;Price;Discount", "2;4;5", "percentage or money"),
        ("Qty;Price;Net value", "1500;425;6375", "for 100 units"),
        ("Qty;Due (EST)", "2;2027-03-02 06:00", "not a zone"),
        ("Qty;Kundenwunsch", "2;03.03.2027", "order_table"),
        ("Qty;KW", "2;10", "order_table"),
        ("Qty;Due (week)", "2;10", "calendar week"),
        *(("Qty;Due", f"2;{week}", "calendar week") for week in ("KW 10", "2027-W10", "10/2027")),
        ("Qty;Due", "2;202710", "looks like a date"),
        ("Qty;Due", "2;03.03", "no year"),
        ("Qty;Delivery date", "2;26.02.2027", "order_defaults"),
        ("Qty;Delivery date", "2;02/03/2027", "order_table.dates"),
        ("Qty;Due date;Due time", "2;03.03.2027;noon", "not a time of day"),
    ],
)
def test_what_cannot_be_settled_is_refused(headings, cells, words):
    assert words in refused(export(headings, cells))


@pytest.mark.parametrize(
    "text",
    [
        "Order;Product;Qty;Price\n-;-;[t];EUR/kg\nA;White;2;4\n",
        "Order;Product;Qty;Price\n;;t;EUR/kg\nA;White;2;4\n",
        "Open orders (quantities in tonnes, prices per kg)\nOrder;Product;Qty;Price\nA;White;2;4\n",
        "Auftrag;Artikel;Menge;Preis\nA;White;2;400\nAlle Mengen in t, Preise je 100 kg\n",
    ],
)
def test_a_unit_may_stand_under_the_headings_or_in_a_note(text):
    assert rows(text, "amount", "price") == [(2000, 4)]


def test_mass_never_becomes_volume_by_itself():
    assert "conversions" in refused(export("Qty (L)", "2"), white={"uom": "kg"})


def test_a_material_with_no_uom_takes_one_base_unit_with_a_warning():
    problem = read(export("Qty;UoM;Price", "2;L;1"), white=None)
    assert [warning.code for warning in problem.warnings] == ["no_uom"]
    assert "no uom" in refused(export("Qty;UoM", "2;L") + "B;White;2;kg\n", white=None)


@pytest.mark.parametrize(
    ("headings", "cells", "price", "late_cost"),
    [
        ("Price per 100;Late cost per day", "425;0,24", 4.25, 0.01),
        ("Price (EUR/t);Late cost (€/t/day)", "4250;240", 4.25, 0.01),
        ("Preis je 100 kg;Late cost (per kg and week)", "425;1,68", 4.25, 0.01),
        ("Price (100 kg);Late cost/h", "425;0,01", 4.25, 0.01),
        ("Price (ct/kg);Late cost (per 1.000 kg per min)", "425;1", 4.25, 0.06),
        ("Price (list);Late cost (daily)", "4,25;0,24", 4.25, 0.01),
        ("Price;Per;Late cost", "3400;pallet;1", 4.25, 1),
        ("Price;Price unit;Late cost", "425;100 kg;1", 4.25, 1),
        ("Price (net);Discount (%);Late cost", "4,25;10;1", 4.25, 1),
        ("Price;Discount;Late cost", "5;15%;1", 4.25, 1),
    ],
)
def test_a_price_is_for_one_unit_and_a_rate_for_one_hour(headings, cells, price, late_cost):
    assert rows(export(f"Qty;{headings}", f"8;{cells}"), "price", "late_cost") == [
        (price, late_cost)
    ]


def test_prices_in_two_currencies_are_refused():
    two = export("Qty;Price;Currency", "1;4;EUR") + "B;White;1;400;JPY\n"
    assert "EUR and JPY" in refused(two)
    assert rows(two, "price", columns={"price": "none"}, defaults={"price": 2}) == [2, 2]


@pytest.mark.parametrize(
    ("headings", "cells", "due"),
    [
        ("Due date UTC", "02.03.2027 11:00", MAR2 + 12),
        ("Due (UTC-5)", "02.03.2027 11:00", MAR2 + 17),
        ("Due [America/New_York]", "02.03.2027 11:00", MAR2 + 17),
        ("Due (local time)", "02.03.2027 11:00", MAR2 + 11),
        ("Due;Time zone", "02.03.2027 11:00;UTC", MAR2 + 12),
        ("Due;Zone", "02.03.2027 11:00;UTC", MAR2 + 12),
        ("Due;Zone", "02.03.2027 11:00;North", MAR2 + 11),
        ("Due date;Due time (UTC)", "02.03.2027;11:00", MAR2 + 12),
        ("Due (MM/DD/YYYY)", "03/02/2027", MAR2),
        ("Due (days)", "2", 48),
        ("Due time", "02.03.2027 11:00", MAR2 + 11),
        ("Due", "2027-03-03T24:00:00", MAR4),
        ("Liefertermin;Uhrzeit", "03.03.2027;24:00", MAR4),
        ("Liefertermin;Uhrzeit", "20270303;163000", MAR3 + 16.5),
        ("Due date;Time", "2027-03-03 00:00:00;16.30", MAR3 + 16.5),
        ("Ship date;Ship time", "3 Mar 2027;4:30 PM", MAR3 + 16.5),
        ("Liefertermin;Lieferzeit", "03.03.2027;5 Tage", MAR3),
        ("Created on;Time;Ship date", "01.02.2027;09:13;03.03.2027", MAR3),
        ("Order date;Ship date", "13/02/2027;03/02/2028", MAR3 + 337 * 24),
        ("Delivery date;Ship date", "9;7", 7),
        ("Date", "01.02.2027", None),
    ],
)
def test_the_due_date_has_its_time_and_its_zone(headings, cells, due):
    assert rows(export(f"Qty;{headings}", f"8;{cells}"), "due") == [due]


def test_a_week_that_a_spreadsheet_made_a_number_is_refused():
    assert "calendar week" in refused(
        book(["Order", "Item", "Qty", "Due"], ["A", "White", 1, 9.2027])
    )


@pytest.mark.parametrize(("cell", "why"), [("2027-03-02", "time.start"), ("asap", "not a time")])
def test_an_erp_s_date_that_cannot_be_used_at_all_is_left_unread(cell, why):
    orders = f"name,item,qty,price,Delivery date\nO,Blue,4,1,{cell}\n"
    problem = from_csv(settings="setting,value\nhorizon,48\n", orders=orders)
    assert problem.orders[0].due is None
    (warning,) = problem.warnings
    assert why in warning.message and warning.place == "orders.csv, line 2, column E"


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("No.;Name;Item No.", "A;Hall;White"),
        ("Order;Customer order no;Item;Description", "A;77;P-1;White"),
        ("Order;Item No.;Material", "A;4711;White"),
        ("Auftrag;Erzeugnis", "A;White"),
    ],
)
def test_the_name_and_the_material_are_told_from_their_likes(headings, cells):
    assert rows(export("Qty", "1", headings, cells), "name", "material") == [("A", "White")]


def test_two_columns_of_materials_are_refused():
    assert "order_table" in refused(export("Material;Qty", "4711;1"))


def test_order_table_says_once_how_an_export_is_read():
    text = "Nº;Client;Réf;Qté (t);Livré;Qté (t);Échéance\n7;Hall;White;9;1;2.000;27-03-02\n"
    columns = {"name": "nº", "material": "Réf", "amount": "column F", "due": "Échéance"}
    table = {"decimal": ".", "dates": "ymd", "due_time": "24:00", "labels": ["Client"]}
    problem = read(text, columns=columns, defaults={"price": 1}, **table)
    (order,) = problem.orders
    assert (order.name, order.amount, order.due) == ("7", 2000, MAR3)
    assert (order.labels, problem.warnings) == ({"Client": "Hall"}, ())


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"columns": {"amount": "Open Qty"}}, 'names "Open Qty", but no column'),
        ({"columns": {"amout": "Qty"}}, 'Did you mean "amount"'),
        ({"labels": ["Customer"]}, "order_table.labels"),
        ({"decimal": ","}, "order_table.decimal"),
        ({"dates": "mdy"}, "read as mdy"),
        ({"due_time": "25:00"}, "not a time of day"),
    ],
)
def test_an_order_table_that_does_not_fit_the_export_is_an_error(table, words):
    assert words in refused(export("Qty;Due", "1.5;13/03/2027"), **table)
