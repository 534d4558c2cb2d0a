// The shapes of the chart and of its legend. Each kind has its own, so none relies on colour.

import { theme } from "../kit/theme.js";
import { needsEdge } from "./colours.js";

const patterns = new Map();
const widths = new Map();

/** Sizes a canvas for the screen's density and gives its pen, in CSS pixels. */
export function penOf(canvas, width, height, density = devicePixelRatio) {
  const [across, down] = [Math.round(width * density), Math.round(height * density)];
  if (canvas.width !== across || canvas.height !== down)
    [canvas.width, canvas.height] = [across, down];
  const pen = canvas.getContext("2d");
  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.clearRect(0, 0, width, height);
  return Object.assign(pen, {
    font: `11px ${theme().font}`,
    textAlign: "center",
    textBaseline: "middle",
  });
}

export function textWidth(pen, text) {
  if (!widths.has(text)) widths.set(text, pen.measureText(text).width);
  return widths.get(text);
}

export function box(pen, colour, x, y, width, height) {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}

export function frame(pen, colour, line, x, y, width, height) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: line });
  pen.strokeRect(x + line / 2, y + line / 2, width - line, height - line);
}

function polygon(pen, colour, ...corners) {
  pen.fillStyle = colour;
  pen.beginPath();
  for (const [x, y] of corners) pen.lineTo(x, y);
  pen.fill();
}

function hatching(pen, colour, crossed) {
  const key = `${colour} ${crossed}`;
  if (!patterns.has(key)) {
    const tile = new OffscreenCanvas(6, 6).getContext("2d");
    tile.strokeStyle = colour;
    tile.stroke(new Path2D(`M0 6L6 0${crossed ? "M0 0L6 6" : ""}`));
    patterns.set(key, pen.createPattern(tile.canvas, "repeat"));
  }
  return patterns.get(key);
}

export function cleaning(pen, x, y, width, height) {
  const { faint, paper } = theme();
  if (width < 4) return box(pen, faint, x, y + 5, Math.max(width, 1), height - 10);
  box(pen, paper, x, y + 5, width, height - 10);
  box(pen, hatching(pen, faint, false), x, y + 5, width, height - 10);
  frame(pen, faint, 1, x, y + 5, width, height - 10);
}

export function downtime(pen, x, y, width, height) {
  const alpha = pen.globalAlpha;
  pen.globalAlpha *= 0.4;
  box(pen, hatching(pen, theme().alarm, true), x, y, width, height);
  frame(pen, theme().alarm, 1, x, y, Math.max(width, 1), height);
  pen.globalAlpha = alpha;
}

/** A box in a product's colour. */
export function bar(pen, colour, x, y, width, height) {
  box(pen, colour, x, y, width, height);
  if (needsEdge(colour)) frame(pen, theme().faint, 1, x, y, width, height);
}

/** Closed time within a batch: the bar goes on, but only as its two edges and a tint. */
export function pause(pen, colour, x, y, width, height) {
  box(pen, theme().shade, x, y + 2, width, height - 4);
  const alpha = pen.globalAlpha;
  pen.globalAlpha *= 0.25;
  box(pen, colour, x, y + 2, width, height - 4);
  pen.globalAlpha = alpha;
}

/** From the end of a batch to where its output reaches stock. */
export function delay(pen, x, y, width) {
  box(pen, theme().faint, x, y, width, 1);
  polygon(
    pen,
    theme().ink,
    [x + width - 5, y - 2.5],
    [x + width, y + 0.5],
    [x + width - 5, y + 3.5],
  );
}

export function overrun(pen, x, y, width, height) {
  box(pen, `color-mix(in srgb, ${theme().paper} 55%, transparent)`, x, y, width, height);
  box(pen, hatching(pen, theme().caution, false), x, y, width, height);
  frame(pen, theme().caution, 1.5, x, y, Math.max(width, 2), height);
}

/** One stroke for a poor yield, and a cross where nothing is left. */
export function scrap(pen, x, y, width, height, whole) {
  Object.assign(pen, { strokeStyle: theme().alarm, lineWidth: 2 });
  const second = whole ? `M${x} ${y}l${width} ${height}` : "";
  pen.stroke(new Path2D(`M${x} ${y + height}l${width} ${-height}${second}`));
}

/** Where a batch is not, or not yet. */
export function outline(pen, colour, x, y, width, height) {
  pen.setLineDash([2, 2]);
  frame(pen, colour, 1, x, y, Math.max(width, 2), height);
  pen.setLineDash([]);
}

/** On a batch that a replan added, moved or resized. */
export function changed(pen, x, y, width) {
  box(pen, theme().accent, x, y, width, 3);
}

export function disposal(pen, x, y) {
  Object.assign(pen, { strokeStyle: theme().alarm, lineWidth: 2 });
  pen.stroke(new Path2D(`M${x - 4} ${y}l8 8m0 -8l-8 8`));
}

export function waiting(pen, x, y, width, height, colour = theme().faint) {
  box(pen, colour, x, y + height / 2 - 1.5, width, 3);
  pen.setLineDash([3, 2]);
  frame(pen, theme().faint, 1, x, y, Math.max(width, 1), height);
  pen.setLineDash([]);
}

export function pinned(pen, x, y, width, height, corner) {
  const side = Math.min(11, width);
  polygon(pen, corner, [x, y], [x + side, y], [x, y + side]);
  frame(pen, theme().ink, Math.min(2, width / 2), x, y, width, height);
}

/** A bracket over the batches of the run. */
export function qualityRun(pen, x, y, width, height) {
  const { quality } = theme();
  box(pen, quality, x, y, Math.max(width, 1), height - 3);

  box(pen, quality, x, y, 2, height);
  box(pen, quality, x + width - 2, y, 2, height);
}

export function shipment(pen, x, y, late) {
  if (late) polygon(pen, theme().alarm, [x, y - 1], [x + 5, y + 4], [x, y + 9], [x - 5, y + 4]);
  else polygon(pen, theme().ink, [x - 4, y], [x + 4, y], [x, y + 7]);
}

export function level(pen, colour, dashes, from, to, y) {
  dashed(pen, colour, dashes, [
    [from, y],
    [to, y],
  ]);
}

export function upright(pen, colour, dashes, x, height) {
  dashed(pen, colour, dashes, [
    [x, 0],
    [x, height],
  ]);
}

function dashed(pen, colour, dashes, points) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1 });
  pen.setLineDash(dashes);
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(Math.floor(x) + 0.5, Math.floor(y) + 0.5);
  pen.stroke();
  pen.setLineDash([]);
}

export function ring(pen, colour, line, x, y, width, height) {
  frame(pen, colour, line, x - 2, y - 2, width + 4, height + 4);
}
