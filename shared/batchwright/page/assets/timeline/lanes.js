// One lane of the Gantt chart, as a row of the timeline.

import { theme } from "../kit/theme.js";
import {
  BAR,
  OLD,
  inView,
  isPlain,
  paintCampaign,
  paintDelays,
  paintLit,
  paintOld,
  paintPlace,
  paintRing,
  paintRun,
  paintStop,
} from "./bars.js";
import { detailsOf } from "./details.js";

const HEIGHT = 52;
const REACH = 3; // pixels around a thin bar that still point at it

/** Batches that a planner has moved come last, so that they lie on top. */
function campaignsOf(batches) {
  const campaigns = [];
  for (const batch of batches) {
    const before = campaigns.at(-1)?.at(-1);
    const follows = before?.task === batch.task && before.done === batch.start;
    if (follows && isPlain(before) && isPlain(batch)) campaigns.at(-1).push(batch);
    else campaigns.push([batch]);
  }
  return campaigns.sort(([a], [b]) => Boolean(a.origin) - Boolean(b.origin));
}

/** `fades` says which batches step back. With `withOld`, the old plan runs under the bars. */
export function laneRow(lane, plan, { colours, fades, selection, withOld }) {
  const batches = lane.items.filter(({ kind }) => kind === "batch");
  const campaigns = campaignsOf(batches);
  const stops = lane.items.filter(({ kind }) => kind !== "batch");
  const instants = stops.filter(({ start, end }) => start === end);
  const [moved, delayed, faulty] = [
    batches.filter((batch) => batch.origin),
    batches.filter((batch) => batch.arrivals.length),
    batches.filter((batch) => batch.fault),
  ];
  const old = withOld ? lane.old : [];
  return {
    lane,
    label: lane.name,
    note: Object.values(plan.unitLabels.get(lane.unit.name) ?? {}).join(", "),
    height: withOld ? OLD.top + OLD.height + 3 : HEIGHT,
    items: lane.items,
    closed: lane.unit.closed,
    describe: (item) => item !== selection?.batch && detailsOf(item, plan.clock),
    find(scale, x, y) {
      const at = (items, reach) =>
        items.find((item) => scale.x(item.start) - reach <= x && x < scale.x(item.end) + reach);
      const beside = (y < BAR.top && at(lane.runs, 0)) || (y >= OLD.top - 2 && at(old, 1));
      const on = at(moved, REACH) || at(instants, REACH) || at(lane.items, 0);
      return beside || on || at(lane.items, REACH);
    },
    paint(pen, scale, pointed) {
      const { accent, alarm, faint, ink } = theme();
      const shown = (items) => items.filter((item) => inView(scale, item));
      for (const place of shown(lane.vacated)) paintPlace(pen, scale, place, faint);
      pen.globalAlpha = selection?.isMade ? 0.4 : 1;
      for (const item of shown(stops)) if (item.start < item.end) paintStop(pen, scale, item);
      for (const run of shown(lane.runs)) paintRun(pen, scale, run);
      pen.globalAlpha = 1;
      for (const each of campaigns) {
        if (each.at(-1).end < scale.from || each[0].start > scale.to) continue;
        paintCampaign(pen, scale, each, colours.of(each[0]), fades);
      }
      for (const batch of delayed) paintDelays(pen, scale, batch, fades(batch));
      for (const item of shown(old)) paintOld(pen, scale, item, colours.of(item), fades(item));
      for (const item of shown(instants)) paintStop(pen, scale, item);
      if (selection?.isMade)
        for (const batch of shown(batches))
          if (!selection.fades(batch)) paintLit(pen, scale, batch);
      const chosen = selection?.batch;
      if (chosen?.lane === lane) paintRing(pen, scale, chosen, ink);
      for (const item of old)
        if (chosen && item.id === chosen.id) paintRing(pen, scale, item, ink, 2);
      for (const batch of faulty) paintRing(pen, scale, batch, alarm);
      if (pointed?.lane === lane && !pointed.fault) paintRing(pen, scale, pointed, accent);
    },
  };
}
