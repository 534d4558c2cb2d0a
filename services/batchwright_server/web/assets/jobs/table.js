// The jobs as a table. Only a row that has changed is drawn again, so the focus stays put.

import { button, h, refill } from "../../view/kit/dom.js";
import { NONE, figure, percent, seconds } from "../../view/kit/figures.js";
import { statusBadge } from "../../view/sections/summary.js";
import { age, jobLink, nameOf, sentAt, stateBadge, tagLinks } from "../labels.js";

const NUMERIC = ["Objective", "Gap", "Solve time", "Sent"];

export class JobTable {
  constructor() {
    Object.assign(this, { rows: new Map(), ticked: new Map(), body: h("tbody") });
    const headings = ["Name", "State", ...NUMERIC, "Tags"].map((title) =>
      h("th", { scope: "col", class: NUMERIC.includes(title) && "numeric" }, title),
    );
    const head = h("thead", null, h("tr", null, h("td"), headings));
    this.element = h("div.table.jobs", null, h("table", null, head, this.body));
    const compare = () => {
      const [older, newer] = [...this.ticked.values()].sort((a, b) =>
        a.created_at.localeCompare(b.created_at),
      );
      location.hash = `#/compare/${older.id}/${newer.id}`;
    };
    this.compare = button("Compare two", compare, {
      disabled: true,
      title: "Tick two jobs to see them side by side",
    });
  }

  show(jobs) {
    const before = this.rows;
    this.rows = new Map(jobs.map((job) => [job.id, before.get(job.id) ?? { element: h("tr") }]));
    for (const [id, { element }] of before) if (!this.rows.has(id)) element.remove();
    jobs.forEach((job, index) => {
      const [row, look] = [this.rows.get(job.id), JSON.stringify([job, age(job)])];
      if (row.look !== look) refill(row.element, this.cells(job));
      row.look = look;
      if (this.body.children[index] !== row.element)
        this.body.insertBefore(row.element, this.body.children[index]);
    });
    for (const job of this.ticked.values()) this.tick(job, this.rows.has(job.id));
    this.element.hidden = jobs.length === 0;
  }

  tick(job, ticked) {
    if (ticked) this.ticked.set(job.id, job);
    else this.ticked.delete(job.id);
    this.compare.disabled = this.ticked.size !== 2;
  }

  cells(job) {
    const onchange = ({ target }) => this.tick(job, target.checked);
    const tick = {
      type: "checkbox",
      checked: this.ticked.has(job.id),
      "data-key": "tick",
      onchange,
    };
    return [
      h("td", null, h("input", { ...tick, "aria-label": `Compare ${nameOf(job)}` })),
      h(
        "td",
        null,
        jobLink(job, { "data-key": "link" }),
        job.parent && h("small", null, " replan"),
      ),
      h("td", null, stateBadge(job), job.state === "finished" && statusBadge(job.status)),
      h("td.numeric", null, figure(job.objective)),
      h("td.numeric", null, percent(job.gap)),
      h("td.numeric", null, job.started_at ? seconds(job.seconds) : NONE),
      h("td.numeric", { title: sentAt(job) }, age(job)),
      h("td", null, tagLinks(job)),
    ];
  }
}
