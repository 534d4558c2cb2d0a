// The bars of a lane, with as much of their names and sizes as fits.

import { brief } from "../kit/figures.js";
import { theme } from "../kit/theme.js";
import { ON_COLOUR } from "./colours.js";
import {
  box,
  cleaning,
  downtime,
  pinned,
  qualityRun,
  selection,
  textWidth,
  waiting,
} from "./marks.js";

const RUN = { top: 2, height: 16 };
export const BAR = { top: 17, height: 31 };

export function inView(scale, item) {
  return item.end >= scale.from && item.start <= scale.to;
}

/** The part of a bar that is in view, with a gap after it where there is room for one. */
function place(scale, start, end) {
  const left = Math.round(Math.max(scale.x(start), -4));
  const right = Math.round(Math.min(scale.x(end), scale.width + 4));
  const gap = (end - start) * scale.perTime >= 5 ? 1 : 0;
  return [left, Math.max(right - left - gap, 1)];
}

/** Batches of one task, back to back. Where the name fits none of them, they share it. */
export function paintCampaign(pen, scale, batches, colour, fades) {
  const { task, product, start, done } = batches[0];
  const [left, length] = place(scale, start, batches.at(-1).done);
  const corner = (batch) => (batch.pinned ? 16 : 0);
  const each = fitting(pen, [task], (done - start) * scale.perTime - 1);
  const shared = !each && length > 12 && fitting(pen, [task, product], length - corner(batches[0]));
  const middle = BAR.top + BAR.height / 2 + 1;
  for (const batch of batches) {
    if (!inView(scale, batch)) continue;
    pen.globalAlpha = fades(batch) ? 0.2 : 1;
    const [x, width] = paintBatch(pen, scale, batch, colour);
    if (width < 10) continue;
    const name = each && fitting(pen, [task, product], width - corner(batch));
    const size = fitting(pen, [brief(batch.size)], width);
    pen.fillStyle = ON_COLOUR;
    if (name) pen.fillText(name, x + width / 2, middle - 6.5);
    if (size) pen.fillText(size, x + width / 2, middle + (name || shared ? 6.5 : 0));
  }
  if (shared) {
    // Its plate hides the gaps between bars, but would show on faded ones.
    const faded = batches.every(fades);
    pen.globalAlpha = faded ? 0.2 : 1;
    paintOnPlate(
      pen,
      shared,
      left + length / 2,
      middle - 7,
      ON_COLOUR,
      faded ? "transparent" : colour,
    );
  }
  pen.globalAlpha = 1;
}

function paintBatch(pen, scale, batch, colour) {
  const [x, width] = place(scale, batch.start, batch.done);
  box(pen, colour, x, BAR.top, width, BAR.height);
  if (batch.done < batch.end) {
    const [from, length] = place(scale, batch.done, batch.end);
    waiting(pen, from, BAR.top, length, BAR.height, colour);
  }
  if (batch.pinned) pinned(pen, Math.max(x, 0), BAR.top, width + Math.min(x, 0), BAR.height);
  return [x, width];
}

/** A cleaning, or downtime. */
export function paintPause(pen, scale, item) {
  const [x, width] = place(scale, item.start, item.end);
  const { ink, paper } = theme();
  if (item.start === item.end) return box(pen, ink, x - 1, BAR.top - 3, 2, BAR.height + 6);
  const isDown = item.kind === "downtime";
  (isDown ? downtime : cleaning)(pen, x, BAR.top, width, BAR.height);
  const names = isDown ? ["Down"] : [item.cleaning ?? "Cleaning", "Cleaning"];
  const name = width > 50 && fitting(pen, names, width - 16);
  if (name) paintOnPlate(pen, name, x + width / 2, BAR.top + BAR.height / 2, ink, paper);
}

function paintOnPlate(pen, text, x, y, ink, plate) {
  const width = textWidth(pen, text) + 3;
  box(pen, plate, x - width / 2, y - 6.5, width, 13);
  pen.fillStyle = ink;
  pen.fillText(text, x, y + 0.5);
}

export function paintSelection(pen, scale, item) {
  const [x, width] = place(scale, item.start, item.end);
  const top = item.kind === "run" ? RUN.top : BAR.top;
  selection(pen, x, top, width, BAR.top + BAR.height - top);
}

export function paintRun(pen, scale, run) {
  const [x, width] = place(scale, run.start, run.end);
  if ((run.end - run.start) * scale.perTime < 12)
    return box(pen, theme().quality, x, BAR.top - 5, width, 4);
  qualityRun(pen, x, RUN.top, width, RUN.height);
  const label = fitting(pen, [`Quality run ×${run.batches}`, `Q ×${run.batches}`, "Q"], width);
  pen.fillStyle = "#fff";
  if (label) pen.fillText(label, x + width / 2, RUN.top + 7);
}

function fitting(pen, texts, width) {
  return texts.find((text) => textWidth(pen, text) <= width - 3);
}
