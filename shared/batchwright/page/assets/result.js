// The view of one result, for the served page and the offline file alike.

import { Clock } from "./kit/clock.js";
import { fill, h, labelList } from "./kit/dom.js";
import { tabs } from "./kit/tabs.js";
import { arrange, byName, fared } from "./plan.js";
import { Changes } from "./sections/changes.js";
import { Diagrams } from "./sections/diagrams.js";
import { Notices } from "./sections/notices.js";
import { Orders } from "./sections/orders.js";
import { QualityRuns } from "./sections/quality.js";
import { Schedule } from "./sections/schedule.js";
import { Search } from "./sections/search.js";
import { Summary } from "./sections/summary.js";
import { Totals } from "./sections/totals.js";
import { Worklist } from "./sections/worklist.js";
import { Selection } from "./selection.js";

export class ResultView {
  /** `morePages` are further tabs at the foot of the view. */
  constructor(plant, fetchDiagram, signal, morePages = []) {
    const [clock, selection] = [new Clock(plant.time), new Selection()];
    const onOrder = (name) => schedule.goToOrder(name);
    const quality = new QualityRuns(signal, (run) => schedule.goTo(run));
    const schedule = new Schedule(plant, clock, selection, signal, (run, itself) => {
      quality.choose(run);
      if (itself) quality.element.scrollIntoView({ block: "nearest" });
    });
    const orders = new Orders(selection, onOrder, signal);
    const changes = new Changes(plant, clock, (id) => schedule.goToBatch(id), signal);
    const cards = [schedule, changes, orders, quality];
    const summary = new Summary(onOrder, () => orders.element.querySelector("td button").focus());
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

    Object.assign(this, { plant, plan: null, summary, schedule, orders, notices: new Notices() });
    this.search = new Search(plant, clock, signal);
    this.labels = h("p.labels");
    this.sections = [summary, ...cards, totals, worklist];
    const pages = [figures, { title: "Work list", element: worklist.element }, drawing];
    this.details = tabs("Details", [...pages, ...morePages]);
    this.element = h(
      "div.result",
      null,
      this.labels,
      summary.element,
      this.notices.element,
      h(
        "div.planned",
        null,
        cards.map(({ element }) => element),
      ),
      this.search.element,
      this.details,
    );
  }

  showResult(result) {
    this.plan = result.objective === null ? null : arrange(this.plant, result);
    this.element.classList.toggle("has-plan", Boolean(this.plan));
    fill(this.labels, labelList(result.labels));
    this.notices.show(result);
    if (this.plan) for (const section of this.sections) section.show(this.plan);
  }

  /** Sets the orders beside those in the result that this one replaces. */
  compareWith({ orders }) {
    // An order that has left the book is neither better nor worse off.
    const open = byName(this.plant.orders);
    for (const section of [this.summary, this.orders]) {
      section.before = byName(orders.filter(({ name }) => open.has(name)).map(fared));
      if (this.plan) section.show(this.plan);
    }
  }

  /** Apart from the result, since the bound moves more often than the schedule. */
  showProgress(figures, points) {
    this.summary.showState(figures);
    this.search.show(figures, points);
    // The search leads while there is something to watch.
    const next = figures.state === "running" ? this.summary.element : this.details;
    if (this.search.element.nextSibling !== next) next.before(this.search.element);
  }
}
