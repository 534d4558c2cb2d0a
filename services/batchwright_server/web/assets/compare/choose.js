// Picking the job to set beside this one.

import { h, select } from "../../view/kit/dom.js";
import { figure } from "../../view/kit/figures.js";
import { get } from "../api.js";
import { field, openDialog } from "../forms.js";
import { nameOf, sentAt } from "../labels.js";

export async function chooseOther(job) {
  const { jobs } = await get("v1/jobs", { query: [["limit", 200]] });
  const others = jobs.filter(({ id }) => id !== job.id);
  if (!others.length)
    return openDialog({ title: "Compare", content: h("p", null, "There is no other job yet.") });
  const choice = select(
    others.map((other) => [
      other.id,
      `${nameOf(other)}${other.parent ? " (replan)" : ""} · ${sentAt(other)} · ${figure(other.objective)}`,
    ]),
  );
  choice.value = (
    others.find(({ id }) => id === job.parent) ??
    others.find(({ name }) => name === job.name) ??
    others[0]
  ).id;
  return openDialog({
    title: "Compare",
    content: field("With the job", choice),
    confirm: "Show side by side",
    act: () => (location.hash = `#/compare/${choice.value}/${job.id}`),
  });
}
