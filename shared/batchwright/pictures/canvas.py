"""SVG elements, with every text escaped."""

from __future__ import annotations

import colorsys
from html import escape

from batchwright.result.wording import printable

FONT = "Helvetica, Arial, sans-serif"
INK, FAINT, RULE, ALARM = "#1f2933", "#616e7c", "#e4e7eb", "#c62828"
QUALITY, CAUTION, CLOSED = "#b45309", "#8a5300", "#edeff2"
PALETTE = (
    *("#8ecae6", "#ffc971", "#a3d9a5", "#f4a6b7", "#c5b3e6", "#f7e27b"),
    *("#7fd6cc", "#f6a983", "#b4c6fc", "#d3e37f", "#e5b4e0", "#d8c3a5"),
)

Value = float | str | None


def colour(index: int) -> str:
    if index < len(PALETTE):
        return PALETTE[index]
    parts = colorsys.hls_to_rgb(index * 0.381966 % 1, (0.66, 0.84, 0.75)[index % 3], 0.55)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)


def lightness(fill: str) -> float:
    """The lightness of a colour given as #rrggbb: from 0 for black to 1 for white."""
    red, green, blue = (float((part / 255) ** 2.2) for part in bytes.fromhex(fill[1:]))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def ink_on(fill: str) -> str:
    return INK if lightness(fill) > 0.2 else "#fff"


def edge_of(fill: str) -> str | None:
    """The colour of a fill's outline, if it needs one.

    White and pale grey get an outline, or they would be taken for paper or closed time.
    """
    parts = bytes.fromhex(fill[1:])
    is_grey = max(parts) - min(parts) < 26
    return FAINT if lightness(fill) > (0.55 if is_grey else 0.85) else None


def element(tag: str, inner: str = "", **attributes: Value) -> str:
    listed = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{attribute(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{listed}>{inner}</{tag}>" if inner else f"<{tag}{listed}/>"


def attribute(value: float | str) -> str:
    return escape(printable(value)) if isinstance(value, str) else f"{round(value, 2):.8g}"


class Canvas:
    """An SVG picture that is being drawn, element by element."""

    def __init__(self) -> None:
        self.parts: list[str] = []

    def add(self, tag: str, tip: str = "", **attributes: Value) -> None:
        self.parts.append(element(tag, tip and element("title", attribute(tip)), **attributes))

    def box(
        self, x: float, y: float, width: float, height: float, tip: str = "", **style: Value
    ) -> None:
        self.add("rect", tip, x=x, y=y, width=width, height=height, **style)

    def line(self, x1: float, y1: float, x2: float, y2: float, stroke: str, dash: str = "") -> None:
        self.add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, stroke_dasharray=dash or None)

    def text(self, x: float, y: float, text: str, size: float = 11, **style: Value) -> None:
        if text:
            self.parts.append(element("text", attribute(text), x=x, y=y, font_size=size, **style))

    def svg(self, width: float, height: float, title: str, definitions: str = "") -> str:
        head = [
            element("title", attribute(title)),
            element("defs", definitions),
            element("rect", width=width, height=height, fill="#fff"),
        ]
        return element(
            "svg",
            "\n".join([*head, *self.parts]),
            xmlns="http://www.w3.org/2000/svg",
            width=width,
            height=height,
            viewBox=f"0 0 {attribute(width)} {attribute(height)}",
            role="img",
            font_family=FONT,
            fill=INK,
        )
