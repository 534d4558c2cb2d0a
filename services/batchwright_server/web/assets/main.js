// Which page the address asks for, once the caller is let in.

import { fill, h } from "../view/kit/dom.js";
import { themeSwitch } from "../view/kit/theme.js";
import { Refusal, access, happenings } from "./api.js";
import { comparePage } from "./compare/page.js";
import { jobPage } from "./job/page.js";
import { jobsPage } from "./jobs/page.js";
import { poll } from "./polling.js";
import { admit, signIn, signOut } from "./signin.js";

const main = document.querySelector("main");
const theme = themeSwitch();
const PAGES = [
  [/^\/jobs\/(\w+)$/, jobPage],
  [/^\/compare\/(\w+)\/(\w+)$/, comparePage],
  [/^\/?(?:\?(.*))?$/, jobsPage],
];
let visit = null;

function showTrouble(title, message) {
  const back = h("p", null, h("a", { href: "#/" }, "Back to the jobs"));
  fill(
    main,
    h("section.card.narrow", { role: "alert" }, h("h1", null, title), h("p", null, message), back),
  );
}

async function open() {
  if (visit) main.focus({ preventScroll: true });
  visit?.abort();
  const { signal } = (visit = new AbortController());
  document.title = "Batchwright";
  fill(main);
  try {
    if (!access.role) await poll(() => admit().then(() => true), 2000, signal);
    signal.throwIfAborted();
    fill(document.getElementById("preferences"), access.name && signOut(open), theme);
    if (!access.role) return signIn(main, open);
    const address = location.hash.slice(1);
    const [pattern, page] = PAGES.find(([each]) => each.test(address)) ?? [];
    if (page) await page(main, signal, ...pattern.exec(address).slice(1));
    else showTrouble("Not found", "There is no such page.");
  } catch (error) {
    if (signal.aborted) return;
    showTrouble(error.status === 404 ? "Not found" : "This page cannot be shown", error.message);
    if (!(error instanceof Refusal)) throw error;
  }
}

// A page that takes no files must not be replaced by one that is dropped on it.
for (const kind of ["dragover", "drop"]) {
  addEventListener(kind, (event) => event.target.type === "file" || event.preventDefault());
}
addEventListener("hashchange", open);
happenings.addEventListener("locked", () => {
  access.role = access.name = null;
  open();
});
open();
