"""Which rows are orders, and what they are called."""

import pytest

from batchwright.formats.documents.source import Source
from batchwright.formats.orders import with_orders
from tests.formats.orders.exporting import book, plant, read, refused, rows

HEAD = "Order;Customer;Product;Qty;Due;Price\n"
TWO = HEAD + "A;Hall;White;100;9;4\nB;Yard;White;200;9;4\n"


@pytest.mark.parametrize(
    "total",
    [
        "Total;;;300;;",
        "Zwischensumme;;White;300;9;",
        "Total White;;White;300;;",
        ";;White Total;300;;",
        ";;White Ergebnis;300;;4",
        "B Total;;;200;;",
        ";Sub-total;White;300;;",
        "**;;White;300;;",
        ";;White;300;;",
        "B;;;200;;",
        "B;;White;300;;",
        "Subtotal B;;White;200;9;4",
        "Zw.-Summe;;White;300;;",
        ";;;300;;",
        "2 records selected;;;;;",
    ],
)
def test_a_total_is_no_order(total):
    problem = read(f"{TWO}{total}\n")
    assert [order.amount for order in problem.orders] == [100, 200]
    assert [row.place for row in problem.order_import.skipped] == ["orders.csv, line 4"]


def test_an_order_or_a_customer_may_be_called_total():
    export = HEAD + "Total Energies 7;Total;White;100;9;4\nB;Total;White;100;9;4\n"
    assert rows(export, "name") == ["Total Energies 7", "B"]


def test_a_row_that_may_be_a_subtotal_or_a_child_line_is_refused():
    assert "subtotal" in refused("Order;Product;Qty;Due\nA;White;100;9\n;White;100;\n")
    assert "subtotal" in refused(TWO + "Somme;;White;300;;\n")


def test_lines_take_what_they_lack_from_their_order_s_header():
    export = HEAD + "A;Hall;;;9;\n;;White;100;;4\n;;4711;50;12;4\nB;Yard;;;20;\nB;;White;5;;4\n"
    assert rows(export, "name", "due", "labels", labels=["Customer"]) == [
        ("A/1", 9, {"Customer": "Hall"}),
        ("A/2", 12, {"Customer": "Hall"}),
        ("B", 20, {"Customer": "Yard"}),
    ]


def test_a_line_that_lacks_its_material_or_its_amount_is_an_error():
    assert '"material" is missing' in refused(TWO + "C;Hall;;70;9;4\n")
    assert '"amount" is missing' in refused(TWO + "C;Hall;White;;9;4\n")


def test_the_deliveries_of_one_line_are_numbered_unless_they_repeat_its_amount():
    export = "Order;Line;Product;Qty;Due\nA;10;White;100;9\nA;10;White;{};20\nA;20;White;5;9\n"
    assert rows(export.format(50), "name") == ["A/10/1", "A/10/2", "A/20"]
    assert "repeats the order line" in refused(export.format(100))
    assert rows(export.format(100), "amount", columns={"amount": "Qty"}) == [100, 100, 5]


@pytest.mark.parametrize(
    ("heading", "live", "closed"),
    [
        ("Status", "Partially delivered", "Fully delivered"),
        ("Status", "Sales Order", "Quotation"),
        ("Lieferstatus", "B", "C"),
        ("Belegart", "Auftrag", "Gutschrift"),
        ("Delivered", "no", "yes"),
        ("Open", "x", "no"),
        ("Cancelled", "0", "1"),
    ],
)
def test_a_line_that_is_closed_is_skipped(heading, live, closed):
    export = f"Order;Product;Qty;{heading}\nA;White;5;{live}\nB;White;5;{closed}\n"
    assert rows(export, "name", "amount") == [("A", 5)]


def test_numbers_that_a_data_frame_made_decimals_name_the_same_orders():
    export = "Order,Line,Product,Qty\n7.0,10.0,4711.0,5\n7.0,20.0,White,5\n"
    assert rows(export, "name", "material") == [("7/10", "4711"), ("7/20", "White")]


def test_an_open_quantity_may_be_blank_but_not_unknown():
    export = "Order;Product;Open qty\nA;White;5\nB;White;{}\n"
    assert rows(export.format(""), "name") == ["A"]
    assert "missing" in refused(export.format("n/a"))


def test_the_sheet_of_orders_is_found_by_its_headings():
    export = book(["Order", "Product", "Qty"], ["A", "White", 5])
    export.create_sheet("Selection", 0).append(["Sales order", "1 to 9"])
    assert rows(export, "name") == ["A"]
    export.copy_worksheet(export["Sheet"])
    assert "name the one sheet" in refused(export)


def test_a_blank_due_date_is_warned_of():
    assert read(TWO + "C;Yard;White;5;;4\n").warnings[-1].code == "no_due_date"


def test_a_row_given_twice_is_warned_of():
    problem = read(TWO + "B;Yard;White;200;9;4\n")
    assert [warning.code for warning in problem.warnings][-1:] == ["repeated_row"]


@pytest.mark.parametrize(
    ("name", "data"),
    [("o.csv", HEAD), ("o.csv", HEAD + "A;;White;-5;9;4\n"), ("o.json", "[]")],
)
def test_a_file_with_no_orders_is_warned_of(name, data):
    problem = with_orders(Source(plant()), data.encode(), name).problem()
    assert problem.orders == ()
    assert "no_orders" in [warning.code for warning in problem.warnings]


def test_a_list_of_orders_may_skip_unknown_materials_too():
    listed = b"- {name: A, material: Brush, amount: 1}\n- {name: B, material: White, amount: 2}\n"
    source = Source(plant(order_table={"skip_unknown": True}))
    problem = with_orders(source, listed, "o.yaml").problem()
    assert [order.name for order in problem.orders] == ["B"]
    assert [w.place for w in problem.warnings] == ["o.yaml, line 1", "o.yaml, line 2"]
