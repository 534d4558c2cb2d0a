"""Exports in other languages and layouts give the same order, or an error that names the doubt."""

import pytest

from tests.formats.orders.exporting import MAR2, MAR3, book, read, refused, rows

PLAIN = "Order;Material;Qty;Due date"
ROW = "1;White;2;03.03.2027"


def table(*lines):
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    "headings",
    [
        "N° commande;Article;Qté commandée;Qté livrée;Unité;Date de livraison;Prix unitaire HT",
        "Référence commande;Lignes de commande/Article;Lignes de commande/Quantité;"
        "Lignes de commande/Quantité livrée;Unité;Date de livraison;Prix",
        "Pedido;Artículo;Cantidad;Cantidad servida;Unidad;Fecha de entrega;Precio unitario",
        "Numero ordine;Codice articolo;Quantità ordinata;Quantità evasa;UM;Data consegna;Prezzo",
        "Pedido;Produto;Quantidade;Qtde entregue;Unidade;Data de entrega;Preço",
        "Ordernummer;Artikel;Aantal;Aantal geleverd;Eenheid;Leverdatum;Prijs",
        "ORDER_NUMBER;ORDERED_ITEM;ORDERED_QUANTITY;SHIPPED_QUANTITY;ORDER_QUANTITY_UOM;"
        "SCHEDULE_SHIP_DATE;UNIT_SELLING_PRICE",
        "Sales;Material;Order;Shipped;Unit;Due;Unit\norder;;quantity;quantity;;date;price",
        "Order;;Order;Shipped;;Due;Unit\nNo;Material;Qty;Qty;UoM;date;price",
    ],
)
def test_headings_in_other_words_or_on_two_rows(headings):
    export = table(headings, "7;White;1,5;1,0;t;03.03.2027;4250")
    assert rows(export, "name", "amount", "due", "price") == [("7", 500, MAR3, 4.25)]


@pytest.mark.parametrize("above", ["Open orders (tonnes)", "Unit: t", ";;t;", "Orders in t"])
def test_a_unit_above_the_headings_is_applied(above):
    assert rows(table(above, PLAIN, ROW), "amount") == [2000]


def test_a_unit_in_a_footnote_or_a_sheet_s_name_is_applied():
    assert rows(table("Order;Material;Qty*", "1;White;2", "* in tonnes"), "amount") == [2000]
    named = book(["Order", "Material", "Qty"], [1, "White", 2])
    named.active.title = "Orders (t)"
    assert rows(named, "amount") == [2000]


def test_headings_that_are_merged_down_beside_a_unit():
    merged = book(["Order", "Material", "Qty"], [None, None, "t"], [1, "White", 2])
    for cells in ("A1:A2", "B1:B2"):
        merged.active.merge_cells(cells)
    assert rows(merged, "amount") == [2000]


def test_a_zone_in_a_note_is_applied_or_refused():
    export = table(PLAIN, ROW + " 11:00")
    assert rows("All times in UTC\n" + export, "due") == [MAR3 + 12]
    assert rows("Printed at 09:00 UTC\nDue dates in March\n" + export, "due") == [MAR3 + 11]
    assert "not a zone" in refused("Time zone: EST\n" + export)


@pytest.mark.parametrize(
    ("heading", "cell"), [("EUR/t", 4250), ("Price;Price basis", "425;100 kg")]
)
def test_a_price_for_another_unit(heading, cell):
    assert rows(table(f"{PLAIN};{heading}", f"{ROW};{cell}"), "price") == [4.25]


PRINTED = """\
Open sales orders                          24.02.2027   Page 1

Order No   Customer        Material   Open qty  Unit  Due date
{rule}
30001      Hall & Stair    White      1.500,00  KG    02.03.2027
\fOpen sales orders                          24.02.2027   Page 2
Order No   Customer        Material   Open qty  Unit  Due date
30002                      4711           2,50  TO    03.03.2027
                           Total      1.502,50

2 rows selected.
"""


@pytest.mark.parametrize(
    "rule", ["", "=" * 64, "---------- --------------- --------- ---------- ----- ----------"]
)
def test_a_list_lined_up_with_spaces(rule):
    expected = [("30001", "White", 1500, MAR2), ("30002", "4711", 2500, MAR3)]
    assert rows(PRINTED.format(rule=rule)) == expected


def test_a_value_under_two_headings_is_refused():
    export = table("Order  Material  Qty  Due date", "1      White   1500000000  03.03.2027")
    assert "line 2" in (message := refused(export))
    assert "does not stand under one heading" in message


def test_a_markdown_table():
    export = table("| Order | Material | Qty |", "|:--|:-:|--:|", "| 1 | White | 5 |")
    assert rows(export, "amount") == [5]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Levererat", 1000),
        ("Invoiced", 1000),
        ("Qty received", 1000),
        ("% delivered", 50),
        ("Emballage", "Fût"),
        ("Conversion factor", 25),
        ("Kind", "Return"),
    ],
)
def test_a_column_that_may_change_the_order_is_refused(heading, cell):
    export = table(f"Order;Material;Qty;{heading}", f"1;White;1500;{cell}")
    assert "order_table" in refused(export)


@pytest.mark.parametrize("heading", ["Customer", "Gross weight", "Batch", "Stock"])
def test_other_numbers_beside_the_quantity_are_left_alone(heading):
    assert rows(table(f"Order;Material;Qty;{heading}", "1;White;1500;1000"), "amount") == [1500]


@pytest.mark.parametrize(
    ("status", "is_planned"),
    [
        *((word, False) for word in ("Annulé", "Cancelled by customer", "90 - Closed", "Evaso")),
        *((word, True) for word in ("Partially shipped", "Not delivered", "Cancelled in part")),
    ],
)
def test_a_status_in_other_words(status, is_planned):
    assert bool(rows(table(f"{PLAIN};Status", f"{ROW};{status}"))) == is_planned


@pytest.mark.parametrize(("heading", "cell"), [("Status", "On hold"), ("Delivery block", "01")])
def test_a_held_order_is_planned_with_a_warning(heading, cell):
    problem = read(table(f"{PLAIN};{heading}", f"{ROW};{cell}"))
    assert len(problem.orders) == 1
    assert "held_order" in {warning.code for warning in problem.warnings}


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ((PLAIN, ROW, "Cancelled orders", "2;White;3;03.03.2027"), "not to ship"),
        (("Order;Material;Qty", "Due 03.03.2027", "1;White;5"), "when the orders below it are due"),
        (("Due date;Order;Material;Qty", "03.03.2027;1;White;5", ";2;White;7"), "repeat the date"),
    ],
)
def test_what_a_group_of_rows_shares_is_not_lost(lines, words):
    assert words in refused(table(*lines))


@pytest.mark.parametrize("word", ["Sous-total", "Totaal", "Totale generale"])
def test_a_total_in_another_language(word):
    assert rows(table(PLAIN, ROW, f"{word};White;2;03.03.2027"), "name") == ["1"]


@pytest.mark.parametrize("day", ["01.01.1900", "1753-01-01", "31.12.9999"])
def test_the_date_that_a_database_writes_for_none(day):
    problem = read(table(PLAIN, ROW, f"2;White;5;{day}"))
    assert "no_due_date" in {warning.code for warning in problem.warnings}
    assert "due" not in problem.document["orders"][1]
