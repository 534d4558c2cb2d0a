// What a replan added, moved, resized and dropped, and what the actuals ruled out.

import { card, h, linkButton, say } from "../kit/dom.js";
import { counted, figure, titled } from "../kit/figures.js";
import { Table } from "../kit/table.js";
import { CHANGES, changesOf } from "../plan.js";

export class Changes {
  /** `onBatch` is told the id of a batch that is pressed. */
  constructor(plant, clock, onBatch, signal) {
    const several = new Set(plant.units.filter(({ count }) => count > 1).map(({ name }) => name));
    const unit = (row) => (several.has(row.unit) ? `${row.unit} #${row.copy}` : row.unit);
    const before = ({ was, reason }) =>
      was ? `${figure(was.size)} on ${unit(was)} at ${clock.at(was.start)}` : reason;
    const batch = ({ id, task }) => {
      const name = `${task} ${id ?? ""}`;
      return this.plan.byId.has(id) ? linkButton(name, () => onBatch(id), id) : name;
    };
    this.table = new Table(
      [
        { title: "Batch", value: (row) => row.task, show: batch },
        { title: "Change", value: (row) => titled(row.how) },
        { title: "Unit", value: unit },
        {
          title: "Start",
          value: (row) => row.start,
          show: (row) => clock.at(row.start),
          numeric: true,
        },
        { title: "Size", value: (row) => row.size, numeric: true },
        { title: "Was", value: before },
      ],
      signal,
      10,
    );
    this.table.element.classList.add("stacks");
    [this.counts, this.undone] = [h("span.hint"), h("p.hint")];
    this.element = card("Changes from the old plan", this.counts, this.table.element, this.undone);
  }

  show(plan) {
    const { result, clock } = (this.plan = plan);
    this.element.hidden = !result.changes;
    if (!result.changes) return;
    const { now, kept, ruled_out: ruledOut = [] } = result.changes;
    const rows = changesOf(result);
    const counts = CHANGES.map((how) => [how, rows.filter((row) => row.how === how).length])
      .filter(([, count]) => count > 0)
      .map(([how, count]) => `, ${figure(count)} ${how}`);
    say(this.counts, `From ${clock.at(now)} on: ${figure(kept)} kept in place${counts.join("")}`);
    const others = Map.groupBy(ruledOut, ({ table }) => table);
    others.delete("batches");
    const undone = [...others].map(([table, lost]) => counted(lost.length, table.slice(0, -1)));
    say(this.undone, undone.length ? `Ruled out by what was reported: ${undone.join(", ")}.` : "");
    this.table.element.hidden = rows.length === 0;
    this.table.show(rows.sort((a, b) => a.start - b.start));
  }
}
