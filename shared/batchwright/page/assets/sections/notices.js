// What the planner should read first: conflicts, and warnings about the problem.

import { card, fill, h, say } from "../kit/dom.js";
import { counted } from "../kit/figures.js";

/** An error, a warning or a conflict, with its place in the file. */
export function finding({ place, path, message }) {
  const where =
    (place || path) &&
    h("div.where", null, place && h("b", null, place), path && h("code", null, path));
  return h("li", null, where, h("div", null, message));
}

export class Notices {
  constructor() {
    [this.count, this.list] = [h("summary"), h("ul.findings")];
    [this.clashes, this.offer] = [h("ul.findings.bad"), h("div.tools.on-screen")];
    this.conflicts = card("What cannot hold together", null, this.clashes, this.offer);
    this.conflicts.hidden = true;
    this.warnings = h("details.card.warnings", { hidden: true }, this.count, this.list);
    this.element = h("div", null, this.conflicts, this.warnings);
  }

  show({ conflicts = [], warnings = [], objective }) {
    this.conflicts.hidden = conflicts.length === 0;
    fill(this.clashes, conflicts.map(finding));
    // Many open warnings would push the chart off the screen.
    if (this.warnings.hidden) this.warnings.open = warnings.length <= (objective === null ? 5 : 1);
    this.warnings.hidden = warnings.length === 0;
    say(this.count, counted(warnings.length, "warning"));
    fill(this.list, warnings.map(finding));
  }
}
