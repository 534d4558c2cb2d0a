// One lane of the Gantt chart, as a row of the timeline.

import { BAR, inView, paintCampaign, paintPause, paintRun, paintSelection } from "./bars.js";
import { detailsOf } from "./details.js";

const HEIGHT = 52;
const REACH = 3; // pixels around a thin bar that still point at it

function campaignsOf(lane) {
  const campaigns = [];
  for (const batch of lane.items.filter(({ kind }) => kind === "batch")) {
    const before = campaigns.at(-1)?.at(-1);
    if (before?.task === batch.task && before.done === batch.start) campaigns.at(-1).push(batch);
    else campaigns.push([batch]);
  }
  return campaigns;
}

/** `fades` says which batches step back. */
export function laneRow(lane, clock, colours, fades = (batch) => colours.fades(batch)) {
  const campaigns = campaignsOf(lane);
  const pauses = lane.items.filter(({ kind }) => kind !== "batch");
  const instants = pauses.filter(({ start, end }) => start === end);
  return {
    label: lane.name,
    height: HEIGHT,
    items: lane.items,
    describe: (item) => detailsOf(item, clock),
    find(scale, x, y) {
      const at = (items, reach) =>
        items.find((item) => scale.x(item.start) - reach <= x && x < scale.x(item.end) + reach);
      const run = y < BAR.top && at(lane.runs, 0);
      return run || at(instants, REACH) || at(lane.items, 0) || at(lane.items, REACH);
    },
    paint(pen, scale, selected) {
      for (const batches of campaigns) {
        if (batches.at(-1).end < scale.from || batches[0].start > scale.to) continue;
        paintCampaign(pen, scale, batches, colours.of(batches[0]), fades);
      }
      for (const item of pauses) if (inView(scale, item)) paintPause(pen, scale, item);
      for (const run of lane.runs) if (inView(scale, run)) paintRun(pen, scale, run);
      if (selected?.lane === lane) paintSelection(pen, scale, selected);
    },
  };
}
