// The changed files of a replan, and the job's downtime that they would make the plan forget.

import { fill, h } from "../../view/kit/dom.js";
import { finding } from "../../view/sections/notices.js";
import { post, upload } from "../api.js";
import { ORDER_FILES, PROBLEM_FILES, field, refusal, refuse } from "../forms.js";
import { orderImport } from "../order-import.js";

/** A unit that the problem lacks is out of use already. */
export function addDowntime(problem, { unit, from, to }) {
  const broken = problem.units.find(({ name }) => String(name) === unit) ?? {};
  broken.downtime = [...(broken.downtime ?? []), { from, to }];
}

export class Revision {
  constructor(job, clock) {
    Object.assign(this, { job, clock, notes: h("div", { role: "status" }), reading: null });
    // To choose the same file again, once it is mended, counts as cancelling.
    const picker = (accept) =>
      h("input", {
        type: "file",
        accept,
        onchange: () => this.read(),
        oncancel: () => this.read(),
      });
    [this.file, this.orders] = [picker(PROBLEM_FILES), picker(ORDER_FILES)];
  }

  get replanFields() {
    return [
      field("Changed orders", this.orders, "They replace all orders, so list the old ones too."),
      field("Changed problem", this.file, "The whole plant, for new stock or recipes."),
      this.notes,
    ];
  }

  get rollFields() {
    const hint = "What is still to ship, from your ERP. With no file, the plan's own carry over.";
    return [field("Open orders", this.orders, hint), this.notes];
  }

  read() {
    const files = { file: this.file.files[0], orders: this.orders.files[0] };
    fill(this.notes);
    this.reading = null;
    if (!files.file && !files.orders) return;
    const reading = { reply: post(`web/jobs/${this.job.id}/revision`, { body: upload(files) }) };
    this.reading = reading;
    reading.reply.then(
      ({ lost_downtime: lost, order_import: read, warnings }) => {
        if (reading !== this.reading) return;
        reading.ticks = this.offer(lost);
        if (read) this.notes.append(orderImport(read));
        if (warnings.length > 0) this.notes.append(h("ul.findings", null, warnings.map(finding)));
      },
      (error) => {
        if (reading === this.reading) fill(this.notes, refusal("The file cannot be used", error));
      },
    );
  }

  offer(lost) {
    const ticks = lost.map(() => h("input", { type: "checkbox", checked: true }));
    const lines = lost.map(({ unit, from, to }, index) =>
      h("label.check", null, ticks[index], `Keep ${unit} down, ${this.clock.between(from, to)}`),
    );
    const legend = h("legend", null, "This job has downtime that the file lacks");
    fill(this.notes, lost.length > 0 && h("fieldset.lost", null, legend, lines));
    return ticks;
  }

  /** The problem that the files give, as a document of the caller's own. Null with no file. */
  async problem() {
    const { reading } = this;
    if (!reading) return null;
    const wasOffered = Boolean(reading.ticks);
    const reply = await reading.reply.catch(() => null);
    if (!reply) refuse("Choose the file again, or another.");
    if (reply.lost_downtime.length > 0 && !wasOffered)
      refuse("Look at the downtime above, then start again.");
    const problem = structuredClone(reply.problem);
    reply.lost_downtime.forEach((down, index) => {
      if (reading.ticks[index].checked) addDowntime(problem, down);
    });
    return problem;
  }
}
