// Stock, tanks and resources, as rows of the timeline.

import { brief, figure, greatest, measured } from "../kit/figures.js";
import { theme } from "../kit/theme.js";
import { dashed, shipment } from "./marks.js";

const HEIGHT = 46;
const [TOP, FLOOR] = [10, HEIGHT - 3];

export function stockRow(stock, clock, colours) {
  const { name, values, peak, room, minimum, shipments, uom } = stock;
  const limit = room === null ? "none" : figure(room) + (stock.tank_capacity ? " with tanks" : "");
  const leaving = Map.groupBy(shipments, ({ at }) => Math.round(at / clock.step));
  const row = strip(name, clock, values, peak, [[0, room]], () => colours.ofMaterial(name));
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
        ...(leaving.get(point) ?? [])
          .slice(0, 8)
          .map(({ order, amount, late }) => [
            late ? "Ships late" : "Ships",
            `${measured(amount, uom)} for ${order}`,
          ]),
      ],
    ],
    paint(pen, scale, selected) {
      row.paint(pen, scale, selected);
      const y = row.y(minimum);
      if (minimum > 0)
        dashed(
          pen,
          theme().ink,
          [1, 3],
          [
            [0, y],
            [scale.width, y],
          ],
        );
      for (const { at, late } of shipments) shipment(pen, scale.x(at), 1, late);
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

export function loadRow({ name, values, peak, capacity }, clock) {
  const limitAt = (time) => capacity.findLast(([from]) => from < time + clock.step / 2)[1];
  return {
    ...strip(name, clock, values, peak, capacity, () => undefined),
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

/** Levels that hold from each point to the next, under `limits`: pairs of a time and a capacity. */
function strip(label, clock, values, peak, limits, colourAt) {
  const most = greatest(limits.map(([, limit]) => limit ?? 0));
  // A capacity far above the peak is left out, or the level would be a flat line.
  const top = Math.max(peak, most <= 5 * peak || !peak ? most : 0) || 1;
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
    paint(pen, scale, selected) {
      const x = (point) => scale.x(point * clock.step);
      paintLevels(pen, values, pointOf(scale.from), pointOf(scale.to), x, y, colourAt);
      limits.forEach(([from, limit], index) => {
        if (limit === null || limit > top * 1.001) return;
        const ends = [
          Math.max(from, scale.from),
          Math.min(limits[index + 1]?.[0] ?? Infinity, scale.to),
        ];
        if (ends[0] < ends[1])
          dashed(
            pen,
            theme().alarm,
            [5, 3],
            ends.map((end) => [scale.x(end), y(limit)]),
          );
      });
      if (selected?.values !== values) return;
      pen.fillStyle = theme().accent;
      pen.beginPath();
      pen.arc(x(selected.point), y(values[selected.point]), 4, 0, 2 * Math.PI);
      pen.fill();
    },
  };
}

// Boxes, not a path: a jagged outline of a thousand steps is many times slower to fill.
function paintLevels(pen, values, first, last, x, y, colourAt) {
  const { level } = theme();
  for (let point = first, next = first; point <= last; point = next) {
    const colour = colourAt(point);
    while (++next <= last && values[next] === values[point] && colourAt(next) === colour);
    const left = Math.round(x(point));
    const height = Math.max(Math.round(FLOOR - y(values[point])), 1);
    pen.fillStyle = colour ?? level;
    if (values[point] > 1e-6)
      pen.fillRect(left, FLOOR - height, Math.max(Math.round(x(next)) - left, 1), height);
  }
}
