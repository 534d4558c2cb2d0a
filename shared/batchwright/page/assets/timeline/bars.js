// The bars of a lane, with as much of their names and sizes as fits.

import { brief } from "../kit/figures.js";
import { theme } from "../kit/theme.js";
import { inkOn } from "./colours.js";
import {
  bar,
  box,
  changed,
  cleaning,
  delay,
  downtime,
  frame,
  outline,
  overrun,
  pause,
  pinned,
  qualityRun,
  ring,
  scrap,
  textWidth,
  waiting,
} from "./marks.js";

const RUN = { top: 1, height: 16 };
export const BAR = { top: 16, height: 31 };
export const OLD = { top: 52, height: 8 };
const FADED = 0.25;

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

/** The longest stretch of a batch with no pause or overrun in it, which is where its name goes. */
function longestWork({ start, done, pauses, overruns_from: overrun = done }) {
  if (pauses.length === 0) return [start, Math.min(done, overrun)];
  const edges = [start, ...pauses.flat(), Math.min(done, overrun)];
  const works = pauses.concat([0]).map((_, index) => edges.slice(2 * index, 2 * index + 2));
  return works.reduce((best, each) => (each[1] - each[0] > best[1] - best[0] ? each : best));
}

export function isPlain(batch) {
  return !(
    batch.pauses.length ||
    batch.origin ||
    batch.yield < 1 ||
    batch.overruns_from < batch.end
  );
}

/** Batches of one task, back to back. Where the name fits none of them, they share it. */
export function paintCampaign(pen, scale, batches, colour, fades) {
  const { task, product, start } = batches[0];
  const [left, length] = place(scale, start, batches.at(-1).done);
  const corner = (batch) => (batch.pinned ? 16 : 0);
  const [from, to] = longestWork(batches[0]);
  const each = fitting(pen, [task], (to - from) * scale.perTime - 1) || !isPlain(batches[0]);
  const shared = !each && length > 12 && fitting(pen, [task, product], length - corner(batches[0]));
  const [middle, ink] = [BAR.top + BAR.height / 2 + 1, inkOn(colour)];
  const inkOf = (faded) => (faded ? theme().ink : ink);
  for (const batch of batches) {
    if (!inView(scale, batch)) continue;
    pen.globalAlpha = fades(batch) || batch.skipped ? FADED : 1;
    paintBatch(pen, scale, batch, colour);
    const [x, width] = place(scale, ...longestWork(batch));
    if (width < 10) continue;
    const name = each && fitting(pen, [task, product], width - corner(batch));
    const size = fitting(pen, [brief(batch.size)], width);
    pen.fillStyle = inkOf(fades(batch));
    if (name) pen.fillText(name, x + width / 2, middle - 6.5);
    if (size) pen.fillText(size, x + width / 2, middle + (name || shared ? 6.5 : 0));
  }
  if (shared) {
    // Its plate hides the gaps between bars, but would show on faded ones.
    const [faded, plain] = [batches.every(fades), !batches.some(fades)];
    pen.globalAlpha = faded ? FADED : 1;
    const plate = plain && batches.length > 1 ? colour : "transparent";
    paintOnPlate(pen, shared, left + length / 2, middle - 7, inkOf(!plain), plate);
  }
  pen.globalAlpha = 1;
}

function paintBatch(pen, scale, batch, colour) {
  const over = (start, end) => {
    const [x, width] = place(scale, start, end);
    return [x, BAR.top, width, BAR.height];
  };
  const [x, , width] = over(batch.start, batch.done);
  bar(pen, colour, x, BAR.top, width, BAR.height);
  for (const each of batch.pauses) pause(pen, colour, ...over(...each));
  if (batch.done < batch.end) waiting(pen, ...over(batch.done, batch.end), colour);
  if (batch.overruns_from < batch.end) overrun(pen, ...over(batch.overruns_from, batch.end));
  if (batch.yield < 1) scrap(pen, x, BAR.top, width, BAR.height, batch.yield === 0);
  if (batch.change) changed(pen, x, BAR.top + BAR.height, width);
  if (batch.pinned)
    pinned(pen, Math.max(x, 0), BAR.top, width + Math.min(x, 0), BAR.height, inkOn(colour));
}

/** The way of a batch's delayed outputs, which may end long after the batch is out of view. */
export function paintDelays(pen, scale, batch, faded) {
  pen.globalAlpha = faded ? FADED : 1;
  for (const [, at] of batch.arrivals) {
    const from = Math.min(batch.end, at);
    if (inView(scale, { start: from, end: at }))
      delay(pen, scale.x(from), BAR.top + BAR.height + 1, (at - from) * scale.perTime);
  }
  pen.globalAlpha = 1;
}

/** A batch of the old plan, where it was before a replan. */
export function paintOld(pen, scale, old, colour, faded) {
  const [x, width] = place(scale, old.start, old.end);
  pen.globalAlpha = faded ? FADED : 1;
  bar(pen, colour ?? theme().level, x, OLD.top, width, OLD.height);
  if (!old.change.was) box(pen, theme().ink, x, OLD.top + OLD.height / 2 - 1, width, 2);
  pen.globalAlpha = 1;
}

/** The place that a batch has left, or is being dragged to. */
export function paintPlace(pen, scale, { start, end }, edge, colour) {
  const [x, width] = place(scale, start, end);
  if (colour) bar(pen, colour, x, BAR.top, width, BAR.height);
  outline(pen, edge, x, BAR.top, width, BAR.height);
}

/** A cleaning, or downtime. */
export function paintStop(pen, scale, item) {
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

/** An edge, by which even a thin or pale bar stands out as lit. */
export function paintLit(pen, scale, batch) {
  const [x, width] = place(scale, batch.start, batch.end);
  frame(pen, theme().ink, 1, x - 1, BAR.top - 1, width + 2, BAR.height + 2);
}

export function paintRing(pen, scale, item, colour, line = 3) {
  const [x, width] = place(scale, item.start, item.end);
  const { top, height } = item.kind === "old" ? OLD : BAR;
  const above = item.kind === "run" ? BAR.top - RUN.top : 0;
  ring(pen, colour, line, x, top - above, width, height + above);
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
