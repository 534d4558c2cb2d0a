// Sending problems: files that are dropped or chosen, and the bundled examples.

import { button, fill, h, select } from "../../view/kit/dom.js";
import { get, post, upload } from "../api.js";
import { ORDER_FILES, PROBLEM_FILES, field, refusal } from "../forms.js";
import { poll } from "../polling.js";

const AS_GIVEN = ["", "As in the file"];

function optionFields() {
  const controls = {
    time_limit: h("input", { type: "number", min: 0, step: "any", placeholder: AS_GIVEN[1] }),
    framework: select([AS_GIVEN, ["stn", "STN"], ["rtn", "RTN"], ["uopss", "UOPSS"]]),
    solver: select([AS_GIVEN, ["cbc", "CBC"], ["highs", "HiGHS"], ["gurobi", "Gurobi"]]),
    priority: select([AS_GIVEN, ["low", "Low"], ["normal", "Normal"], ["high", "High"]]),
  };
  const tags = h("input", { placeholder: "week-12, trial" });
  const orders = h("input", { type: "file", accept: ORDER_FILES });
  const fields = [
    field("Time limit (seconds)", controls.time_limit),
    field("Tags", tags),
    field("Priority", controls.priority),
    field("Framework", controls.framework),
    field("Solver", controls.solver),
    field("Orders from another file", orders),
  ];
  return {
    element: h("details.options", null, h("summary", null, "Options"), h("div", null, fields)),
    orders: () => orders.files[0],
    query: () => [
      ...Object.entries(controls).map(([name, { value }]) => [name, value]),
      ...tags.value.split(",").map((tag) => ["tag", tag.trim()]),
    ],
  };
}

/** One problem that is accepted opens its job; of several, `onSent` is told. */
export function submitCard(signal, onSent) {
  const [options, faults, examples] = [optionFields(), h("div"), h("div.examples")];

  async function send(files) {
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    fill(faults);
    for (const file of files) {
      try {
        const job = await post("v1/jobs", {
          query: options.query(),
          body: upload({ file, orders: options.orders() }),
        });
        if (signal.aborted) continue;
        if (files.length === 1) location.hash = `#/jobs/${job.id}`;
        else onSent();
      } catch (error) {
        faults.append(refusal(`${file.name} was not accepted`, error));
      }
    }
    element.ariaBusy = "false";
  }

  const onchange = () => {
    send([...picker.files]);
    picker.value = ""; // so that the same file, mended, can be chosen again
  };
  const picker = h("input", {
    type: "file",
    accept: PROBLEM_FILES,
    multiple: true,
    hidden: true,
    onchange,
  });
  const starter = h(
    "a",
    { href: "web/starter.xlsx", download: "plant.xlsx" },
    "Get a workbook to fill in",
  );
  const zone = h(
    "div.drop",
    null,
    h(
      "div",
      null,
      h("b", null, "Drop a problem here"),
      h("div.hint", null, "Excel, JSON, YAML or zipped CSV. ", starter),
    ),
    button("Choose a file", () => picker.click(), { class: "primary" }),
    picker,
  );
  const ways = h(
    "div.ways",
    null,
    zone,
    h("div", null, h("b", null, "Or solve an example"), examples),
  );
  const element = h("section.card", { "aria-label": "New job" }, ways, options.element, faults);
  acceptDrops(zone, send, signal);
  poll(() => listExamples(examples, send).then(() => true), 2000, signal);
  return element;
}

async function listExamples(element, send) {
  const choice = (problem) => {
    const solve = () => send([new File([JSON.stringify(problem)], `${problem.name}.json`)]);
    const label = [h("b", null, problem.name), h("small", null, problem.description)];
    return button(label, solve, { title: problem.description });
  };
  fill(element, (await get("web/examples")).examples.map(choice));
}

/** A file may be dropped anywhere on the page, but for the field that takes the orders. */
function acceptDrops(zone, send, signal) {
  for (const kind of ["dragover", "dragleave", "drop"]) {
    const follow = ({ target, dataTransfer }) => {
      const ours = target.type !== "file" && dataTransfer.types.includes("Files");
      zone.classList.toggle("over", ours && kind === "dragover");
      if (ours && kind === "drop") send([...dataTransfer.files]);
    };
    addEventListener(kind, follow, { signal });
  }
}
