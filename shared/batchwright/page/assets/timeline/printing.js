// On paper there is no zoom, so a long horizon wraps like lines of text.

import { h } from "../kit/dom.js";
import { penOf } from "./marks.js";
import { axisRow, mount, paintRow } from "./rows.js";
import { scaleOf } from "./span.js";

const WIDTH = 880;
const DENSITY = 2.5;
const SHORT_BAR = 14; // room for the size of a short batch
const MOST_LANES = 80; // in all bands together

export function printed(plan, rows) {
  const { horizon, step } = plan.clock;
  const lanes = rows.filter((row) => row.items);
  const lengths = plan.batches.map(({ start, end }) => end - start).sort((a, b) => a - b);
  const wanted =
    (SHORT_BAR * horizon) / (lengths[Math.floor(lengths.length / 5)] ?? Infinity) / WIDTH;
  const count = Math.min(Math.ceil(wanted), Math.floor(MOST_LANES / lanes.length));
  if (count <= 1) return band(plan, rows, 0, horizon);
  const length = Math.ceil(horizon / step / count) * step;
  const starts = Array.from(
    { length: Math.ceil(horizon / length - 1e-9) },
    (_, index) => index * length,
  );
  const levels = rows.filter((row) => !row.items);
  return [
    starts.map((from) => band(plan, lanes, from, from + length)),
    levels.length > 0 && band(plan, levels, 0, horizon),
  ];
}

function band({ clock, plant }, rows, from, to) {
  const ground = { frozen: plant.frozen_until, flags: [] };
  const scale = scaleOf(clock, from, to, WIDTH);
  const elements = [axisRow(clock), ...rows].map((row) => {
    const { element, canvas } = mount(row, false);
    if (canvas) paintRow(penOf(canvas, WIDTH, row.height, DENSITY), row, scale, ground);
    return element;
  });
  return h("div.timeline", null, elements);
}
