import pytest

from tests.formats.helpers import from_csv, refusal

ROW = "SO-1,Blue,40,2027-03-02 06:00,3\n"


@pytest.mark.parametrize(
    "headings",
    [
        "Order No,Product,Qty,Delivery date,Price",
        "Sales Document,Material Number,Order Quantity,Requested Delivery Date,Sales Price",
        "SO Number,SKU,Qty Ordered,Ship Date,Price per unit",
        "Document No.,Item No.,Outstanding Quantity,Shipment Date,Unit Price",
    ],
)
def test_the_usual_headings_of_an_export_are_read(headings):
    problem = from_csv(orders=f"{headings}\n{ROW}")
    assert problem.warnings == ()
    (order,) = problem.orders
    assert (order.name, order.material) == ("SO-1", "Blue")
    assert (order.amount, order.due, order.price) == (40, 30, 3)


@pytest.mark.parametrize("preferred", ["Due date", "Ship date"])
def test_of_two_headings_for_a_column_the_preferred_is_read(preferred):
    problem = from_csv(orders=f"name,item,qty,price,Delivery date,{preferred}\nO,Blue,4,1,9,7\n")
    assert problem.orders[0].due == 7
    assert [w.message for w in problem.warnings] == ['the column "Delivery date" is not read.']


@pytest.mark.parametrize(("cell", "why"), [("2027-03-02", "time.start"), ("asap", "not a time")])
def test_a_guessed_column_that_would_spoil_the_problem_is_left_unread(cell, why):
    orders = f"name,item,qty,price,Delivery date\nO,Blue,4,1,{cell}\n"
    problem = from_csv(settings="setting,value\nhorizon,48\n", orders=orders)
    assert problem.orders[0].due is None
    assert why in problem.warnings[-1].message
    assert problem.warnings[-1].place == "orders.csv, line 2, column E"


def test_a_mistake_under_a_heading_that_is_needed_is_an_error():
    error = refusal(from_csv, orders="name,SKU,qty\nO,Bleu,4\n")
    assert (error.code, error.place) == ("unknown_name", "orders.csv, line 2, column B")
