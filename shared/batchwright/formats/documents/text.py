"""Bytes to text, in whichever encoding an editor or a spreadsheet saved them."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable

from batchwright.formats.documents.source import refusal
from batchwright.problem.errors import Finding

# UTF-32 comes first because its mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
GZIP_MARK = b"\x1f\x8b"
WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
SYMBOLS = "€£¥°±×·µ§©®™‰–—…‘’‚“”„«»½¼¾\xa0"
SAVE_AS = 'Save it as UTF-8 (in Excel, "CSV UTF-8").'


def decode(data: bytes, name: str | None = None) -> tuple[str, tuple[Finding, ...]]:
    """The text, and a warning if its encoding had to be guessed."""
    if data.startswith(GZIP_MARK):
        raise refusal("unsupported_format", "this file is packed with gzip. Unpack it first.", name)
    encoding = marked_encoding(data)
    warnings: tuple[Finding, ...] = ()
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        place = f"{name}, line {line}" if name else f"line {line}"
        if encoding:
            message = f"the file begins as {encoding.upper()} but is not that here. {SAVE_AS}"
            raise refusal("encoding", message, place) from None
        text, warnings = in_code_page(data, place)
    # Old tools end a file with Ctrl-Z, or pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise refusal("encoding", "this is not a text file.", name)
    return text, warnings


def marked_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for zeros, others, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 4 > 4 * head[others::2].count(0):
            return encoding
    return None


def latin(word: str) -> bool:
    letters = re.sub(f"[{SYMBOLS}]|(?<=m)[²³]$", "", word)
    return (not letters or letters.isalpha()) and not re.search(r"[^\x00-\x7f]{5}", letters)


def cyrillic(word: str) -> bool:
    letters = re.sub(f"[{SYMBOLS}№]", "", word)
    cased = letters[1:].islower() or letters.isupper() or len(letters) < 2
    return cased and re.fullmatch("[\u0410-\u044f\u0401\u0451]*", letters) is not None


CODE_PAGES: dict[str, Callable[[str], bool]] = {
    "Windows-1252": latin,
    "Windows-1250": latin,
    "Windows-1251": cyrillic,
}


def in_code_page(data: bytes, place: str) -> tuple[str, tuple[Finding, ...]]:
    """Decode text in the first code page in which its words look like words, with a warning."""
    for page, plausible in CODE_PAGES.items():
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        words = [word for word in WORD.findall(text[:200_000]) if not word.isascii()]
        if all(map(plausible, words)):
            sample = f', which gives "{words[0][:40]}"' if words else ""
            message = f"the file is not UTF-8 and was read as {page}{sample}. Is that wrong? "
            return text, (Finding("", "encoding", message + SAVE_AS, place),)
    message = f"the file is not UTF-8, and its code page cannot be told. {SAVE_AS}"
    raise refusal("encoding", message, place)
