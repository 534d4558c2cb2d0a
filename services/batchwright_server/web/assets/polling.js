// Staying up to date. Polling holds no connection open, so any number of tabs can watch.

import { Refusal } from "./api.js";

const banner = document.getElementById("connection");

function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

function visible() {
  if (!document.hidden) return undefined;
  return new Promise((resolve) =>
    document.addEventListener("visibilitychange", resolve, { once: true }),
  );
}

/** Runs `step` until it gives true. It waits out a server that is away, and says so. */
export async function poll(step, milliseconds, signal) {
  while (!signal.aborted) {
    try {
      const done = await step();
      banner.hidden = true;
      if (done === true) return;
    } catch (error) {
      if (!(error instanceof Refusal && error.passes)) throw error;
      banner.textContent = `${error.message} What you see may be out of date. Trying again…`;
      banner.hidden = false;
    }
    await pause(milliseconds);
    await visible();
  }
}
