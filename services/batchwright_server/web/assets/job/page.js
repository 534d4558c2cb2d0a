// One job, live: its result as it improves, and what can be done with it.

import { fill, h, say } from "../../view/kit/dom.js";
import { ResultView } from "../../view/result.js";
import { getText } from "../api.js";
import { nameOf } from "../labels.js";
import { orderImport } from "../order-import.js";
import { follow } from "./follow.js";
import { JobHeader } from "./header.js";

export function jobPage(main, signal, id) {
  const log = solverLog(id, signal);
  const diagram = (framework) =>
    getText(`v1/jobs/${id}/diagram.svg`, { query: [["framework", framework]], signal });
  let [header, view, points] = [null, null, []];
  fill(main, h("p.hint", null, "Loading…"));

  return follow(id, signal, ({ job, plant, result, fresh }) => {
    if (!view) {
      [header, view] = [new JobHeader(plant), new ResultView(plant, diagram, signal, [log])];
      const read = plant.order_import && orderImport(plant.order_import, signal);
      fill(main, header.element, read, view.element);
      document.title = `${nameOf(job)} · Batchwright`;
    }
    if (fresh) {
      view.showResult(result);
      points = [...result.solve.progress];
    }
    // A stored result has the progress up to its own time; the record carries it on from there.
    const last = points.at(-1);
    const now = {
      seconds: Math.max(job.seconds, last?.seconds ?? 0),
      objective: job.objective,
      bound: job.bound,
    };
    if (now.objective !== last?.objective || now.bound !== last?.bound) points.push(now);
    header.show(job, view.plan);
    view.showProgress(job, [...points, now]);
    if (log.element.offsetParent) log.open();
  });
}

function solverLog(id, signal) {
  const element = h("pre.log", { tabindex: 0, "aria-label": "The solver's log" });
  const open = async () => {
    const text = await getText(`v1/jobs/${id}/log`, { signal }).catch((error) => error.message);
    const atEnd = element.scrollTop + element.clientHeight >= element.scrollHeight - 8;
    say(element, text || "Nothing has been logged.");
    if (atEnd) element.scrollTop = element.scrollHeight;
  };
  return { title: "Log", element, open, unprinted: true };
}
