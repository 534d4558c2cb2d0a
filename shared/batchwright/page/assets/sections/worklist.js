// Every batch and cleaning in order of time: the chart as a table, for the floor or a screen reader.

import { Table } from "../kit/table.js";
import { change } from "../timeline/details.js";

function notes(item, clock) {
  if (item.kind === "cleaning") return change(item);
  const { run, pinned, done, end } = item;
  const said = [
    run && `quality run, ${run.members.indexOf(item) + 1} of ${run.batches}`,
    done < end && `waits ${clock.lasting(end - done)}`,
    pinned && "pinned",
  ];
  return said.filter(Boolean).join("; ");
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
        { title: "Size", value: (item) => item.size, numeric: true },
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
