// One job, live: its result as it improves, and what can be done with it.

import { fill, h, say } from "../../view/kit/dom.js";
import { ResultView } from "../../view/result.js";
import { Refusal, get, getText, mayWrite } from "../api.js";
import { Board } from "../board/board.js";
import { Draft } from "../board/draft.js";
import { hasEnded, nameOf } from "../labels.js";
import { orderImport } from "../order-import.js";
import { poll } from "../polling.js";
import { follow } from "./follow.js";
import { JobHeader } from "./header.js";
import { openReplan, openRoll } from "./replan.js";
import { offerRetry } from "./retry.js";

export async function jobPage(main, signal, id) {
  const log = solverLog(id, signal);
  const diagram = (framework) =>
    getText(`v1/jobs/${id}/diagram.svg`, { query: [["framework", framework]], signal });
  let [header, view, points, draft, latest] = [null, null, [], null, null];
  const planOn = {
    replan: () => openReplan(latest.job, draft ?? new Draft(view.plan)),
    roll: () => openRoll(latest.job, draft ?? new Draft(view.plan)),
  };
  fill(main, h("p.hint", null, "Loading…"));

  let problem = null;
  const read = async () => Boolean((problem = await get(`v1/jobs/${id}/problem`, { signal })));
  if (mayWrite()) await poll(read, 600, signal);

  await follow(id, signal, (news) => {
    const { job, plant, result, fresh } = (latest = news);
    if (!view) {
      [header, view] = [
        new JobHeader(plant, planOn),
        new ResultView(plant, diagram, signal, [log]),
      ];
      const orders = plant.order_import && orderImport(plant.order_import, signal);
      fill(main, header.element, orders, view.element);
      document.title = `${nameOf(job)} · Batchwright`;
      if (job.parent) compareWithParent(view, job.parent, signal);
      const advice = "Stop the search, or let it end, to change this plan.";
      if (mayWrite()) fill(view.schedule.inspector.actions, h("small", null, advice));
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
    if (!hasEnded(job) || !mayWrite()) return;
    if (!view.plan) return offerRetry(view, job, result, plant.max_time_limit);
    draft = new Draft(view.plan, id);
    new Board(
      { jobId: id, problem, draft, schedule: view.schedule, onReplan: planOn.replan },
      signal,
    );
  });
}

async function compareWithParent(view, id, signal) {
  try {
    view.compareWith(await get(`v1/jobs/${id}/result`, { signal }));
  } catch (error) {
    // The old job may be gone, and the page is whole without it.
    if (!signal.aborted && !(error instanceof Refusal)) throw error;
  }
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
