// A job's name, state and buttons.

import { button, fill, h, refill, say } from "../../view/kit/dom.js";
import { mayEnd, mayWrite, post, remove } from "../api.js";
import { chooseOther } from "../compare/choose.js";
import { openDialog, refusal } from "../forms.js";
import { hasEnded, nameOf, sentAt, stateBadge, tagLinks } from "../labels.js";
import { downloadMenu } from "./downloads.js";

export class JobHeader {
  /** `planOn` has `replan` and `roll`, which open their dialogs. */
  constructor(plant, planOn) {
    Object.assign(this, {
      name: h("h1"),
      state: h("span", { role: "status" }),
      about: h("p.hint"),
      faults: h("div"),
    });
    this.downloads = downloadMenu(
      () => this.job,
      (error) => this.report("The download failed", error),
    );
    this.stop = button("", () => this.askToStop(), { class: "primary" });
    this.replan = button("Replan", planOn.replan, { hidden: !mayWrite() });
    this.roll = button("Roll on", planOn.roll, {
      hidden: !mayWrite(),
      title: "The next day's plan, from this one",
    });
    this.remove = button("Delete", () => confirmRemoval(this.job), { class: "danger" });
    const compare = button("Compare", () =>
      chooseOther(this.job).catch((error) => this.report("No jobs to compare", error)),
    );
    const tools = h(
      "div.tools.on-screen",
      null,
      this.stop,
      this.downloads.element,
      this.replan,
      this.roll,
      compare,
      this.remove,
    );
    const description = plant.description && h("p.hint.description", null, plant.description);
    const title = h(
      "div",
      null,
      h("div.named", null, this.name, this.state),
      this.about,
      description,
    );
    this.element = h("div", null, h("header.title", null, title, tools), this.faults);
  }

  show(job, plan) {
    const before = this.job;
    this.job = job;
    this.downloads.show(Boolean(plan));
    this.replan.disabled = this.roll.disabled = !plan;
    say(
      this.stop,
      job.state === "queued" ? "Cancel the job" : plan ? "Stop and keep the best" : "Stop",
    );
    if (["state", "stopping", "attempts"].every((key) => before?.[key] === job[key])) return;
    say(this.name, nameOf(job));
    fill(this.state, stateBadge(job));
    refill(this.about, about(job));
    Object.assign(this.stop, { hidden: hasEnded(job) || !mayEnd(job), disabled: job.stopping });
    this.remove.hidden = !mayEnd(job);
    if (job.error)
      fill(
        this.faults,
        h(
          "div.refusal",
          { role: "alert" },
          h("b", null, "The job failed"),
          h("p", null, job.error),
        ),
      );
  }

  async askToStop() {
    this.stop.disabled = true;
    try {
      await post(`v1/jobs/${this.job.id}/stop`);
    } catch (error) {
      this.stop.disabled = false;
      this.report("The job was not stopped", error);
    }
  }

  report(title, error) {
    fill(this.faults, refusal(title, error));
  }
}

function about(job) {
  const parts = [
    `Sent ${sentAt(job)}${job.owner ? ` by ${job.owner}` : ""}`,
    `time limit ${job.time_limit} s`,
    job.priority !== "normal" && `${job.priority} priority`,
    job.attempts > 1 && `attempt ${job.attempts}`,
    job.parent &&
      h("a", { href: `#/compare/${job.parent}/${job.id}` }, "compare with the plan it replaces"),
    job.tags.length > 0 && tagLinks(job),
  ];
  return parts.filter(Boolean).map((part, index) => [index > 0 && " · ", part]);
}

function confirmRemoval(job) {
  openDialog({
    title: "Delete this job?",
    content: h("p", null, `${nameOf(job)} and its schedule will be gone for good.`),
    confirm: "Delete",
    tone: "danger",
    failure: "The job was not deleted",
    act: async () => {
      await remove(`v1/jobs/${job.id}`);
      location.hash = "#/";
    },
  });
}
