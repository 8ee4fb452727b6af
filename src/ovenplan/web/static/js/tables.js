// Step 2's tables: the choice among them, the search above the grid, and the list of changes under it.

import { call } from "./api.js";
import { change, correcting, removing, undoingAll } from "./grid-edits.js";
import { button, byId, counted, el, fill, keepingFocus, option } from "./dom.js";
import { grid, hasFault, isChanged, isOfOrders, nameOfRow } from "./grid.js";
import { filterEntry } from "./export.js";
import { nameInHints } from "./meanings.js";
import { askForRow } from "./rush-order.js";
import { attempt, path, session } from "./session.js";

const MOST_LISTED = 12;
const MOST_KEPT = 4;
const SHOWN = {
  all: () => true,
  used: ({ state }) => state === "used",
  unused: ({ state }) => state !== "used",
  faulty: hasFault,
  changed: isChanged,
};
const [search, only] = ["grid-search", "grid-only"].map(byId);

let chosen = null;
/** The table on show: `{ key, table, rows, grid }`. */
let open = null;
let drawing = Promise.resolve();

const placeOf = ({ file, sheet }) => JSON.stringify([session.view.id, file, sheet]);

/** One after the other, as each waits for its rows. */
export const draw = () => (drawing = drawing.catch(() => {}).then(drawTable));

async function drawTable() {
  const all = session.view.account.tables;
  const tables = all.filter(({ columns }) => columns.length > 0);
  const table = tables.find((one) => placeOf(one) === chosen) ?? tables[0];
  byId("tables").hidden = !table;
  if (!table || table === open?.table) return;
  fill(byId("table-tabs"), tables.map((one, at) => tab(one, at, one === table)));
  const { rows: sent, count } = await call("GET", path(`/tables/${all.indexOf(table)}/rows`));
  const rows = sent.map((row) => ({ originals: {}, faults: {}, ...row }));
  const key = JSON.stringify([placeOf(table), table.columns.map(({ number, header }) => [number, header]), rows.length > 12]);
  if (key === open?.key) {
    Object.assign(open, { table, rows, count });
    await open.grid.update(table, rows);
  } else {
    open?.grid.tabulator.destroy();
    open = null;
    [search.value, only.value] = ["", "all"];
    const element = fill(byId("grid"), el("div", { class: "grid" })).firstChild;
    open = { key, table, rows, count, grid: await grid(element, table, rows, describe) };
    open.grid.tabulator.on("dataFiltered", () => setTimeout(drawCount));
    describe();
  }
  byId("grid-add").hidden = !isOfOrders(table);
  byId("grid-add").textContent = table.role === "jobs" ? "Add a rush order" : "Add a part";
  byId("grid-fault").hidden = !rows.some(hasFault);
  byId("grid-plant").hidden = isOfOrders(table);
  byId("grid-sheet").parentElement.hidden = table.sheets.length < 2;
  fill(byId("grid-sheet"), table.sheets.map((title) => option(title, title, title === table.sheet)));
  drawCount();
  drawChanges();
}

function tab(table, at, isOpen) {
  const role = { jobs: "job list", lookup: "part master" }[table.role];
  const show = () => attempt(async () => {
    chosen = placeOf(table);
    await keepingFocus(draw);
  });
  return button(
    [table.title, role && el("small", {}, role), table.bad_cells > 0 && el("span", { class: "chip bad" }, `▲ ${table.bad_cells.toLocaleString("en")}`)],
    show,
    { id: `table-${at}`, "aria-current": isOpen && "true" },
  );
}

function describe(row, at) {
  const original = row && at in row.originals && `Your file has “${row.originals[at]}”. Ctrl+Z goes back to that.`;
  const help = "Double-click a cell, or just type, to correct it. Your own file is not changed.";
  byId("grid-cell").textContent = [row?.faults[at], original].filter(Boolean).join(" ") || help;
  byId("grid-cell").classList.toggle("fault", Boolean(row?.faults[at]));
}

// The table's own getData would make a deep copy of every row.
const shownRows = () => open.grid.tabulator.getRows("active").map((row) => row.getData());
const leavable = () => shownRows().filter(({ state, added }) => state === "used" && added === undefined);

/** A search only changes what is shown. One in a single column can become a filter, which holds for later lists too. */
function searchAsFilter() {
  const { table, grid: { tabulator } } = open;
  const searched = tabulator.getHeaderFilters();
  if (searched.length !== 1 || search.value.trim() || only.value !== "all" || table.role !== "jobs") return null;
  const [{ field }, exported] = [searched[0], shownRows().filter(({ added }) => added === undefined)];
  const [column, values] = [table.columns[field], [...new Set(exported.map((row) => row[field].trim()))]];
  const name = nameInHints(table, column);
  const entry = filterEntry(name, values);
  const isNew = values.length > 0 && values.length <= MOST_KEPT && !session.view.hints.where.includes(entry);
  return isNew ? { header: column.header, name, values, entry } : null;
}

function drawCount() {
  if (!open) return;
  const { rows, count, table } = open;
  const shown = open.grid.tabulator.getDataCount("active");
  const rest = count > rows.length ? ` The other ${(count - rows.length).toLocaleString("en")} are read, but too many to show.` : "";
  const part = shown < rows.length ? `${shown.toLocaleString("en")} of ` : "";
  byId("grid-count").textContent = `${part}${counted(rows.length, "row")}${part && " shown"}.${rest}`;
  const rule = searchAsFilter();
  byId("grid-keep").hidden = !rule;
  byId("grid-keep").textContent = rule ? `Keep only ${rule.header} = ${rule.values.join(", ")}` : "";
  const some = shown < rows.length && table.role === "jobs" ? leavable().length : 0;
  byId("grid-leave").hidden = !some;
  byId("grid-leave").textContent = some === 1 ? "Leave out this row" : `Leave out these ${counted(some, "row")}`;
}

function drawChanges() {
  const { table, rows, grid: { leaveOut } } = open;
  const changes = rows.filter(isChanged).flatMap((row) => {
    const name = nameOfRow(table, row);
    if (row.added !== undefined) return [[`${name} is added`, () => change(removing(table, row))]];
    const corrections = Object.entries(row.originals).map(([at, was]) => [
      `${name}: ${table.columns[at].header} is “${row.cells[at]}”, not “${was}”`,
      () => change(correcting(table, row, table.columns[at].number, was, was)),
    ]);
    return row.state === "left-out" ? [[`${name} is left out`, () => leaveOut([row], false)], ...corrections] : corrections;
  });
  const distinct = [...new Map(changes)];
  const more = distinct.length - MOST_LISTED;
  fill(byId("grid-changes"),
    distinct.slice(0, MOST_LISTED).map(([words, undo], at) =>
      el("li", { class: "chip" }, el("span", {}, words), button("×", undo, { id: `change-${at}`, "aria-label": `Take back: ${words}` }))),
    more > 0 && el("li", {}, `and ${more.toLocaleString("en")} more`),
    distinct.length > 1 && el("li", {}, button("Take back all", () => change(undoingAll(table)), { class: "link" })),
  );
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const hasWords = ({ cells }) => {
    const text = cells.join("\n").toLowerCase();
    return words.every((word) => text.includes(word));
  };
  open?.grid.tabulator.setFilter((row) => SHOWN[only.value](row) && hasWords(row));
}

function showAll() {
  [search.value, only.value] = ["", "all"];
  open.grid.tabulator.clearFilter(true);
}

/** Go to the first bad cell after the current one, in whichever table has one. */
export async function nextFault() {
  if (!open?.rows.some(hasFault)) {
    chosen = placeOf(session.view.account.tables.find((table) => table.bad_cells > 0) ?? open.table);
    await draw();
  }
  const { tabulator, cursor } = open.grid;
  if (!shownRows().some(hasFault)) showAll();
  const rows = tabulator.getRows("active");
  const from = rows.findIndex((row) => row.getIndex() === cursor.place()?.number);
  const faults = rows.flatMap((row, index) => Object.keys(row.getData().faults).map((field) => ({ row, index, field })));
  const isLater = ({ index, field }) => index > from || (index === from && !(Number(field) <= Number(cursor.place().field)));
  const next = faults.find(isLater) ?? faults[0];
  if (next) await cursor.goTo(next.row, next.field);
}

async function showNewest() {
  await drawing;
  const newest = open?.rows.at(-1);
  if (newest?.added === undefined) return;
  showAll();
  await open.grid.cursor.goTo(open.grid.tabulator.getRow(newest.number), Object.keys(newest.faults)[0] ?? "0");
}

search.addEventListener("input", filter);
only.addEventListener("change", filter);
byId("grid-fault").addEventListener("click", nextFault);
byId("grid-keep").addEventListener("click", () => {
  const { name, entry } = searchAsFilter();
  change((hints) => ({ ...hints, where: [...hints.where.filter((other) => !other.startsWith(`${name}=`)), entry] }));
});
byId("grid-leave").addEventListener("click", () => open.grid.leaveOut(leavable(), true));
byId("grid-add").addEventListener("click", () => askForRow(open.table, open.rows, showNewest));
byId("grid-sheet").addEventListener("change", ({ target }) => {
  const [{ file }, sheet] = [open.table, target.value];
  chosen = placeOf({ file, sheet });
  change((hints) => ({ ...hints, master_sheets: { ...hints.master_sheets, [file]: sheet } }));
});
