from xml.etree import ElementTree

import pytest

from batchwright.examples import example_document
from batchwright.formats.b2mml import NAMESPACE, operations_schedule
from tests.formats.helpers import dye_house, no_schedule
from tests.support import B2MML

XSD = B2MML / "B2MML-OperationsSchedule.xsd"


def text(element, path):
    return element.findtext(path, namespaces={"": NAMESPACE})


def test_each_batch_and_cleaning_is_a_request():
    xml = operations_schedule(*dye_house(unit="<Vat & co>", start="2027-03-01T06:00+01:00"))
    *batches, rinse = ElementTree.fromstring(xml).iterfind("OperationsRequest", {"": NAMESPACE})
    assert [text(batch, ".//ProcessSegmentID") for batch in batches] == [
        "Sky",
        "Navy",
        "Navy",
        "Sky",
    ]
    assert text(batches[2], "StartTime") == "2027-03-01T10:00:00+01:00"
    assert text(batches[2], ".//Duration") == "PT2H"
    assert text(batches[2], ".//EquipmentID") == "<Vat & co>"
    assert text(batches[2], ".//QuantityString") == "72"
    assert [text(rinse, f".//{tag}") for tag in ("MaterialUse", "QuantityString")] == [
        "Consumed",
        "30",
    ]
    assert b"EquipmentLevel" not in xml


@pytest.mark.skipif(not XSD.exists(), reason="MESA's schemas are not beside the checkout")
def test_it_validates_against_the_standard():
    import xmlschema

    schema = xmlschema.XMLSchema(XSD, allow="local")
    dated = dye_house(start="2027-03-28T00:00", zone="Europe/Berlin")
    for case in (dye_house(), dated, no_schedule(example_document("resins"))):
        assert list(schema.iter_errors(operations_schedule(*case).decode())) == []
