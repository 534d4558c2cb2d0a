// What every row of a timeline shares: its label, its ground, and the axis above it.

import { h } from "../kit/dom.js";
import { theme } from "../kit/theme.js";
import { box, dashed, textWidth } from "./marks.js";

export function axisRow(clock) {
  const height = clock.dated ? 36 : 22;
  return {
    label: "",
    note: clock.caption,
    height,
    bare: true,
    paint(pen, scale) {
      const write = (text, x, y, colour) => {
        const half = textWidth(pen, text) / 2;
        pen.fillStyle = colour;
        pen.fillText(text, Math.min(Math.max(x, half), scale.width - half), y);
      };
      for (const { time, label, day } of scale.ticks) {
        write(label, scale.x(time), height - 10, theme().faint);
        write(day, scale.x(time), 11, theme().ink);
        box(pen, theme().faint, Math.round(scale.x(time)), height - 3, 1, 3);
      }
    },
  };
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

export function paintRow(pen, row, scale, plant, selected) {
  if (row.bare) return row.paint(pen, scale);
  const { rule, shade, ink } = theme();
  const frozen = Math.min(scale.x(plant.frozen_until), scale.width + 1);
  if (frozen > 0) box(pen, shade, 0, 0, frozen, row.height);
  for (const { time } of scale.ticks) box(pen, rule, Math.round(scale.x(time)), 0, 1, row.height);
  box(pen, rule, 0, row.height - 1, scale.width, 1);
  row.paint(pen, scale, selected);
  if (frozen > 0)
    dashed(
      pen,
      ink,
      [4, 3],
      [
        [frozen, 0],
        [frozen, row.height],
      ],
    );
}
