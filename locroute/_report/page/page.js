// Draws the figures, and makes the tables. Names enter the page only through `textContent`.
"use strict";

const ROWS_A_PAGE = 20;
const COORDINATES = ["lat", "lon", "x", "y"];
const byText = new Intl.Collator(undefined, { numeric: true }).compare;

function element(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function shown(value, column) {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (!column.amounts) return String(value);
  const digits = COORDINATES.includes(column.header) ? 7 : 4;
  const isLarge = Math.abs(value) >= 10 ** (digits - 1);
  const rounding = isLarge ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return value.toLocaleString("en-US", rounding);
}

// Empty cells come last in both directions.
function comparing(values, direction) {
  return (one, other) => {
    const [a, b] = [values[one], values[other]];
    if (a === null || b === null) return (a === null) - (b === null);
    return direction * (typeof a === "string" ? byText(a, b) : (a > b) - (a < b));
  };
}

// Only one page of rows is in the document, so a long table costs nothing to show.
class SortableTable {
  constructor(parent, name, columns) {
    for (const column of columns) {
      if (column.amounts) column.values = column.values.map((it) => (it === null ? it : Number(it)));
      column.className = column.values.some((it) => typeof it === "number") ? "number" : "";
    }
    this.columns = columns;
    this.order = columns[0].values.map((_, row) => row);
    const section = element(parent, "section", { id: `table-${name}` });
    element(section, "h2", { textContent: name.replaceAll("_", " ") });
    this.addControls(element(section, "p", { className: "controls" }), name);
    const table = element(element(section, "div", { className: "scrolls" }), "table");
    const head = element(element(table, "thead"), "tr");
    this.headers = columns.map((column) => this.addHeader(head, column));
    this.body = element(table, "tbody");
    this.filter();
  }

  addControls(parent, name) {
    const search = { type: "search", placeholder: "Find a name", ariaLabel: `Find in ${name}` };
    this.search = element(parent, "input", { ...search, oninput: () => this.filter() });
    this.back = element(parent, "button", { textContent: "Previous", onclick: () => this.turn(-1) });
    this.on = element(parent, "button", { textContent: "Next", onclick: () => this.turn(1) });
    this.count = element(parent, "span", { className: "note" });
  }

  addHeader(head, column) {
    const header = element(head, "th", { className: column.className, scope: "col" });
    const textContent = column.header.replaceAll("_", " ");
    element(header, "button", { textContent });
    header.onclick = () => this.sort(header, column);
    return header;
  }

  sort(header, column) {
    const descends = header.getAttribute("aria-sort") === "ascending";
    for (const each of this.headers) each.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", descends ? "descending" : "ascending");
    this.order.sort(comparing(column.values, descends ? -1 : 1));
    this.filter();
  }

  filter() {
    const wanted = this.search.value.trim().toLowerCase();
    const names = this.columns.filter((column) => !column.amounts);
    const matches = (row) =>
      names.some((column) => shown(column.values[row], column).toLowerCase().includes(wanted));
    this.rows = wanted ? this.order.filter(matches) : this.order;
    this.first = 0;
    this.turn(0);
  }

  turn(pages) {
    this.first += pages * ROWS_A_PAGE;
    const rows = this.rows.slice(this.first, this.first + ROWS_A_PAGE);
    this.body.replaceChildren();
    for (const row of rows) {
      const line = element(this.body, "tr");
      for (const column of this.columns) {
        const textContent = shown(column.values[row], column);
        element(line, "td", { textContent, className: column.className });
      }
    }
    const last = this.first + rows.length;
    const total = this.rows.length.toLocaleString("en-US");
    this.count.textContent = last ? `Rows ${this.first + 1} to ${last} of ${total}` : "No rows";
    this.back.disabled = this.first === 0;
    this.on.disabled = last === this.rows.length;
  }
}

function connectBaseMap(toggle) {
  const tiles = Bokeh.documents.map((each) => each.get_model_by_name("base map")).find(Boolean);
  toggle.onchange = () => (tiles.visible = toggle.checked);
  toggle.onchange();
}

async function main() {
  const { figures, tables } = JSON.parse(document.getElementById("data").textContent);
  for (const [name, columns] of Object.entries(tables)) {
    new SortableTable(document.getElementById("tables"), name, columns);
  }
  for (const [id, item] of Object.entries(figures)) await Bokeh.embed.embed_item(item, id);
  const toggle = document.getElementById("base-map");
  if (toggle) connectBaseMap(toggle);
  document.body.dataset.state = "ready";
}

main();
