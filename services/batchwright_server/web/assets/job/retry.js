// A job with no schedule, sent again: with more time, or with the changes that its conflicts ask for.

import { button, fill, h } from "../../view/kit/dom.js";
import { get, post } from "../api.js";
import { field, numberInput, openDialog } from "../forms.js";

const LONGER = 4;

/** Conflicts give JSON Patch that only adds, replaces and removes. */
function patched(problem, edits) {
  // Removing an entry renumbers those after it, so removals come last, and from the back.
  const rank = ({ op, path }) => (op === "remove" ? -Number(path.split("/").at(-1)) || 0 : -1e9);
  const once = new Map(edits.map((edit) => [JSON.stringify(edit), edit]));
  for (const { op, path, value } of [...once.values()].sort((a, b) => rank(a) - rank(b))) {
    const keys = path
      .split("/")
      .slice(1)
      .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
    const last = keys.pop();
    const holder = keys.reduce((each, key) => each[key], problem);
    if (!Array.isArray(holder) && op === "remove") delete holder[last];
    else if (!Array.isArray(holder) || op === "replace") holder[last] = value;
    else if (op === "remove") holder.splice(Number(last), 1);
    else holder.splice(last === "-" ? holder.length : Number(last), 0, value);
  }
  return problem;
}

async function sendAgain(job, edits, limit) {
  const problem = patched(await get(`v1/jobs/${job.id}/problem`), edits);
  if (job.name) problem.name ||= job.name;
  const made = await post("v1/jobs", { json: problem, query: [["time_limit", limit.value]] });
  location.hash = `#/jobs/${made.id}`;
}

function askLonger(job, most) {
  const limit = numberInput(Math.min(Math.max(LONGER * job.time_limit, 30), most), { max: most });
  const hint = `This job had ${job.time_limit} s. The server allows ${most} s.`;
  openDialog({
    title: "Run longer",
    content: field("Time limit (seconds)", limit, hint),
    confirm: "Start",
    failure: "The job was not accepted",
    act: () => sendAgain(job, [], limit),
  });
}

const waysOf = ({ change, alternatives }) => [change, ...alternatives].filter(Boolean);
const sentence = (text) => text[0].toUpperCase() + text.slice(1);

function askChanges(job, conflicts) {
  const limit = numberInput(job.time_limit);
  const groups = conflicts.map((conflict, index) => {
    const ways = [
      ...waysOf(conflict),
      ...(conflicts.length > 1 ? [{ message: "leave it", patch: [] }] : []),
    ];
    const picks = ways.map((_, at) =>
      h("input", { type: "radio", name: `way-${index}`, checked: at === 0 }),
    );
    const lines = ways.map(({ message }, at) =>
      h("label.check", null, picks[at], sentence(message)),
    );
    return {
      element: h(
        "fieldset.ways-out",
        null,
        h("legend", null, h("code", null, conflict.path)),
        lines,
      ),
      patch: () => ways[picks.findIndex(({ checked }) => checked)].patch,
    };
  });
  openDialog({
    title: "Apply and solve again",
    content: [
      h("p.hint", null, "This makes a new job. Your own file is not changed."),
      groups.map(({ element }) => element),
      field("Time limit (seconds)", limit),
    ],
    confirm: "Start",
    failure: "The changed problem was not accepted",
    act: () =>
      sendAgain(
        job,
        groups.flatMap(({ patch }) => patch()),
        limit,
      ),
  });
}

/** For a job that has ended with no schedule. `most` is the server's longest time limit. */
export function offerRetry({ summary, notices }, job, result, most) {
  const primary = { class: "primary" };
  const mendable = (result?.conflicts ?? []).filter((conflict) => waysOf(conflict).length > 0);
  const label = mendable.length > 1 ? "Apply the changes…" : "Apply the change…";
  if (mendable.length > 0)
    fill(
      notices.offer,
      button(label, () => askChanges(job, mendable), primary),
    );
  else if (job.status !== "infeasible")
    fill(
      summary.offer,
      button("Run longer…", () => askLonger(job, most), primary),
    );
}
