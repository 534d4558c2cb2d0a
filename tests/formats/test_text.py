import pytest

from batchwright.formats.documents.text import decode
from tests.formats.helpers import refusal

TEXT = "name,note\nCrème,Müller 20 °C\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_guess(encoding):
    assert decode(TEXT.encode(encoding)) == (TEXT, ())


@pytest.mark.parametrize(
    ("text", "page"), [(TEXT, "1252"), ("name\nŻółty płyn\n", "1250"), ("name\nРеактор\n", "1251")]
)
def test_a_code_page_is_read_with_a_warning_that_names_it(text, page):
    found, (warning,) = decode(text.encode(f"cp{page}"), "units.csv")
    assert found == text
    assert f"Windows-{page}" in warning.message
    assert warning.place == "units.csv, line 2"


def test_a_code_page_that_cannot_be_told_is_an_error():
    assert "UTF-8" in refusal(decode, "name\n反応器あいう\n".encode("cp932")).message


def test_a_binary_file_is_refused():
    assert "not a text file" in refusal(decode, b"\x7fELF\x02\x01\x00\x00\x00\x03abc").message
