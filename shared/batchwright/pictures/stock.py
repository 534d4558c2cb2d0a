"""The stock of each material, under the lanes of a Gantt chart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from batchwright.pictures.axis import Axis, when
from batchwright.pictures.canvas import ALARM, CAUTION, FAINT, RULE, Canvas
from batchwright.pictures.labels import shortened
from batchwright.pictures.marks import mark_disposal, mark_shipment
from batchwright.plant.model import Material, Order, Plant
from batchwright.problem.model import JSON
from batchwright.result.wording import counted, figure

ROW, PLOT = 36, 26
MOST_ROWS = 60
LINE, AREA = "#33658a", "#d6e6f2"
SAFETY_DASH = "8 2 2 2"


class StockPanel:
    """A row for each material that is ever in stock, with its limits, shipments and waste."""

    def __init__(self, plant: Plant, result: JSON) -> None:
        self.levels: dict[str, list[float]] = result.get("stock") or {}
        self.uoms: dict[str, str] = result.get("uom") or {}
        self.in_tanks = plant.tank_room
        self.shipments: dict[str, list[tuple[Order, JSON]]] = defaultdict(list)
        for shipment in result.get("shipments") or ():
            order = plant.orders[shipment["order"]]
            self.shipments[order.material].append((order, shipment))
        self.disposals: dict[str, list[JSON]] = defaultdict(list)
        for disposal in result.get("disposals") or ():
            self.disposals[disposal["material"]].append(disposal)
        marked = {*self.shipments, *self.disposals}
        # A feed that is bought as it is needed would be a flat line at zero.
        self.stocked = [
            material
            for material in plant.materials.values()
            if (levels := self.levels.get(material.name))
            and (max(levels) > 1e-6 or material.safety_stock or material.name in marked)
        ]
        self.drawn: set[str] = set()

    @property
    def names(self) -> list[str]:
        return [self.label(material) for material in self.stocked[:MOST_ROWS]]

    def label(self, material: Material) -> str:
        uom = self.uoms.get(material.name)
        return f"{material.name} ({uom})" if uom else material.name

    def draw(self, canvas: Canvas, axis: Axis, top: float) -> float:
        if not self.stocked:
            return top
        canvas.text(16, top + 8, "Stock", 13, font_weight="bold")
        top += 12 + axis.height()
        bottom = top + ROW * len(self.names)
        axis.draw(canvas, top, bottom)
        for index, material in enumerate(self.stocked[:MOST_ROWS], 1):
            self.draw_row(canvas, axis, top + ROW * index, material)
        if rest := len(self.stocked[MOST_ROWS:]):
            canvas.text(axis.left, bottom + 16, f"and {counted(rest, 'more material')}", fill=FAINT)
        return bottom + (20 if rest else 0)

    def draw_row(self, canvas: Canvas, axis: Axis, floor: float, material: Material) -> None:
        levels = self.levels[material.name]
        capacity = material.capacity + self.in_tanks[material.name]
        peak = max(levels)
        # A limit far above the stock would flatten it.
        limit = capacity if capacity and capacity <= 2 * peak else None
        scale = PLOT / max(peak, limit or 0, material.safety_stock, 1e-6)
        name = shortened(self.label(material), axis.left - 20, 11)
        canvas.text(axis.left - 10, floor - 8, name, text_anchor="end")
        canvas.line(axis.left, floor, axis.right, floor, RULE)
        tip = f"{material.name}: at most {figure(peak)}, {figure(levels[-1])} at the end"
        outline = steps(axis, levels, floor, scale)
        canvas.add("path", tip, d=outline, fill=AREA, stroke=LINE, class_="stock")
        canvas.text(axis.right + 10, floor - 15, f"peak {figure(peak, 1)}", 9, fill=FAINT)
        canvas.text(axis.right + 10, floor - 4, f"end {figure(levels[-1], 1)}", 9, fill=FAINT)
        if limit:
            y = floor - limit * scale
            canvas.line(axis.left, y, axis.right, y, ALARM, "2 3")
            self.drawn.add("capacity")
        if material.safety_stock:
            y = floor - material.safety_stock * scale
            canvas.line(axis.left, y, axis.right, y, CAUTION, SAFETY_DASH)
            self.drawn.add("safety stock")
        for row in self.disposals.get(material.name, ()):
            tip = f"{figure(row['amount'])} thrown away at {when(axis.time, row['at'])}"
            mark_disposal(canvas, axis.x(row["at"]), floor - 14, tip)
            self.drawn.add("thrown away")
        for order, shipment in self.shipments.get(material.name, ()):
            late = shipment["at"] > axis.time.at(order.due) + 1e-9
            kind = "late shipment" if late else "shipment"
            tip = f"{order.name}: {figure(shipment['amount'])} at {when(axis.time, shipment['at'])}"
            mark_shipment(canvas, axis.x(shipment["at"]), floor - PLOT - 5, late, tip)
            self.drawn.add(kind)


def steps(axis: Axis, levels: Sequence[float], floor: float, scale: float) -> str:
    """Stock levels as the path of a step line.

    A level holds from its point to the next; the last gets a stub, so that it shows.
    """
    path, before = [f"M{axis.left:.1f} {floor:.1f}"], floor
    for point, level in enumerate(levels):
        y = round(floor - level * scale, 1)
        if y != before:
            path.append(f"H{axis.x(axis.time.at(point)):.1f}V{y:g}")
            before = y
    return "".join(path) + f"H{axis.right + 5:.1f}V{floor:.1f}"
