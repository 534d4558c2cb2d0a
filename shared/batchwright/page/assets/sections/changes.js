// What a replan added, moved, resized and dropped.

import { card, h, say } from "../kit/dom.js";
import { figure, titled } from "../kit/figures.js";
import { Table } from "../kit/table.js";

const KINDS = ["moved", "added", "dropped", "resized"];

export class Changes {
  constructor(plant, clock, signal) {
    const several = new Set(plant.units.filter(({ count }) => count > 1).map(({ name }) => name));
    const unit = (row) => (several.has(row.unit) ? `${row.unit} #${row.copy}` : row.unit);
    const before = ({ was }) =>
      was && `${figure(was.size)} on ${unit(was)} at ${clock.at(was.start)}`;
    this.table = new Table(
      [
        { title: "Change", value: (row) => titled(row.kind) },
        { title: "Task", value: (row) => row.task },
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
    this.counts = h("span.hint");
    this.element = card("Changes from the old plan", this.counts, this.table.element);
  }

  show({ result: { changes }, clock }) {
    this.element.hidden = !changes;
    if (!changes) return;
    const rows = KINDS.flatMap((kind) => changes[kind].map((row) => ({ ...row, kind })));
    const counts = KINDS.map((kind) => `${figure(changes[kind].length)} ${kind}`).join(", ");
    say(
      this.counts,
      `From ${clock.at(changes.now)} on: ${figure(changes.kept)} kept in place, ${counts}`,
    );
    this.table.element.hidden = rows.length === 0;
    this.table.show(rows.sort((a, b) => a.start - b.start));
  }
}
