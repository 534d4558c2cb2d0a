// A field for a time of the plan: on the plant's clock if it has one, or else a number.

import { fill, h } from "../../view/kit/dom.js";
import { field, refuse } from "../forms.js";

/** `read` gives the time as it was typed, and `time` as a number. */
export function timeField(clock, label, time, hint) {
  const entry = clock.dated ? clockEntry(clock, label) : numberEntry();
  entry.set(time);
  const element = field(label, entry.input, hint);
  if (entry.which) entry.input.parentElement.after(entry.which);
  return { ...entry, element };
}

function numberEntry() {
  const input = h("input", { type: "number", step: "any", required: true });
  return {
    input,
    set: (time) => (input.value = time),
    copy: (other) => (input.value = other.input.value),
    read: () => input.valueAsNumber,
    time: () => input.valueAsNumber,
  };
}

/** Sent as typed, for the server to read in the plant's zone. A time shown twice needs an offset. */
function clockEntry(clock, label) {
  const input = h("input", { type: "datetime-local", required: true, oninput: () => ask() });
  const which = h("select", { required: true, "aria-label": `Which of the two: ${label}` });

  function ask(chosen = which.value) {
    const times = input.value ? clock.timesAt(Date.parse(`${input.value}Z`)) : [];
    const offsets = times.length > 1 ? times.map((time) => clock.offsetAt(time)) : [];
    fill(
      which,
      h("option", { value: "" }, "The clocks show this twice"),
      offsets.map((value, index) =>
        h("option", { value }, `The ${["first", "second"][index]} time (UTC${value})`),
      ),
    );
    which.value = offsets.includes(chosen) ? chosen : "";
    which.hidden = which.disabled = offsets.length === 0;
  }

  return {
    input,
    which,
    set: (time) => {
      input.value = new Date(clock.wall(time)).toISOString().slice(0, 16);
      ask(clock.offsetAt(time));
    },
    copy: (other) => {
      input.value = other.input.value;
      ask(other.which.value);
    },
    read: () => input.value + which.value,
    time: () => {
      const times = clock.timesAt(Date.parse(`${input.value}Z`));
      if (times.length === 0) refuse(`${label}: the clocks skip this time. Give another.`);
      return times.find((time) => clock.offsetAt(time) === which.value) ?? times[0];
    },
  };
}
