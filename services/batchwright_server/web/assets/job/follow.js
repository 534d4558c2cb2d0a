// Following one job to its end: its plant once, then its record, and each new result.

import { get } from "../api.js";
import { hasEnded } from "../labels.js";
import { poll } from "../polling.js";
import { released } from "../pressing.js";

/** Tells `onNews` of { job, plant, result, fresh }, where `fresh` says that the result is new. */
export function follow(id, signal, onNews) {
  let [plant, result, seen] = [null, null, null];
  const step = async () => {
    const job = await get(`v1/jobs/${id}`, { signal });
    plant ??= await get(`web/jobs/${id}/plant`, { signal });
    const version = `${job.result_version} ${hasEnded(job)}`;
    const fresh = job.result_version > 0 && version !== seen;
    if (fresh) result = await get(`web/jobs/${id}/result`, { signal });
    await released();
    signal.throwIfAborted();
    seen = version;
    // The result may be newer than the record, and the figures must be those of what is drawn.
    const { status, objective, bound, gap } =
      result && result.objective !== job.objective ? result : job;
    onNews({ job: { ...job, status, objective, bound, gap }, plant, result, fresh });
    return hasEnded(job);
  };
  return poll(step, 600, signal);
}
