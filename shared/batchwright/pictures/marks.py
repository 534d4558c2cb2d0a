"""The small marks that a Gantt chart and its legend share."""

from __future__ import annotations

from batchwright.pictures.canvas import ALARM, FAINT, INK, Canvas


def mark_shipment(canvas: Canvas, x: float, y: float, late: bool, tip: str = "") -> None:
    canvas.add("path", tip, d=f"M{x - 4:.1f} {y:.1f}h8l-4 8z", fill=ALARM if late else INK)


def mark_disposal(canvas: Canvas, x: float, y: float, tip: str = "") -> None:
    cross = f"M{x - 4:.1f} {y:.1f}l8 8m0 -8l-8 8"
    canvas.add("path", tip, d=cross, stroke=ALARM, stroke_width=2, class_="disposal")


def mark_scrap(
    canvas: Canvas, x: float, y: float, width: float, height: float, whole: bool
) -> None:
    """One stroke for a poor yield, and a cross where nothing is left."""
    canvas.line(x, y + height, x + width, y, ALARM)
    if whole:
        canvas.line(x, y, x + width, y + height, ALARM)


def mark_delay(
    canvas: Canvas, left: float, right: float, y: float, arrives: bool, tip: str = ""
) -> None:
    """From the end of a batch to where its output reaches stock, or to the edge of the band."""
    head = "l-4 -2v4l4 -2" if arrives else ""
    path = f"M{left:.1f} {y:.1f}H{right:.1f}{head}"
    canvas.add("path", tip, d=path, stroke=FAINT, fill=FAINT, class_="delay")
