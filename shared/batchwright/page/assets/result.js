// The view of one result, for the served page and the offline file alike.

import { Clock } from "./kit/clock.js";
import { h } from "./kit/dom.js";
import { tabs } from "./kit/tabs.js";
import { arrange } from "./plan.js";
import { Changes } from "./sections/changes.js";
import { Diagrams } from "./sections/diagrams.js";
import { Notices } from "./sections/notices.js";
import { Orders } from "./sections/orders.js";
import { QualityRuns } from "./sections/quality.js";
import { Schedule } from "./sections/schedule.js";
import { Summary } from "./sections/summary.js";
import { Totals } from "./sections/totals.js";
import { Worklist } from "./sections/worklist.js";

export class ResultView {
  /** `morePages` are further tabs at the foot of the view. */
  constructor(plant, fetchDiagram, signal, morePages = []) {
    const clock = new Clock(plant.time);
    const quality = new QualityRuns(signal, (run) => schedule.goTo(run));
    const schedule = new Schedule(plant, clock, signal, (item) => {
      const run = item.kind === "run" ? item : item.run;
      if (run) quality.choose(run);
      if (item.kind === "run") quality.element.scrollIntoView({ block: "nearest" });
    });
    const cards = [schedule, quality, new Changes(plant, clock, signal), new Orders(clock, signal)];
    const [totals, worklist] = [new Totals(), new Worklist(clock, signal)];
    const diagrams = new Diagrams(fetchDiagram, signal);
    const drawing = {
      title: "Diagrams",
      element: diagrams.element,
      open: () => diagrams.open(),
      unprinted: true,
    };
    const figures = {
      title: "Totals",
      element: h("div", null, h("p.unplanned", null, "There is no schedule."), totals.element),
    };

    Object.assign(this, {
      plant,
      plan: null,
      summary: new Summary(plant, signal),
      notices: new Notices(),
    });
    this.sections = [...cards, totals, worklist];
    this.element = h(
      "div.result",
      null,
      this.summary.element,
      this.notices.element,
      h(
        "div.planned",
        null,
        cards.map(({ element }) => element),
      ),
      tabs("Details", [
        figures,
        { title: "Work list", element: worklist.element },
        drawing,
        ...morePages,
      ]),
    );
  }

  showResult(result) {
    this.plan = result.objective === null ? null : arrange(this.plant, result);
    this.element.classList.toggle("has-plan", Boolean(this.plan));
    this.notices.show(result);
    if (this.plan) for (const section of this.sections) section.show(this.plan);
  }

  /** Apart from the result, since the bound moves more often than the schedule. */
  showProgress(figures, points) {
    this.summary.show(figures, points, this.plan);
  }
}
