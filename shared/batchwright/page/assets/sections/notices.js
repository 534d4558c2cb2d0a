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
    [this.conflicts, this.count, this.list] = [h("div"), h("summary"), h("ul.findings")];
    this.warnings = h("details.card.warnings", { hidden: true }, this.count, this.list);
    this.element = h("div", null, this.conflicts, this.warnings);
  }

  show({ conflicts = [], warnings = [] }) {
    const listed = h("ul.findings.bad", null, conflicts.map(finding));
    fill(this.conflicts, conflicts.length > 0 && card("What cannot hold together", null, listed));
    if (this.warnings.hidden) this.warnings.open = warnings.length <= 2;
    this.warnings.hidden = warnings.length === 0;
    say(this.count, counted(warnings.length, "warning"));
    fill(this.list, warnings.map(finding));
  }
}
