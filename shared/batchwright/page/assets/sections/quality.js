// The quality runs of a plan, and the picture of the one that is chosen.

import { button, card, h, refill, say } from "../kit/dom.js";
import { counted, figure, share } from "../kit/figures.js";
import { change } from "../timeline/details.js";
import { Impurity } from "./impurity.js";

const PAGE = 5;

function story(run) {
  const batches = `${counted(run.batches, "batch", "batches")} of ${run.to}`;
  const start = `${run.lane.name} is not cleaned after ${run.from}.`;
  if (!run.limit) {
    return (
      `${start} What is left in it is diluted in ${batches}, ${figure(run.volume)} in all. ` +
      "The rule gives no residue, so the impurity is drawn relative to that of the first batch."
    );
  }
  return (
    `${start} The residue of ${figure(run.residue)} is diluted in ${batches}, ${figure(run.volume)} in all, ` +
    `to ${share(run.residue / run.volume, run.limit)}. The limit is ${share(run.limit, run.limit)}.`
  );
}

export class QualityRuns {
  constructor(signal, onLocate) {
    this.impurity = new Impurity(signal);
    [this.list, this.title, this.story] = [h("div.runs"), h("h3"), h("p.hint")];
    const locate = button("Show in the schedule", () => onLocate(this.chosen), {
      class: "on-screen",
    });
    const picture = h(
      "figure",
      null,
      this.title,
      this.impurity.element,
      h("figcaption", null, this.story),
    );
    this.element = card("Quality runs", locate, h("div.quality", null, this.list, picture));
  }

  show(plan) {
    this.plan = plan;
    this.element.hidden = plan.runs.length === 0;
    const same = (run) =>
      run.lane.name === this.chosen?.lane.name && run.start === this.chosen.start;
    if (plan.runs.length)
      this.choose(plan.runs.find(same) ?? plan.runs.find((run) => run.limit) ?? plan.runs[0]);
  }

  /** The list shows the page of runs that holds the chosen one. */
  choose({ lane, start }) {
    const { clock, runs } = this.plan;
    const chosen = runs.find((run) => run.lane.name === lane.name && run.start === start);
    const first = PAGE * Math.floor(runs.indexOf(chosen) / PAGE);
    const listed = runs.slice(first, first + PAGE);
    const entry = (run, index) => {
      const about = `${run.lane.name}, ${clock.between(run.start, run.end)}`;
      const label = [h("b", null, change(run)), h("small", null, about)];
      const attributes = { "aria-pressed": String(run === chosen), "data-key": `run ${index}` };
      return h(
        "li",
        null,
        button(label, () => this.choose(run), attributes),
      );
    };
    const turn = (label, run) =>
      button(label, () => run && this.choose(run), {
        "aria-disabled": String(!run),
        "data-key": label,
        class: "quiet",
      });
    const count = `${figure(first + 1)} to ${figure(first + listed.length)} of ${figure(runs.length)}`;
    const turns = [
      turn("Earlier", runs[first - PAGE]),
      h("small", null, count),
      turn("Later", runs[first + PAGE]),
    ];
    this.chosen = chosen;
    refill(
      this.list,
      h("ul", null, listed.map(entry)),
      runs.length > PAGE && h("div.turns", null, turns),
    );
    say(this.title, `Impurity of the blend: ${change(chosen)}`);
    say(this.story, story(chosen));
    this.impurity.show(chosen);
  }
}
