// How a job is named and marked, wherever it appears.

import { badge, h } from "../view/kit/dom.js";
import { titled } from "../view/kit/figures.js";

export const STATES = {
  queued: "plain",
  running: "live",
  finished: "plain",
  failed: "bad",
  cancelled: "plain",
};

export function hasEnded({ state }) {
  return state !== "queued" && state !== "running";
}

export function nameOf(job) {
  return job.name || `Job ${job.id.slice(0, 8)}`;
}

export function jobLink(job, attributes) {
  return h("a", { href: `#/jobs/${job.id}`, ...attributes }, nameOf(job));
}

export function stateBadge({ state, stopping }) {
  return badge(stopping ? "Stopping" : titled(state), STATES[state]);
}

export function tagLinks({ tags }) {
  return tags.map((tag) =>
    h("a.tag", { href: `#/?${new URLSearchParams({ tag })}`, "data-key": `#${tag}` }, tag),
  );
}

export function sentAt({ created_at: instant }) {
  return new Date(instant).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

export function age({ created_at: instant }) {
  const minutes = Math.floor((Date.now() - Date.parse(instant)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 120) return `${minutes} min ago`;
  return minutes < 2880
    ? `${Math.floor(minutes / 60)} h ago`
    : `${Math.floor(minutes / 1440)} days ago`;
}
