"""Figures and names as people read them."""

from __future__ import annotations

import re

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def figure(value: float | None, digits: int = 2) -> str:
    """A number with thousands marked and no idle zeros. A small value keeps three digits."""
    if value is None:
        return ""
    if 1e-9 < abs(value) < 1:
        return f"{value:.3g}"
    text = f"{value:,.{digits}f}"
    text = text.rstrip("0").rstrip(".") if digits else text
    return "0" if text == "-0" else text


def percent(ratio: float) -> str:
    """A ratio as a percentage. A gap that is still open never reads as 0."""
    if 1e-6 < ratio < 1e-5:
        return "under 0.001 %"
    return "over 1,000 %" if ratio > 10 else f"{figure(round(100 * ratio, 3))} %"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def printable(text: str) -> str:
    return NOT_IN_XML.sub("\ufffd", text)
