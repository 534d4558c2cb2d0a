"""Fitting a label into the room that it has."""

from __future__ import annotations

import unicodedata


def text_width(text: str, size: float) -> float:
    """An estimate that errs on the wide side, since the viewer picks the font."""
    return size * sum(map(letter_width, text))


def letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw":
        return 1.0
    return 0.34 if letter in "iljtfr.,:-' " else 0.7 if letter.isupper() else 0.6


def shortened(text: str, room: float, size: float) -> str:
    """The text cut to fit, in the middle, because names tend to differ at their ends."""
    if text_width(text, size) <= room:
        return text
    for keep in range(min(len(text), int(room / size * 3)) // 2, 0, -1):
        short = f"{text[:keep]}…{text[-keep:]}"
        if text_width(short, size) <= room:
            return short
    return ""
