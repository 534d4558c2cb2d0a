// The plant's time, on the plant's own clock wherever the reader sits.

import { figure } from "./figures.js";

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const LENGTHS = { minute: MINUTE, hour: 60 * MINUTE, day: DAY };
const MARKS = { minute: "min", hour: "h", day: "d" };
const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080].map(
  (m) => m * MINUTE,
);
const ROUND_STEPS = {
  hour: [1, 2, 4, 6, 12, 24, 48, 168],
  minute: [1, 2, 5, 10, 15, 30, 60, 120],
  day: [],
};
const A_MONDAY = 4 * DAY;

function offsetOf(text) {
  const [, sign, hours, minutes] = /([+-])(\d\d):(\d\d)(:\d\d)?$/.exec(text) ?? [0, "+", 0, 0];
  return (sign === "-" ? -1 : 1) * (hours * 60 + Number(minutes)) * MINUTE;
}

/** The zone's offset at an instant; that of `start` where there is no zone, or none we know. */
function offsets(start, zone) {
  try {
    const format =
      zone && new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
    if (format) return (instant) => offsetOf(format.format(instant));
  } catch {
    // The browser's table of zones is older than the server's.
  }
  return () => offsetOf(start);
}

function dayOf(wall) {
  const [weekday, day, month] = new Date(wall).toUTCString().split(/,? /);
  return `${weekday} ${Number(day)} ${month}`;
}

function hourOf(wall) {
  const text = new Date(wall).toISOString().slice(11, 19);
  return text.endsWith(":00") ? text.slice(0, 5) : text;
}

export class Clock {
  constructor({ horizon, step, unit, start, zone }) {
    Object.assign(this, { horizon, step, unit, dated: Boolean(start) });
    this.origin = start ? Date.parse(start) : 0;
    this.offset = start ? offsets(start, zone) : null;
    this.caption = start ? (zone ?? `UTC${start.slice(-6).replace("+00:00", "")}`) : `${unit}s`;
  }

  timeOf(instant) {
    return (instant - this.origin) / LENGTHS[this.unit];
  }

  /** The nearest point of the grid, or with `round` the next or the last. */
  onGrid(time, round = Math.round) {
    const steps = time / this.step;
    const point = Math.abs(steps - Math.round(steps)) < 1e-6 ? Math.round(steps) : round(steps);
    // Through milliseconds, so that thirds of an hour do not drift.
    return (point * Math.round(this.step * LENGTHS[this.unit])) / LENGTHS[this.unit] + 0;
  }

  /** A day, in the plant's unit of time. */
  get day() {
    return DAY / LENGTHS[this.unit];
  }

  /** What the clock shows, as milliseconds to be read as UTC. */
  wall(time) {
    const instant = this.origin + Math.round((time * LENGTHS[this.unit]) / 1000) * 1000;
    return instant + this.offset(instant);
  }

  /** When the clock shows `wall`: never or twice, where daylight saving begins or ends. */
  timesAt(wall) {
    const nearby = new Set([wall - DAY, wall + DAY].map(this.offset));
    const times = [...nearby].map((offset) => this.timeOf(wall - offset));
    return times.filter((time) => this.wall(time) === wall);
  }

  /** Such as "+02:00". */
  offsetAt(time) {
    const offset = this.offset(this.origin + Math.round(time * LENGTHS[this.unit]));
    return `${offset < 0 ? "-" : "+"}${hourOf(Math.abs(offset))}`;
  }

  at(time) {
    if (!this.dated) return this.lasting(time);
    return `${dayOf(this.wall(time))} ${this.hourAt(time)}`;
  }

  /** With its offset in the hour that the clock shows twice. */
  hourAt(time) {
    const wall = this.wall(time);
    return hourOf(wall) + (this.timesAt(wall).length > 1 ? ` (UTC${this.offsetAt(time)})` : "");
  }

  between(start, end) {
    if (start === end) return this.at(start);
    if (!this.dated) return `${figure(start)} to ${this.at(end)}`;
    const sameDay = dayOf(this.wall(start)) === dayOf(this.wall(end));
    return `${this.at(start)} to ${sameDay ? this.hourAt(end) : this.at(end)}`;
  }

  lasting(length) {
    return `${figure(length)} ${MARKS[this.unit]}`;
  }

  /** Round times between two others, to be drawn over `width` pixels. */
  ticks(from, to, width) {
    return this.dated ? this.clockTicks(from, to, width) : this.plainTicks(from, to, width);
  }

  plainTicks(from, to, width) {
    const least = Math.max(((to - from) * 56) / width, this.step);
    const decimal = [1, 2, 2.5, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(least)));
    const familiar = least >= 1 ? ROUND_STEPS[this.unit] : [];
    const step = [...familiar, ...decimal].find((each) => each >= least * (1 - 1e-9));
    const ticks = [];
    for (let index = Math.ceil(from / step); index * step <= to + 1e-9; index += 1) {
      ticks.push({ time: index * step, label: figure(index * step), day: "" });
    }
    return ticks;
  }

  clockTicks(from, to, width) {
    const least = ((to - from) * LENGTHS[this.unit] * 72) / width;
    const step =
      CLOCK_STEPS.find((each) => each >= least) ?? Math.ceil(least / (7 * DAY)) * 7 * DAY;
    const ticks = [];
    let wall = Math.ceil((this.wall(from) - A_MONDAY) / step) * step + A_MONDAY;
    for (let shown = ""; wall <= this.wall(to); wall += step) {
      const time = this.timeOf(wall - this.offset(wall - this.offset(wall)));
      if (this.wall(time) !== wall) continue; // an hour that daylight saving skips
      const day = dayOf(wall);
      if (step >= DAY) ticks.push({ time, label: day, day: "" });
      else ticks.push({ time, label: hourOf(wall), day: day === shown ? "" : day });
      shown = day;
    }
    return ticks;
  }
}
