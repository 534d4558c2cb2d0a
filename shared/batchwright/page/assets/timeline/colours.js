// The colour of a batch. All are light enough to carry dark text, in either theme.

const PALETTE = [
  ...["#8ecae6", "#ffc971", "#a3d9a5", "#f4a6b7", "#c5b3e6", "#f7e97b"],
  ...["#62cdbf", "#f69a72", "#9db2fa", "#c3d95b", "#e39fdc", "#cdb896"],
];
export const ON_COLOUR = "#17212b";

function nth(index) {
  return PALETTE[index] ?? `hsl(${(index * 137.5) % 360} 55% ${[66, 84, 75][index % 3]}%)`;
}

/** How batches are coloured, and which one colour, if any, is picked out. */
export class Colours extends EventTarget {
  constructor(tasks) {
    super();
    this.tasks = tasks.map(({ name, product, family }) => ({ task: name, product, family }));
    this.productOf = new Map(tasks.map(({ makes, product }) => [makes, product]));
    this.groupBy("product");
  }

  groupBy(key) {
    const names = new Set(this.tasks.map((task) => task[key] ?? "No family"));
    this.key = key;
    this.fills = new Map([...names].map((name, index) => [name, nth(index)]));
    this.pick(null);
  }

  pick(name) {
    this.picked = name;
    this.dispatchEvent(new Event("change"));
  }

  of(batch) {
    return this.fills.get(batch[this.key]);
  }

  ofMaterial(name) {
    if (this.key !== "product" || !name) return undefined;
    return this.fills.get(name) ?? this.fills.get(this.productOf.get(name));
  }

  fades(batch) {
    return this.picked !== null && batch[this.key] !== this.picked;
  }
}
