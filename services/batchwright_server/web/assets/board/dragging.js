// Dragging a batch to another time or unit.

import { theme } from "../../view/kit/theme.js";
import { paintPlace } from "../../view/timeline/bars.js";
import { box } from "../../view/timeline/marks.js";

/** A mouse may take any batch. A finger pans, unless it is on the batch that is selected. */
export function allowDragging({ timeline, selection, colours }, board) {
  timeline.grab = (press) => {
    const { item: batch, time: taken } = timeline.under(press);
    if (batch?.kind !== "batch" || board.hasBegun(batch)) return null;
    if (press.pointerType === "touch" && batch !== selection.batch) return null;
    const { clock } = timeline.plan;
    let [lane, start] = [batch.lane, batch.start];
    const place = () => ({ start, end: start + batch.end - batch.start });
    const overlay = (pen, scale, row) => {
      if (!row.lane) return;
      const fits = row.lane.modes.has(batch.task);
      pen.globalAlpha = 0.7;
      if (!fits) box(pen, theme().paper, 0, 0, scale.width, row.height - 1);
      pen.globalAlpha = 1;
      if (row.lane !== lane) return;
      paintPlace(pen, scale, place(), theme()[fits ? "ink" : "alarm"], fits && colours.of(batch));
    };
    const flags = timeline.flags;
    return {
      move(event) {
        const { row, time } = timeline.under(event);
        lane = row?.lane ?? lane;
        start = clock.onGrid(Math.max(batch.start + time - taken, 0));
        timeline.overlay = overlay;
        timeline.flags = [{ time: start, label: clock.at(start), ink: "accent" }, ...flags];
        timeline.pointAt(null);
        timeline.repaint();
      },
      drop() {
        this.cancel();
        board.move(batch, { lane, start });
      },
      cancel() {
        if (!timeline.overlay) return;
        Object.assign(timeline, { overlay: null, flags });
        timeline.repaint();
      },
    };
  };
}
