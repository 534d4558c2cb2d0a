// The colour of a batch: the one that its product is given, or else one of a light palette.

const PALETTE = [
  ...["#8ecae6", "#ffc971", "#a3d9a5", "#f4a6b7", "#c5b3e6", "#f7e97b"],
  ...["#62cdbf", "#f69a72", "#9db2fa", "#c3d95b", "#e39fdc", "#cdb896"],
];
const ON_LIGHT = "#17212b";

/** Red, green and blue from 0 to 1. What is not given as #rrggbb is a middling colour of ours. */
function partsOf(colour) {
  if (colour[0] !== "#") return [0.9, 0.7, 0.5];
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16) / 255);
}

function lightness(colour) {
  const [red, green, blue] = partsOf(colour).map((part) => part ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

const edged = new Map();

/** White, black and pale grey could be taken for the paper, or for closed time. */
export function needsEdge(colour) {
  if (!edged.has(colour)) {
    const [parts, light] = [partsOf(colour), lightness(colour)];
    const isGrey = Math.max(...parts) - Math.min(...parts) < 0.1;
    edged.set(colour, light > 0.85 || light < 0.06 || (isGrey && light > 0.55));
  }
  return edged.get(colour);
}

export function inkOn(colour) {
  return lightness(colour) > 0.2 ? ON_LIGHT : "#fff";
}

function nth(index) {
  return PALETTE[index] ?? `hsl(${(index * 137.5) % 360} 55% ${[66, 84, 75][index % 3]}%)`;
}

/** How batches are coloured, and which one colour, if any, is picked out. */
export class Colours extends EventTarget {
  constructor(...plants) {
    super();
    const [tasks, materials] = ["tasks", "materials"].map((key) => plants.flatMap((p) => p[key]));
    this.given = new Map(materials.map(({ name, colour }) => [name, colour]));
    this.tasks = tasks.map(({ name, product, family }) => ({ task: name, product, family }));
    this.productOf = new Map(tasks.map(({ makes, product }) => [makes, product]));
    this.groupBy("product");
  }

  groupBy(key) {
    const names = new Set(this.tasks.map((task) => task[key] ?? "No family"));
    this.key = key;
    const given = (name) => key === "product" && this.given.get(name);
    this.fills = new Map([...names].map((name, index) => [name, given(name) || nth(index)]));
    this.pick(null);
  }

  pick(name) {
    this.picked = name;
    this.dispatchEvent(new Event("change"));
  }

  listAll(allListed) {
    this.allListed = allListed;
    this.dispatchEvent(new Event("change"));
  }

  of(batch) {
    return this.fills.get(batch[this.key]);
  }

  ofMaterial(name) {
    if (this.key !== "product" || !name) return undefined;
    return this.given.get(name) ?? this.fills.get(name) ?? this.fills.get(this.productOf.get(name));
  }

  fades(batch) {
    return this.picked !== null && batch[this.key] !== this.picked;
  }
}
