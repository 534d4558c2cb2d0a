// What every row of a timeline shares: its label, its ground, and the axis above it.

import { h } from "../kit/dom.js";
import { theme } from "../kit/theme.js";
import { box, textWidth, upright } from "./marks.js";

export function axisRow(clock) {
  const height = clock.dated ? 36 : 22;
  return {
    label: "",
    note: clock.caption,
    height,
    bare: true,
    paint(pen, scale, flags) {
      const placed = placeFlags(pen, scale, flags);
      const write = (text, x, y, colour, covers = []) => {
        const half = textWidth(pen, text) / 2;
        const middle = Math.min(Math.max(x, half), scale.width - half);
        pen.fillStyle = colour;
        if (isClear(middle - half, 2 * half, covers)) pen.fillText(text, middle, y);
      };
      for (const { time, label, day } of scale.ticks) {
        write(label, scale.x(time), height - 10, theme().faint, placed);
        write(day, scale.x(time), 11, theme().ink);
        box(pen, theme().faint, Math.round(scale.x(time)), height - 3, 1, 3);
      }
      for (const { time, ink, text, left, width } of placed) {
        box(pen, theme()[ink], Math.floor(scale.x(time)), height - 3, 1, 3);
        box(pen, theme()[ink], left, height - 19, width, 16);
        write(text, left + width / 2, height - 10.5, theme().paper);
      }
    },
  };
}

function isClear(left, width, flags) {
  return flags.every((flag) => left + width + 2 <= flag.left || left >= flag.left + flag.width + 2);
}

/** A flag has a `time`, a `label` and an `ink`. One that would cover another keeps only its pole. */
function placeFlags(pen, scale, flags) {
  const placed = [];
  for (const { time, label, ink } of flags) {
    const [x, text] = [scale.x(time), label.length > 24 ? `${label.slice(0, 23)}…` : label];
    const width = textWidth(pen, text) + 10;
    const left = [x - width / 2, x - width + 1, x]
      .map((each) => Math.min(Math.max(each, 0), scale.width - width))
      .find((each) => isClear(each, width, placed));
    if (left !== undefined && x >= 0 && x <= scale.width)
      placed.push({ time, ink, text, left, width });
  }
  return placed;
}

export function headingRow(heading, tools) {
  return { heading, tools, height: 38 };
}

/** A row's element, and the canvas in it if it has one. */
export function mount(row, withTools = true) {
  const canvas = row.paint && h("canvas", { width: 0, height: 0 });
  const label = [h("b", null, row.label), h("small", null, row.note)];
  const element = canvas
    ? h("div.row", null, h("div.label", { title: row.label }, label), canvas)
    : h("div.heading", null, h("h3", null, row.heading), withTools && row.tools);
  element.style.height = `${row.height}px`;
  return { row, element, canvas };
}

/** `ground` has the time before which all is `frozen`, and the `flags` whose poles cross each row. */
export function paintRow(pen, row, scale, { frozen, flags }, pointed) {
  if (row.bare) return row.paint(pen, scale, flags);
  const { rule, shade, past, ink } = theme();
  const edge = Math.min(scale.x(frozen), scale.width + 1);
  for (const [start, end] of row.closed ?? []) {
    if (end < scale.from || start > scale.to) continue;
    const [left, right] = [start, end].map((time) => Math.round(scale.x(time)));
    box(pen, shade, left, 0, right - left, row.height);
  }
  if (edge > 0) box(pen, past, 0, 0, edge, row.height);
  for (const { time } of scale.ticks) box(pen, rule, Math.round(scale.x(time)), 0, 1, row.height);
  box(pen, rule, 0, row.height - 1, scale.width, 1);
  for (const flag of flags) upright(pen, theme()[flag.ink], [], scale.x(flag.time), row.height);
  row.paint(pen, scale, pointed);
  if (edge > 0) upright(pen, ink, [4, 3], edge, row.height);
}
