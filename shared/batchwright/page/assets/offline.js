// The single file: one result, read from the page itself.

import { button, fill, h } from "./kit/dom.js";
import { themeSwitch } from "./kit/theme.js";
import { ResultView } from "./result.js";

const { plant, result, diagrams } = JSON.parse(document.getElementById("plan").textContent);

function diagram(framework) {
  const { svg, refusal } = diagrams[framework];
  if (refusal) throw new Error(refusal);
  return svg;
}

const view = new ResultView(plant, diagram, new AbortController().signal);
const title = h(
  "div",
  null,
  h("h1", null, plant.name || "Schedule"),
  h("p.hint", null, plant.description),
);
const tools = h(
  "div.tools.on-screen",
  null,
  button("Print", () => print()),
  themeSwitch(),
);
fill(document.querySelector("main"), h("header.title", null, title, tools), view.element);

const figures = { ...result, seconds: result.solve.seconds };
view.showResult(result);
view.showProgress(figures, [...result.solve.progress, figures]);
