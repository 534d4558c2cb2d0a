// Stock, tanks and resources, as rows of the timeline.

import { brief, figure, greatest, measured } from "../kit/figures.js";
import { theme } from "../kit/theme.js";
import { needsEdge } from "./colours.js";
import { box, disposal, level, shipment } from "./marks.js";

const HEIGHT = 46;
const [TOP, FLOOR] = [10, HEIGHT - 3];

export function stockRow(stock, clock, colours, selection) {
  const { name, values, peak, room, minimum, shipments, disposals, uom } = stock;
  const { safety_stock: safety, shelf_life: life } = stock;
  const limit = room === null ? "none" : figure(room) + (stock.tank_capacity ? " with tanks" : "");
  const byPoint = (rows) => Map.groupBy(rows, ({ at }) => Math.round(at / clock.step));
  const [leaving, wasted] = [byPoint(shipments), byPoint(disposals)];
  const row = strip(name, clock, values, peak, [[0, room]], () => colours.ofMaterial(name), safety);
  const lacking = (point) => safety - values[point] > 1e-6 && safety - values[point];
  return {
    ...row,
    note: uom ? `${row.note} ${uom}` : row.note,
    describe: ({ point, start }) => [
      name,
      [
        ["At", clock.at(start)],
        ["Stock", measured(values[point], uom)],
        ["Capacity", limit],
        ["Minimum", minimum > 0 && figure(minimum)],
        [
          "Safety stock",
          safety > 0 &&
            figure(safety) + (lacking(point) ? `, ${figure(lacking(point))} lacking` : ""),
        ],
        ["Shelf life", life !== null && clock.lasting(life)],
        ...(wasted.get(point) ?? []).map(({ amount }) => ["Thrown away", measured(amount, uom)]),
        ...(leaving.get(point) ?? [])
          .slice(0, 8)
          .map(({ order, amount, late }) => [
            late ? "Ships late" : "Ships",
            `${measured(amount, uom)} for ${order}`,
          ]),
        ...Object.entries(stock.labels ?? {}),
      ],
    ],
    paint(pen, scale, pointed) {
      row.paint(pen, scale, pointed);
      if (minimum > 0) level(pen, theme().ink, [1, 3], 0, scale.width, row.y(minimum));
      if (safety > 0) level(pen, theme().caution, [8, 2, 2, 2], 0, scale.width, row.y(safety));
      for (const { at, late, order } of shipments) {
        pen.globalAlpha = selection.isMade && !selection.litOrders.has(order) ? 0.2 : 1;
        shipment(pen, scale.x(at), 1, late);
      }
      pen.globalAlpha = 1;
      for (const { at } of disposals) disposal(pen, scale.x(at), TOP + 2);
    },
  };
}

export function tankRow({ name, values, contents, peak, capacity }, clock, colours) {
  return {
    ...strip(name, clock, values, peak, [[0, capacity]], (point) =>
      colours.ofMaterial(contents[point]),
    ),
    describe: ({ point, start }) => [
      name,
      [
        ["At", clock.at(start)],
        ["Holds", contents[point] ? `${figure(values[point])} of ${contents[point]}` : "nothing"],
        ["Capacity", figure(capacity)],
      ],
    ],
  };
}

export function loadRow({ name, values, peak, capacity, closed }, clock) {
  // The grey ground says that there is nobody, so no line need run along the floor.
  const limits = capacity.map(([from, limit]) => [from, closed.length && !limit ? null : limit]);
  const limitAt = (time) => capacity.findLast(([from]) => from < time + clock.step / 2)[1];
  return {
    ...strip(name, clock, values, peak, limits, () => undefined),
    closed,
    describe: ({ point, start }) => [
      name,
      [
        ["When", clock.between(start, start + clock.step)],
        ["Load", figure(values[point])],
        ["Capacity", limitAt(start) === null ? "none" : figure(limitAt(start))],
      ],
    ],
  };
}

/**
 * Levels that hold from each point to the next, under `limits`: pairs of a time and a capacity.
 * The scale reaches at least the level that is `wanted`.
 */
function strip(label, clock, values, peak, limits, colourAt, wanted = 0) {
  const most = greatest(limits.map(([, limit]) => limit ?? 0));
  // A capacity far above the peak is left out, or the level would be a flat line.
  const top = Math.max(peak, wanted, most <= 5 * peak || !peak ? most : 0) || 1;
  const y = (level) => FLOOR - ((FLOOR - TOP) * level) / top;
  const pointOf = (time) =>
    Math.min(Math.max(Math.floor(time / clock.step + 1e-9), 0), values.length - 1);
  const itemAt = (time) => {
    const point = pointOf(time);
    return {
      kind: "point",
      values,
      point,
      start: point * clock.step,
      end: (point + 1) * clock.step,
    };
  };
  return {
    label,
    note: `peak ${brief(peak)}${most ? ` of ${brief(most)}` : ""}`,
    height: HEIGHT,
    y,
    itemAt,
    find: (scale, x) => itemAt(scale.time(x)),
    paint(pen, scale, pointed) {
      const x = (point) => scale.x(point * clock.step);
      paintLevels(pen, values, pointOf(scale.from), pointOf(scale.to), x, y, colourAt);
      limits.forEach(([from, limit], index) => {
        if (limit === null || limit > top * 1.001) return;
        const left = scale.x(Math.max(from, scale.from));
        const right = scale.x(Math.min(limits[index + 1]?.[0] ?? Infinity, scale.to));
        if (left < right) level(pen, theme().alarm, [5, 3], left, right, y(limit));
      });
      if (pointed?.values !== values) return;
      pen.fillStyle = theme().accent;
      pen.beginPath();
      pen.arc(x(pointed.point), y(values[pointed.point]), 4, 0, 2 * Math.PI);
      pen.fill();
    },
  };
}

// Boxes, not a path: a jagged outline of a thousand steps is many times slower to fill.
function paintLevels(pen, values, first, last, x, y, colourAt) {
  for (let point = first, next = first; point <= last; point = next) {
    const colour = colourAt(point);
    while (++next <= last && values[next] === values[point] && colourAt(next) === colour);
    const left = Math.round(x(point));
    const height = Math.max(Math.round(FLOOR - y(values[point])), 1);
    const width = Math.max(Math.round(x(next)) - left, 1);
    if (values[point] > 1e-6)
      box(
        pen,
        colour && !needsEdge(colour) ? colour : theme().level,
        left,
        FLOOR - height,
        width,
        height,
      );
  }
}
