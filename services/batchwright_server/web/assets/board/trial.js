// Asking the server which rules a draft breaks, before anything is solved.

import { post } from "../api.js";
import { actualsOf, withEdits } from "./documents.js";

/** A conflict with the batch that it is about, and the `start` or `size` that would mend it. */
function placed(conflict, problem) {
  const [, index] = /^\/pinned\/(\d+)/.exec(conflict.path) ?? [];
  const id = problem.pinned[index]?.id;
  const { message = "", patch: [edit] = [] } = conflict.change ?? {};
  const [, key] = /^\/pinned\/\d+\/(start|size)$/.exec(edit?.path) ?? [];
  if (!id || !key) return { id, text: conflict.message };
  const offer = message[0].toUpperCase() + message.slice(1);
  return {
    id,
    offer,
    text: conflict.message.replace(` ${offer}.`, ""),
    mend: { [key]: edit.value },
  };
}

/** The rules that are newly broken since `before` come first. */
export async function tryDraft(jobId, draft, own, before, signal) {
  const problem = withEdits(draft, own);
  const json = { now: draft.now, problem, actuals: actualsOf(draft, draft.now) };
  const { batches, conflicts, violations } = await post(`web/jobs/${jobId}/trial`, {
    json,
    signal,
  });
  const known = new Set(before?.violations.map(({ message }) => message));
  return {
    batches,
    conflicts: conflicts.map((conflict) => placed(conflict, problem)),
    violations: violations.sort((a, b) => known.has(a.message) - known.has(b.message)),
  };
}
