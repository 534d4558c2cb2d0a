"""Files made to exhaust their reader. Read in full, none of these tests would end."""

import io
import struct
import zipfile

import pytest

from batchwright.formats.documents.source import MAX_FILE_BYTES
from batchwright.formats.reading import parse_problem
from tests.formats.helpers import from_csv, refusal, saved, workbook, zipped

SHEET = "xl/worksheets/sheet2.xml"


def with_part(name, change):
    with zipfile.ZipFile(io.BytesIO(saved(workbook()))) as book:
        parts = {part: book.read(part) for part in book.namelist()}
    return zipped({**parts, name: change(parts.get(name, b""))})


def test_a_file_past_the_limit():
    assert refusal(parse_problem, b" " * (MAX_FILE_BYTES + 1)).code == "too_large"


@pytest.mark.parametrize("use", ["[{0}]", "{{<<: [{0}]}}"])
def test_yaml_aliases(use):
    lines = [f"a{i}: &a{i} " + use.format(", ".join([f"*a{i - 1}"] * 9)) for i in range(1, 15)]
    text = "\n".join(["a0: &a0 {x: 1}", *lines])
    assert refusal(parse_problem, text.encode()).code == "too_large"


def test_yaml_nesting():
    assert refusal(parse_problem, b"a: " + b"[ " * 100_000 + b"]" * 100_000).code == "too_deep"


def test_a_zip_that_unpacks_to_too_much():
    assert (
        "unpacks" in refusal(parse_problem, with_part(SHEET, lambda _: bytes(51 * 2**20))).message
    )


def test_a_zip_that_lies_about_its_size():
    data = bytearray(zipped({"orders.csv": bytes(2**24)}))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 10)
    assert "damaged" in refusal(parse_problem, bytes(data)).message


def test_a_zip_of_too_many_parts():
    assert refusal(parse_problem, zipped({str(n): "" for n in range(1_001)})).code == "too_large"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_entities(encoding):
    entities = "".join(f'<!ENTITY e{i} "{f"&e{i - 1};" * 10}">' for i in range(1, 12))
    head = f'<!DOCTYPE worksheet [<!ENTITY e0 "ha">{entities}]>'
    bomb = with_part(
        SHEET, lambda xml: (head + xml.decode().replace('r="A1"', 'r="&e11;"')).encode(encoding)
    )
    assert refusal(parse_problem, bomb).code == "syntax"


def test_a_cell_in_the_far_corner_costs_nothing():
    book = workbook()
    book["Materials"]["XFD1048576"] = "stray"
    problem = parse_problem(saved(book))
    assert len(problem.materials) == 2
    assert [warning.place for warning in problem.warnings] == ["Materials!XFD1048576"]


def test_a_merge_over_a_whole_column():
    merge = b'</sheetData><mergeCells><mergeCell ref="A2:A1048576"/></mergeCells>'
    bomb = with_part(SHEET, lambda xml: xml.replace(b"</sheetData>", merge))
    assert refusal(parse_problem, bomb).code == "too_large"


def test_empty_cells_count_too():
    rows = (b"<row>" + b"<c/>" * 1_000 + b"</row>") * 501 + b"</sheetData>"
    bomb = with_part(SHEET, lambda xml: xml.replace(b"</sheetData>", rows))
    assert refusal(parse_problem, bomb).code == "too_large"


def test_too_many_values_in_json():
    assert refusal(parse_problem, b'{"a": [' + b"[]," * 2_000_000 + b"1]}").code == "too_large"


def test_too_many_orders():
    orders = "name,material,amount\n" + "A,Blue,1\n" * 21_000
    assert "limit of 20,000" in refusal(from_csv, orders=orders).message


def test_the_empty_rows_at_the_end_of_an_export_do_not_count():
    orders = "name,material,amount,due\r\nA,Blue,1,\r\n" + ",,,\r\n" * 1_048_574
    assert len(from_csv(orders=orders).orders) == 1


def test_too_many_cells():
    assert refusal(from_csv, orders=("1," * 999 + "1\n") * 501).code == "too_large"
