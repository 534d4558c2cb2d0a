"""Made-up exports in the manner of the common ERP systems."""

from datetime import datetime, time

import pytest

from tests.formats.orders.exporting import MAR2, MAR3, MAR4, book, read, rows

SAP_LIST = """\
24.12.2026            Liste der Kundenaufträge            1
-----------------------------------------------------------
| |Verkaufsbeleg|Pos.  |Belegdatum|Material          |Auftragsmenge|Offene Menge|ME|Nettopreis|pro|ME|Lieferdatum|Absagegrund|
|---------------------------------------------------------|
| |30001        |000010|12.12.2026|000000000000004711|        2,000|       1,500|TO|    425,00|100|KG|02.03.2027 |           |
| |30001        |000020|12.12.2026|WHITE             |      800,000|       0,000|KG|      4,00|  1|KG|02.03.2027 |           |
|*|30001        |      |          |                  |      802,000|       1,500|  |          |   |  |           |           |
24.12.2026            Liste der Kundenaufträge            2
| |Verkaufsbeleg|Pos.  |Belegdatum|Material          |Auftragsmenge|Offene Menge|ME|Nettopreis|pro|ME|Lieferdatum|Absagegrund|
| |30002        |000010|13.12.2026|WHITE             |    1.200,000|   1.200,000|KG|      4,00|  1|KG|03.03.2027 |           |
| |30003        |000010|13.12.2026|WHITE             |      500,000|     500,000|KG|      4,00|  1|KG|03.03.2027 |02         |
|**|            |      |          |                  |    2.502,000|   1.701,500|  |          |   |  |           |           |
"""  # noqa: E501
BUSINESS_CENTRAL = """\
Document Type,Document No.,Sell-to Customer No.,Line No.,Type,No.,Description,Quantity,\
Unit of Measure Code,Outstanding Quantity,Outstanding Qty. (Base),Qty. to Ship,Quantity Shipped,\
Unit Price Excl. VAT,Line Discount %,Line Amount Excl. VAT,Shipment Date,Planned Delivery Date
Order,101,C1,10000,Item,4711,Primer,3,PALLET,0,0,0,3,100,0,300.00,3/2/2027,3/14/2027
Order,101,C1,20000,Item,White,White paint,3,PALLET,2,1600,0,1,"3,200.00",10,8640,3/2/2027,3/14/2027
Order,101,C1,30000, ,,Call before delivery,0,,0,0,0,0,0,0,0,3/2/2027,3/14/2027
Return Order,R7,C1,10000,Item,White,White paint,50,KG,50,50,0,0,4,0,200,3/2/2027,3/14/2027
"""
BUSINESS_CENTRAL_GERMAN = """\
Belegnr.;Art;Nr.;Beschreibung;Menge;Einheitencode;Restauftragsmenge;VK-Preis Ohne MwSt.;\
Zeilenbetrag Ohne MwSt.;Warenausg.-Datum
A-1;Artikel;4711;Grund;1.500;KG;1.200;4,00;6.000,00;02.03.27
"""
DYNAMICS = """\
Sales order,Line number,Item number,Product name,Quantity,Unit,Deliver remainder,Unit price,\
Price unit,Net amount,Line status,Requested ship date,Confirmed ship date
000731,1,4711,Primer,900,kg,600,425.00,100,3825.00,Open order,2027-03-02,2027-03-03
000731,2,White,Paint,2,t,2,3000.00,0,6000.00,Open order,2027-03-04,
000732,1,White,Paint,100,kg,100,3.00,1,300.00,Canceled,2027-03-04,
"""
ODOO = """\
Order Reference,Customer,Status,Delivery Date,Order Lines/Product,Order Lines/Quantity,\
Order Lines/Delivery Quantity,Order Lines/Unit of Measure,Order Lines/Unit Price,Total
S001,Total Care,Sales Order,2027-03-02 00:00:00,[4711] Primer,500.0,100.0,kg,4.0,4000.0
,,,,[4711] Primer,500.0,0.0,kg,4.0,
S002,Hall,Cancelled,2027-03-03 00:00:00,White,10.0,0.0,kg,4.0,80.0
,,,,White,10.0,0.0,kg,4.0,
"""
ODOO_FIELDS = """\
id,name,commitment_date,order_line/product_id,order_line/product_uom_qty,order_line/qty_delivered,\
order_line/price_unit
__export__.sale_order_7_9f,S007,2027-03-02 00:00:00,White,500.0,100.0,4.0
"""
NETSUITE = """\
Internal ID,Date,Document Number,Name,Item,Quantity,Quantity Fulfilled/Received,Units,Item Rate,\
Amount,Ship Date,Status
88,2/14/2027,SO88,Hall & Stair,,,,,,"6,400.00",3/2/2027,Partially Fulfilled
88,2/14/2027,SO88,Hall & Stair,Paints : White,"1,500",500,kg,4.00,"6,000.00",3/2/2027,\
Partially Fulfilled
88,2/14/2027,SO88,Hall & Stair,4711,100,0,kg,4.00,400.00,3/2/2027,Partially Fulfilled
Overall Total,,,,,"1,600",500,,,"6,400.00",,
"""
SAGE = """\
Outstanding Sales Orders,,,,,,
Order No,Account Ref,Product Code,Qty Ordered,Qty Despatched,Unit Price,Promised Date
501,HALL,White,1500.00,250.00,£4.00,02/03/2027
502,YARD,White,300.00,0.00,£4.00,13/03/2027
,,Totals:,1800.00,250.00,,
"""
SAGE_GERMAN = """\
Belegnummer;Kunde;Pos;Artikelnummer;Bezeichnung;Menge;Geliefert;Einheit;Einzelpreis;PE;Rabatt %;\
Gesamtpreis;Liefertermin
2027-17;Maler Süd;1;4711;Grund;1.500,00;500,00;kg;400,00 €;100;25;4.500,00 €;Di, 2. März 2027
"""
EXPORTS = {
    "SAP": (SAP_LIST, [("30001/10", "4711", 1500, MAR2, 4.25), ("30002", "White", 1200, MAR3, 4)]),
    "Business Central": (BUSINESS_CENTRAL, [("101/20000", "White", 1600, MAR2, 3.6)]),
    "Business Central in German": (BUSINESS_CENTRAL_GERMAN, [("A-1", "4711", 1200, MAR2, 4)]),
    "Dynamics": (
        DYNAMICS,
        [("000731/1", "4711", 600, MAR3, 4.25), ("000731/2", "White", 2000, MAR4, 3)],
    ),
    "Odoo": (ODOO, [("S001/1", "4711", 400, MAR2, 4), ("S001/2", "4711", 500, MAR2, 4)]),
    "Odoo's field names": (ODOO_FIELDS, [("S007", "White", 400, MAR2, 4)]),
    "NetSuite": (NETSUITE, [("SO88/1", "White", 1000, MAR2, 4), ("SO88/2", "4711", 100, MAR2, 4)]),
    "Sage": (SAGE, [("501", "White", 1250, MAR2, 4), ("502", "White", 300, 282, 4)]),
    "Sage in German": (SAGE_GERMAN, [("2027-17", "4711", 1000, MAR2, 3)]),
}


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_is_read_with_no_settings(system):
    export, orders = EXPORTS[system]
    assert rows(export, "name", "material", "amount", "due", "price") == orders


def test_what_was_understood_is_told():
    told = read(SAP_LIST).order_import.to_dict()
    assert told["columns"] == {
        **{"name": "Verkaufsbeleg", "line": "Pos.", "material": "Material"},
        **{"amount": "Offene Menge", "uom": "ME", "due": "Lieferdatum", "price": "Nettopreis"},
        **{"price_per": "pro", "price_uom": "ME", "status": "Absagegrund"},
    }
    assert [(row["place"].split()[-1], row["reason"]) for row in told["skipped"]] == [
        ("6", "nothing of it is open"),
        ("7", "it is a total"),
        ("11", 'its "Absagegrund" is "02"'),
        ("12", "it is a total"),
    ]
    assert told["totals"] == [
        {"material": "4711", "orders": 1, "amount": 1500, "uom": "kg"},
        {"material": "White", "orders": 1, "amount": 1200, "uom": "kg"},
    ]


def test_a_workbook_s_cells_mean_what_they_show():
    export = book(
        ["Sales Document", "Item", "Material", "Order Quantity", "Delivery Date", "Time"],
        [30001, 10, 4711, 2, datetime(2027, 3, 2), time(16)],
        [30001, 20, "White", 1500, datetime(2027, 3, 3), time(0)],
        ["30001 Total", None, None, 1502],
    )
    export.active["D2"].number_format = '#,##0.000\\ "TO"'
    export.active["D3"].number_format = '#,##0.000" KG"'
    assert rows(export, due_time="12:00") == [
        ("30001/10", "4711", 2000, MAR2 + 16),
        ("30001/20", "White", 1500, MAR3 + 12),
    ]
