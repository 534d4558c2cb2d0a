// A table that sorts by any column, and grows on request so that thousands of rows cost nothing.

import { button, h, refill } from "./dom.js";
import { figure } from "./figures.js";
import { isPrinting, onRestyle } from "./theme.js";

const NATURAL = new Intl.Collator("en", { numeric: true });

export class Table {
  /** A column has a `title`, a `value` of a row, and may `show` a row otherwise or be `numeric`. */
  constructor(columns, signal, first = 25) {
    Object.assign(this, { columns, rows: [], shown: first, sorting: null, isLit: () => false });
    this.element = h("div.table");
    onRestyle(() => this.draw(), signal);
  }

  show(rows, columns = this.columns) {
    Object.assign(this, { rows, columns });
    this.draw();
  }

  sorted() {
    if (!this.sorting) return this.rows;
    const { column, sign } = this.sorting;
    const order = column.numeric ? (a, b) => a - b : NATURAL.compare;
    return this.rows.toSorted((a, b) => sign * order(column.value(a) ?? "", column.value(b) ?? ""));
  }

  heading(column) {
    const sign = this.sorting?.column.title === column.title ? this.sorting.sign : 0;
    const sort = () => {
      this.sorting = { column, sign: -sign || 1 };
      this.draw();
    };
    const sorted = sign ? (sign > 0 ? "ascending" : "descending") : null;
    const attributes = { scope: "col", class: column.numeric && "numeric", "aria-sort": sorted };
    // Chromium leaves a button blank in a heading that it repeats on later pages.
    if (isPrinting()) return h("th", attributes, column.title);
    return h("th", attributes, button(column.title, sort, { "data-key": column.title }));
  }

  draw() {
    const rows = this.sorted().slice(0, isPrinting() ? Infinity : this.shown);
    const left = this.rows.length - rows.length;
    const more = () => {
      this.shown += 500;
      this.draw();
    };
    const head = h(
      "thead",
      null,
      h(
        "tr",
        null,
        this.columns.map((each) => this.heading(each)),
      ),
    );
    const lines = rows.map((row) =>
      h(
        "tr",
        { class: this.isLit(row) && "lit" },
        this.columns.map((each) => cell(each, row)),
      ),
    );
    refill(
      this.element,
      h("table", null, head, h("tbody", null, lines)),
      left > 0 &&
        button(`Show more (${figure(left)} left)`, more, { "data-key": "more", class: "more" }),
    );
  }
}

function cell({ title, value, show, numeric }, row) {
  const content = show ? show(row) : numeric ? figure(value(row)) : value(row);
  const short = typeof content === "string" && content.length <= 16;
  return h(
    "td",
    { class: numeric ? "numeric" : short && "unbroken", "data-title": title },
    content,
  );
}
