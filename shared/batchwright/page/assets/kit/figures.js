// Numbers and outcomes as people read them.

const FINE = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
export const NONE = "–";
export const EPSILON = 1e-6;

export function figure(value) {
  if (value === null || value === undefined) return NONE;
  if (Math.abs(value) < 1e-9) return "0";
  return (Math.abs(value) < 1 ? SMALL : FINE).format(value).replace("-", "−");
}

export function brief(value) {
  const size = Math.abs(value);
  return size < 100
    ? SMALL.format(value)
    : size < 1e5
      ? FINE.format(Math.round(value))
      : COMPACT.format(value);
}

export function percent(ratio) {
  if (ratio === null || ratio === undefined) return NONE;
  if (ratio > 1e-6 && ratio < 1e-5) return "under 0.001 %";
  if (ratio > 10) return "over 1,000 %";
  return `${figure(Number((100 * ratio).toFixed(3)))} %`;
}

/** A share of a blend. One too small for per cent is given in parts per million. */
export function share(ratio, limit) {
  return limit < 1e-3 ? `${brief(ratio * 1e6)} ppm` : `${brief(ratio * 100)} %`;
}

export function counted(count, one, many = `${one}s`) {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

export function seconds(value) {
  if (value < 10) return `${value.toFixed(1)} s`;
  if (value < 120) return `${Math.round(value)} s`;
  const minutes = Math.floor(value / 60);
  if (minutes < 10) return `${minutes} min ${Math.floor(value % 60)} s`;
  return minutes < 120 ? `${minutes} min` : `${(value / 3600).toFixed(1)} h`;
}

export function titled(key) {
  return key[0].toUpperCase() + key.slice(1).replaceAll("_", " ");
}

export function greatest(values) {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

/** An amount with its unit of measure, where its material has one. */
export const measured = (amount, uom) => (uom ? `${figure(amount)}\u00a0${uom}` : figure(amount));
