// What the colours and shapes mean. A colour can be picked out by pressing it.

import { button, h } from "../kit/dom.js";
import { isPrinting, theme } from "../kit/theme.js";
import {
  bar,
  box,
  changed,
  cleaning,
  delay,
  disposal,
  downtime,
  level,
  overrun,
  pause,
  penOf,
  pinned,
  qualityRun,
  scrap,
  shipment,
  upright,
  waiting,
} from "./marks.js";

const [WIDTH, HEIGHT] = [22, 14];
const FEW_COLOURS = 6; // of a long list, which would push the chart off the screen
const WHOLE = [0, 0, WIDTH, HEIGHT];
const line = (ink, dashes) => (pen) => level(pen, theme()[ink], dashes, 0, WIDTH, 7);
const MARKS = {
  "Quality run": (pen) => qualityRun(pen, 0, 2, WIDTH, 10),
  Cleaning: (pen) => cleaning(pen, 0, -4, WIDTH, HEIGHT + 8),
  "Cleaning of no length": (pen) => box(pen, theme().ink, 10, 0, 2, HEIGHT),
  Waiting: (pen) => waiting(pen, ...WHOLE),
  Closed: (pen) => box(pen, theme().shade, ...WHOLE),
  Paused: (pen) => {
    box(pen, theme().level, ...WHOLE);
    pause(pen, theme().level, 5, 0, WIDTH - 10, HEIGHT);
  },
  "On its way to stock": (pen) => delay(pen, 0, 7, WIDTH),
  Overrun: (pen) => overrun(pen, ...WHOLE),
  Scrap: (pen) => scrap(pen, 3, 1, WIDTH - 6, HEIGHT - 2, true),
  Pinned: (pen) => pinned(pen, ...WHOLE, theme().ink),
  Downtime: (pen) => downtime(pen, ...WHOLE),
  "Past or frozen": (pen) => {
    box(pen, theme().past, ...WHOLE);
    upright(pen, theme().ink, [4, 3], WIDTH - 1, HEIGHT);
  },
  Changed: (pen) => {
    box(pen, theme().level, 0, 0, WIDTH, HEIGHT - 3);
    changed(pen, 0, HEIGHT - 3, WIDTH);
  },
  "Where it was": (pen) => box(pen, theme().level, 0, 4, WIDTH, 7),
  Dropped: (pen) => {
    box(pen, theme().level, 0, 3, WIDTH, 8);
    box(pen, theme().ink, 0, 6, WIDTH, 2);
  },
  Capacity: line("alarm", [5, 3]),
  Minimum: line("ink", [1, 3]),
  "Safety stock": line("caution", [8, 2, 2, 2]),
  Shipment: (pen) => shipment(pen, 11, 3, false),
  "Late shipment": (pen) => shipment(pen, 11, 3, true),
  "Thrown away": (pen) => disposal(pen, 11, 3),
};

export function colourSwatch(colour) {
  return swatch((pen) => bar(pen, colour, ...WHOLE));
}

function swatch(paint) {
  const canvas = h("canvas.swatch");
  paint(penOf(canvas, WIDTH, HEIGHT, 2));
  return canvas;
}

/** Lists only what the plans and their `stocks` have. */
export function legend(plans, colours, stocks = [], withOld = false) {
  const batches = plans.flatMap((plan) => plan.batches);
  const cleanings = plans.flatMap((plan) => plan.cleanings);
  const shipments = stocks.flatMap((stock) => stock.shipments ?? []);
  const old = withOld ? plans.flatMap((plan) => plan.lanes.flatMap((lane) => lane.old)) : [];
  const present = {
    "Quality run": plans.some((plan) => plan.runs.length),
    Cleaning: cleanings.some(({ start, end }) => start < end),
    "Cleaning of no length": cleanings.some(({ start, end }) => start === end),
    Waiting: batches.some(({ done, end }) => done < end),
    Closed: plans.some(({ plant }) => plant.units.some((unit) => unit.closed.length)),
    Paused: batches.some(({ pauses }) => pauses.length),
    "On its way to stock": batches.some(({ arrivals }) => arrivals.length),
    Overrun: batches.some((batch) => batch.overruns_from < batch.end),
    Scrap: batches.some((batch) => batch.yield < 1),
    Changed: batches.some((batch) => batch.change),
    "Where it was": old.some(({ change }) => change.was),
    Dropped: old.some(({ change }) => !change.was),
    "Safety stock": stocks.some((stock) => stock.safety_stock > 0),
    "Thrown away": stocks.some((stock) => stock.disposals?.length),
    Pinned: batches.some((batch) => batch.pinned),
    Downtime: plans.some(({ plant }) => plant.units.some((unit) => unit.down.length)),
    "Past or frozen": plans.some(({ plant }) => plant.frozen_until > 0),
    Capacity: stocks.some(({ capacity }) => capacity !== null),
    Minimum: stocks.some(({ minimum }) => minimum > 0),
    Shipment: shipments.some(({ late }) => !late),
    "Late shipment": shipments.some(({ late }) => late),
  };
  const used = new Set([colours.picked, ...batches.map((batch) => batch[colours.key])]);
  const fills = [...colours.fills].filter(([name]) => used.has(name));
  const isLong = fills.length > 2 * FEW_COLOURS && !isPrinting();
  const fold = button(
    colours.allListed ? "Fewer" : `All ${fills.length}`,
    () => colours.listAll(!colours.allListed),
    { class: "quiet", "data-key": "all colours" },
  );
  const chips = fills
    .filter(
      ([name], at) => !isLong || colours.allListed || at < FEW_COLOURS || name === colours.picked,
    )
    .map(([name, colour]) => {
      const picked = colours.picked === name;
      const label = [colourSwatch(colour), name];
      const attributes = {
        "aria-pressed": String(picked),
        "data-key": name,
        title: `Pick out ${name}`,
      };
      return button(label, () => colours.pick(picked ? null : name), attributes);
    });
  const marks = Object.keys(MARKS).filter((name) => present[name]);
  return [
    h("div", null, isLong && fold, chips),
    h(
      "div",
      null,
      marks.map((name) => h("span", null, swatch(MARKS[name]), name)),
    ),
  ];
}
