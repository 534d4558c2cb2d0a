// Every batch and cleaning in order of time: the chart as a table, for the floor or a screen reader.

import { Table } from "../kit/table.js";
import { batchNotes, change } from "../timeline/details.js";

function notes(item, clock) {
  if (item.kind === "cleaning") return change(item);
  const said = batchNotes(item, clock).map(([term, text]) =>
    text === "yes" ? term.toLowerCase() : `${term.toLowerCase()} ${text}`,
  );
  return said.join("; ");
}

export class Worklist {
  constructor(clock, signal) {
    const time = (title, key) => ({
      title,
      value: (item) => item[key],
      show: (item) => clock.at(item[key]),
      numeric: true,
    });
    this.table = new Table(
      [
        time("Start", "start"),
        time("End", "end"),
        { title: "Unit", value: (item) => item.lane.name },
        { title: "Task", value: (item) => item.task ?? item.cleaning ?? "Cleaning" },
        { title: "Batch", value: (item) => item.id },
        { title: "Size", value: (item) => item.size, numeric: true },
        { title: "For", value: (item) => item.orders?.map(({ order }) => order).join(", ") },
        { title: "Notes", value: (item) => notes(item, clock) },
      ],
      signal,
    );
    this.element = this.table.element;
  }

  show({ batches, cleanings }) {
    this.table.show([...cleanings, ...batches].sort((a, b) => a.start - b.start));
  }
}
