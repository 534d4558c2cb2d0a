// The stretch of time in view. Timelines that share one move together.

const FEWEST_PERIODS = 4;

export class Span extends EventTarget {
  constructor(horizon, step) {
    super();
    const shortest = Math.min(horizon, FEWEST_PERIODS * step);
    Object.assign(this, { horizon, shortest, from: 0, length: horizon });
  }

  get to() {
    return this.from + this.length;
  }

  set(from, length = this.length) {
    this.length = this.allowed(length);
    this.from = Math.min(Math.max(from, 0), this.horizon - this.length);
    this.dispatchEvent(new Event("change"));
  }

  allowed(length) {
    return Math.min(Math.max(length, this.shortest), this.horizon);
  }

  /** A factor over 1 comes closer. The time `around` stays where it is. */
  zoom(factor, around = this.from + this.length / 2) {
    const length = this.allowed(this.length / factor);
    this.set(around - ((around - this.from) * length) / this.length, length);
  }

  reveal({ start, end }) {
    if (start < this.from || end > this.to) this.set((start + end - this.length) / 2);
  }

  whole() {
    this.set(0, this.horizon);
  }
}

// Room after the last point, where the closing stock shows.
const MARGIN = 16;

/** Times as pixels, with the ticks that go with them. */
export function scaleOf(clock, from, to, width) {
  const perTime = (width - MARGIN) / (to - from);
  return {
    from,
    to: from + width / perTime,
    width,
    perTime,
    x: (time) => (time - from) * perTime,
    time: (x) => from + x / perTime,
    ticks: clock.ticks(from, Math.min(to, clock.horizon), width),
  };
}
