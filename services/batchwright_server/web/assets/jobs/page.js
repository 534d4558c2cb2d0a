// The first page: a way to send a problem, and the jobs as they stand.

import { button, card, fill, h, select } from "../../view/kit/dom.js";
import { titled } from "../../view/kit/figures.js";
import { get, mayWrite } from "../api.js";
import { STATES, nameOf } from "../labels.js";
import { poll } from "../polling.js";
import { released } from "../pressing.js";
import { submitCard } from "./submit.js";
import { JobTable } from "./table.js";

const PAGE = 50;

export async function jobsPage(main, signal, query) {
  const asked = new URLSearchParams(query);
  const filters = {
    name: h("input", { type: "search", placeholder: "Name", "aria-label": "Name" }),
    tag: h("input", { type: "search", placeholder: "Tag", "aria-label": "Tag" }),
    state: select(
      [["", "Any state"], ...Object.keys(STATES).map((state) => [state, titled(state)])],
      { "aria-label": "State" },
    ),
  };
  for (const [key, control] of Object.entries(filters)) control.value = asked.get(key) ?? "";
  filters.state.value ||= "";
  let [wanted, turn] = [PAGE, 0];

  async function refresh() {
    const mine = ++turn;
    const { jobs, more } = await fetchJobs(
      filters.state.value,
      filters.tag.value.trim(),
      wanted,
      signal,
    );
    await released();
    if (signal.aborted || mine !== turn) return;
    const name = filters.name.value.trim().toLowerCase();
    const shown = jobs.filter((job) => nameOf(job).toLowerCase().includes(name));
    const untouched = jobs.length === 0 && Object.values(filters).every(({ value }) => !value);
    table.show(shown);
    older.hidden = !more;
    nothing.hidden = shown.length > 0;
    list.hidden = untouched;
    welcome.hidden = !untouched;
    main.firstChild.classList.toggle("empty", untouched);
  }

  // The next round of polling reports whatever goes wrong here.
  const refreshNow = () => refresh().catch(() => {});
  const oninput = () => {
    const given = Object.entries(filters)
      .map(([key, { value }]) => [key, value])
      .filter(([, value]) => value);
    history.replaceState(null, "", given.length ? `#/?${new URLSearchParams(given)}` : "#/");
    refreshNow();
  };
  const showOlder = () => {
    wanted += 4 * PAGE;
    refreshNow();
  };
  const table = new JobTable();
  const older = button("Show older jobs", showOlder, { class: "more" });
  const nothing = h("p.hint.nothing", null, "No job matches these filters.");
  const tools = h("div.tools", { oninput }, Object.values(filters), table.compare);
  const list = card("Jobs", tools, table.element, nothing, older);
  const welcome = welcomeText();
  list.hidden = true;
  fill(
    main,
    h(
      "div",
      null,
      h("h1.unseen", null, "Jobs"),
      welcome,
      mayWrite() && submitCard(signal, refreshNow),
      list,
    ),
  );
  await poll(refresh, 1500, signal);
}

async function fetchJobs(state, tag, wanted, signal) {
  const jobs = [];
  let cursor = null;
  do {
    const query = Object.entries({
      state,
      tag,
      cursor,
      limit: Math.min(wanted - jobs.length, 500),
    });
    const page = await get("v1/jobs", { query, signal });
    jobs.push(...page.jobs);
    cursor = page.next_cursor;
  } while (cursor && jobs.length < wanted);
  return { jobs, more: Boolean(cursor) };
}

function welcomeText() {
  const begin = mayWrite()
    ? "Pick an example to watch a plant being scheduled, or drop a file that describes your own."
    : "Your key may only read, so jobs appear here when others send them.";
  return h("div.welcome", { hidden: true }, h("h2", null, "No jobs yet"), h("p", null, begin));
}
