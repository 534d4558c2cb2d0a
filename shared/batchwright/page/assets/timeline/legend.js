// What the colours and shapes mean. A colour can be picked out by pressing it.

import { button, h } from "../kit/dom.js";
import { theme } from "../kit/theme.js";
import {
  box,
  cleaning,
  dashed,
  downtime,
  penOf,
  pinned,
  qualityRun,
  shipment,
  waiting,
} from "./marks.js";

const [WIDTH, HEIGHT] = [22, 14];
const line = (ink, dashes) => (pen) =>
  dashed(pen, theme()[ink], dashes, [
    [0, 7],
    [WIDTH, 7],
  ]);
const MARKS = {
  "Quality run": (pen) => qualityRun(pen, 0, 2, WIDTH, 10),
  Cleaning: (pen) => cleaning(pen, 0, -4, WIDTH, HEIGHT + 8),
  "Cleaning of no length": (pen) => box(pen, theme().ink, 10, 0, 2, HEIGHT),
  Waiting: (pen) => waiting(pen, 0, 0, WIDTH, HEIGHT),
  Pinned: (pen) => pinned(pen, 0, 0, WIDTH, HEIGHT, theme().ink),
  Downtime: (pen) => downtime(pen, 0, 0, WIDTH, HEIGHT),
  "Past or frozen": (pen) => {
    box(pen, theme().shade, 0, 0, WIDTH, HEIGHT);
    dashed(
      pen,
      theme().ink,
      [4, 3],
      [
        [WIDTH - 1, 0],
        [WIDTH - 1, HEIGHT],
      ],
    );
  },
  Capacity: line("alarm", [5, 3]),
  Minimum: line("ink", [1, 3]),
  Shipment: (pen) => shipment(pen, 11, 3, false),
  "Late shipment": (pen) => shipment(pen, 11, 3, true),
};

function swatch(paint) {
  const canvas = h("canvas.swatch");
  paint(penOf(canvas, WIDTH, HEIGHT, 2));
  return canvas;
}

/** Lists only what the plans and their `stocks` have. */
export function legend(plans, colours, stocks = []) {
  const batches = plans.flatMap((plan) => plan.batches);
  const cleanings = plans.flatMap((plan) => plan.cleanings);
  const shipments = stocks.flatMap((stock) => stock.shipments);
  const present = {
    "Quality run": plans.some((plan) => plan.runs.length),
    Cleaning: cleanings.some(({ start, end }) => start < end),
    "Cleaning of no length": cleanings.some(({ start, end }) => start === end),
    Waiting: batches.some(({ done, end }) => done < end),
    Pinned: batches.some((batch) => batch.pinned),
    Downtime: plans.some(({ plant }) => plant.units.some((unit) => unit.down.length)),
    "Past or frozen": plans.some(({ plant }) => plant.frozen_until > 0),
    Capacity: stocks.some(({ capacity }) => capacity !== null),
    Minimum: stocks.some(({ minimum }) => minimum > 0),
    Shipment: shipments.some(({ late }) => !late),
    "Late shipment": shipments.some(({ late }) => late),
  };
  const used = new Set([colours.picked, ...batches.map((batch) => batch[colours.key])]);
  const chips = [...colours.fills]
    .filter(([name]) => used.has(name))
    .map(([name, colour]) => {
      const picked = colours.picked === name;
      const label = [swatch((pen) => box(pen, colour, 0, 0, WIDTH, HEIGHT)), name];
      const attributes = {
        "aria-pressed": String(picked),
        "data-key": name,
        title: `Pick out ${name}`,
      };
      return button(label, () => colours.pick(picked ? null : name), attributes);
    });
  const marks = Object.keys(MARKS).filter((name) => present[name]);
  return [
    h("div", null, chips),
    h(
      "div",
      null,
      marks.map((name) => h("span", null, swatch(MARKS[name]), name)),
    ),
  ];
}
