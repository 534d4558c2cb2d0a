// One lane of the Gantt chart, as a row of the timeline.

import { brief } from "../kit/figures.js";
import { theme } from "../kit/theme.js";
import { ON_COLOUR } from "./colours.js";
import { detailsOf } from "./details.js";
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

const HEIGHT = 52;
const RUN = { top: 2, height: 16 };
const BAR = { top: 17, height: 31 };
const REACH = 3; // pixels around a thin bar that still point at it

/** `fades` says which batches step back. */
export function laneRow(lane, clock, colours, fades = (batch) => colours.fades(batch)) {
  return {
    label: lane.name,
    height: HEIGHT,
    items: lane.items,
    describe: (item) => detailsOf(item, clock),
    find(scale, x, y) {
      const at = (items, reach) =>
        items.find((item) => scale.x(item.start) - reach <= x && x < scale.x(item.end) + reach);
      const instant = at(
        lane.items.filter((item) => item.start === item.end),
        REACH,
      );
      return (
        (y < BAR.top && at(lane.runs, 0)) || instant || at(lane.items, 0) || at(lane.items, REACH)
      );
    },
    paint(pen, scale, selected) {
      const inView = (item) => item.end >= scale.from && item.start <= scale.to;
      for (const item of lane.items.filter(inView)) {
        const [x, width] = place(scale, item.start, item.end);
        if (item.kind === "batch") paintBatch(pen, scale, item, colours.of(item), fades(item));
        else if (item.kind === "downtime") downtime(pen, x, BAR.top, width, BAR.height);
        else if (item.end > item.start) cleaning(pen, x, BAR.top, width, BAR.height);
        else box(pen, theme().ink, x - 1, BAR.top - 3, 2, BAR.height + 6);
        if (item.kind !== "batch" && width > 50) paintName(pen, item, x, width);
      }
      for (const run of lane.runs.filter(inView)) paintRun(pen, scale, run);
      if (selected?.lane === lane) {
        const [x, width] = place(scale, selected.start, selected.end);
        const top = selected.kind === "run" ? RUN.top : BAR.top;
        selection(pen, x, top, width, BAR.top + BAR.height - top);
      }
    },
  };
}

/** The part of a bar that is in view, with a gap after it where there is room for one. */
function place(scale, start, end) {
  const left = Math.round(Math.max(scale.x(start), -4));
  const right = Math.round(Math.min(scale.x(end), scale.width + 4));
  const gap = (end - start) * scale.perTime >= 5 ? 1 : 0;
  return [left, Math.max(right - left - gap, 1)];
}

function paintBatch(pen, scale, batch, colour, faded) {
  const [x, width] = place(scale, batch.start, batch.done);
  pen.globalAlpha = faded ? 0.2 : 1;
  box(pen, colour, x, BAR.top, width, BAR.height);
  if (batch.done < batch.end) {
    const [from, length] = place(scale, batch.done, batch.end);
    waiting(pen, from, BAR.top, length, BAR.height, colour);
  }
  if (batch.pinned) pinned(pen, Math.max(x, 0), BAR.top, width + Math.min(x, 0), BAR.height);
  if (width > 12) {
    const name = fitting(pen, [batch.task, batch.product], width);
    const lines = [name, fitting(pen, [brief(batch.size)], width)].filter(Boolean);
    pen.fillStyle = ON_COLOUR;
    lines.forEach((line, index) => {
      const y = BAR.top + BAR.height / 2 + 1 + 13 * index - 6.5 * (lines.length - 1);
      pen.fillText(line, x + width / 2, y);
    });
  }
  pen.globalAlpha = 1;
}

/** On a plate, to be legible over hatching. */
function paintName(pen, item, x, width) {
  const names = item.kind === "downtime" ? ["Down"] : [item.cleaning ?? "Cleaning", "Cleaning"];
  const name = fitting(pen, names, width - 16);
  if (!name) return;
  const [plate, y] = [textWidth(pen, name) + 6, BAR.top + BAR.height / 2];
  box(pen, theme().paper, x + (width - plate) / 2, y - 7, plate, 14);
  pen.fillStyle = theme().ink;
  pen.fillText(name, x + width / 2, y + 0.5);
}

function paintRun(pen, scale, run) {
  const [x, width] = place(scale, run.start, run.end);
  if ((run.end - run.start) * scale.perTime < 12)
    return box(pen, theme().quality, x, BAR.top - 5, width, 4);
  qualityRun(pen, x, RUN.top, width, RUN.height);
  const label = fitting(pen, [`Quality run ×${run.batches}`, `Q ×${run.batches}`, "Q"], width);
  pen.fillStyle = theme().paper;
  if (label) pen.fillText(label, x + width / 2, RUN.top + 7);
}

function fitting(pen, texts, width) {
  return texts.find((text) => textWidth(pen, text) <= width - 3);
}
