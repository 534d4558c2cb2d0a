// The result in each of its forms. They are fetched, since a plain link could not carry the key.

import { button, h } from "../../view/kit/dom.js";
import { getFile } from "../api.js";
import { nameOf } from "../labels.js";

const FORMS = {
  xlsx: "Excel workbook",
  csv: "CSV table",
  html: "Offline page",
  svg: "Gantt chart (SVG)",
  xml: "B2MML",
  json: "Result (JSON)",
};

async function save(job, part, query, suffix) {
  const href = URL.createObjectURL(await getFile(`v1/jobs/${job.id}/${part}`, { query }));
  const stem = (nameOf(job).match(/[\p{L}\p{N}]+/gu) ?? ["job"]).join("-").slice(0, 60);
  h("a", { href, download: `${stem}-${job.id.slice(0, 8)}${suffix}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function downloadMenu(currentJob, onError) {
  const entry = (label, ...what) =>
    button(label, () => {
      menu.hidePopover();
      save(currentJob(), ...what).catch(onError);
    });
  const results = Object.entries(FORMS).map(([form, label]) => [
    form,
    entry(label, "result", [["format", form]], `.${form}`),
  ]);
  const onbeforetoggle = () => {
    const { left, bottom } = opener.getBoundingClientRect();
    Object.assign(menu.style, { left: `${left + scrollX}px`, top: `${bottom + scrollY + 4}px` });
  };
  const entries = [
    results.map(([, each]) => each),
    entry("Problem (JSON)", "problem", [], "-problem.json"),
  ];
  const menu = h("div.menu", { popover: true, id: "downloads", onbeforetoggle }, entries);
  const opener = h("button", { type: "button", popovertarget: "downloads" }, "Download");
  const show = (planned) => {
    for (const [form, each] of results)
      each.disabled = ["json", "html"].includes(form) ? !currentJob().result_version : !planned;
  };
  return { element: [opener, menu], show };
}
