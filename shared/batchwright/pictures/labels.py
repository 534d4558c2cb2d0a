"""Figures and names as people read them."""

from __future__ import annotations

import re
import unicodedata

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
STOPS = {
    "gap": "close enough to the bound",
    "time_limit": "stopped by the time limit",
    "stall": "stopped when it no longer improved",
    "user": "stopped on request",
}


def figure(value: float | None, digits: int = 2) -> str:
    """With thousands marked and no idle zeros; a small value keeps three digits."""
    if value is None:
        return ""
    if 1e-9 < abs(value) < 1:
        return f"{value:.3g}"
    text = f"{value:,.{digits}f}"
    text = text.rstrip("0").rstrip(".") if digits else text
    return "0" if text == "-0" else text


def percent(ratio: float) -> str:
    return "over 1,000 %" if ratio > 10 else f"{figure(round(100 * ratio, 3))} %"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def printable(text: str) -> str:
    return NOT_IN_XML.sub("\ufffd", text)


def text_width(text: str, size: float) -> float:
    """An estimate that errs on the wide side, since the viewer picks the font."""
    return size * sum(map(letter_width, text))


def letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw":
        return 1.0
    return 0.34 if letter in "iljtfr.,:-' " else 0.7 if letter.isupper() else 0.6


def shortened(text: str, room: float, size: float) -> str:
    """Cut in the middle, because names tend to differ at their ends."""
    if text_width(text, size) <= room:
        return text
    for keep in range(min(len(text), int(room / size * 3)) // 2, 0, -1):
        short = f"{text[:keep]}…{text[-keep:]}"
        if text_width(short, size) <= room:
            return short
    return ""
