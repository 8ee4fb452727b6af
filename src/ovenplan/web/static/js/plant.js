// The plant's tables: one is open at a time, and each change is read at once.

import { call } from "./api.js";
import { button, byId, counted, el, fill, note } from "./dom.js";
import { discard, isUnderWay, keep, send, unsent } from "./plant-drafts.js";
import { plantGrid } from "./plant-grid.js";
import { hasHeader } from "./plant-paste.js";
import { act, goTo, path, session, showError } from "./session.js";
import { chooseWith, named } from "./uploads.js";
import { choiceButtons } from "./warnings.js";

const FAULTS_LISTED = 8;
const UNDO_DEPTH = 50;

/** The server's last account of the plant, and the workspace that it is of. */
let plant = { id: null, tables: [] };
let role = "ovens";
/** The open table as it is on the screen, and its text as it was `settled` by the last change. */
let open = null;
/** By role, the text before each change. */
let history = {};
let lastAsked = 0;
let drawing = Promise.resolve();

const current = () => plant.tables.find((table) => table.role === role);
const filledRows = (rows) => rows.slice(0, rows.findLastIndex((row) => row.some(Boolean)) + 1);
const textOf = ({ headers, rows }) => JSON.stringify({ headers, rows: filledRows(rows) });
const headersOf = ({ columns }) => columns.map(({ header }) => header);
const questionsOn = ({ place }) => session.view.account.questions.filter((question) => place && question.place.startsWith(place));
const faultCount = (table) => table.faults.length + questionsOn(table).length;

/** The table that another step has sent the planner to. */
let wanted = null;

export function openTable(role) {
  wanted = role;
  goTo("plant");
}

export async function draw({ id }) {
  const asked = ++lastAsked;
  if (plant.id !== id) byId("plant-editor").hidden = true;
  const answer = await call("GET", path("/plant/tables"));
  // An answer from before the last change would bring back old text.
  if (asked !== lastAsked || id !== session.view?.id) return;
  if (plant.id !== id) [role, history] = ["ovens", {}];
  [plant, role, wanted] = [{ id, ...answer }, wanted ?? role, null];
  for (const [typedIn, text] of Object.entries(unsent())) overlay(typedIn, text);
  if (!current()) role = "ovens";
  await redraw();
}

/** One drawing at a time, as a grid takes a moment to be built. */
const redraw = () => (drawing = drawing.then(drawAll, drawAll));

async function drawAll() {
  const { plant: file, account: { contents } } = session.view;
  const table = current();
  drawStatus();
  byId("plant-editor").hidden = !table;
  byId("plant-remove").hidden = !file;
  byId("plant-load").hidden = !table && !file;
  const download = byId("plant-download");
  download.hidden = !plant.tables.some(({ source }) => source);
  download.dataset.download = contents?.ovens.length ? "plant.xlsx" : "plant-tables.xlsx";
  if (!table) return;
  drawTabs();
  byId("plant-title").textContent = table.title;
  byId("plant-help").textContent = table.help;
  byId("plant-source").textContent = table.source === "list" ? `From ${session.view.name}` : "";
  byId("plant-offer").hidden = !table.offer;
  byId("plant-offer-take").textContent = table.offer?.label ?? "";
  fill(byId("plant-example"), table.example.length > 0 && [el("h3", {}, "A made-up example"), example(table.example)]);
  await drawGrid(table);
  byId("plant-undo").disabled = !history[table.role]?.length;
  drawFaults(table);
}

/** One line above the tables, so that they do not move under the planner's hand; any more goes below them. */
function drawStatus() {
  const { contents, questions } = session.view.account;
  const { tables, other_faults: others } = plant;
  const titles = (which) => tables.filter(which).map(({ title }) => title).join(", ");
  const [waiting, faulty] = [titles((table) => table.role in unsent() && !isUnderWay()), titles(faultCount)];
  const say = (tone, words, ...controls) => fill(byId("plant-status"), note(tone, words, [], controls));
  const lines = contents || faulty ? [] : [...others, ...questions.filter(({ hint }) => hint !== "capacity").map(({ text }) => text)];
  fill(byId("plant-others"), lines.length > 0 && note("warn", "What keeps the list from being read", lines));
  const small = { class: "small" };
  if (waiting) say("bad", `What you typed under ${waiting} does not count yet.`, button("Try again", send, small), button("Discard it", discardAll, small));
  else if (!tables.length) say("warn", `The plant cannot be changed here. ${contents ? others.join(" ") : ""}`);
  else if (faulty) say("warn", `Still to do under ${faulty}.`);
  else if (!contents) say("warn", "Your list cannot be read yet: see below.", button("Go to the list", null, { ...small, "data-step": "reading" }));
  else if (!contents.ovens.length) say("plain", "No ovens yet. If they are all alike, step 3 needs only their number and capacity.");
  else say("good", `Ready to plan: ${counted(contents.jobs, "job")} and ${counted(contents.ovens.length, "oven")}.`);
}

function discardAll() {
  Object.keys(unsent()).forEach(discard);
  showError(null);
  draw(session.view);
}

/** The buttons stay, so that a click or the keyboard's place outlasts an answer from the server. */
function drawTabs() {
  const tabs = byId("plant-tabs");
  if (tabs.dataset.roles !== String(plant.tables.map((table) => table.role))) {
    tabs.dataset.roles = plant.tables.map((table) => table.role);
    fill(tabs, plant.tables.map((table) =>
      button([table.title, el("span")], () => choose(table.role), { id: `plant-tab-${table.role}`, role: "tab" })));
  }
  for (const table of plant.tables) {
    const [tab, faults, rows] = [byId(`plant-tab-${table.role}`), faultCount(table), filledRows(table.rows).length];
    Object.assign(tab, { ariaSelected: table.role === role, tabIndex: table.role === role ? 0 : -1 });
    Object.assign(tab.lastChild, {
      className: `chip ${faults ? "bad" : rows ? "" : "warn"}`,
      textContent: faults ? `${faults} !` : rows || "new",
      title: faults ? `${faults} to put right` : rows ? counted(rows, "row") : table.offer?.label ?? "",
      hidden: !(faults || rows || table.offer),
    });
  }
}

function choose(chosen) {
  role = chosen;
  return redraw();
}

async function drawGrid(table) {
  const [key, text] = [`${plant.id} ${table.role}`, textOf({ headers: headersOf(table), rows: table.rows })];
  if (open?.key !== key || textOf(open) !== text) {
    const { row, column } = byId("plant-grid").contains(document.activeElement) ? document.activeElement.dataset : {};
    const { headers, rows } = JSON.parse(text);
    open?.grid.destroy();
    byId("plant-hint").textContent = "";
    const grid = await plantGrid(byId("plant-grid"), table, rows, listeners);
    open = { key, role: table.role, headers, rows, grid, settled: text };
    if (row) await grid.focus(Number(row), Math.min(column, headers.length - 1));
  }
  open.grid.update(table);
  open.grid.fit();
}

function drawFaults(table) {
  const { faults, columns, first_row: firstRow } = table;
  const line = ({ row, column, text }) => {
    const place = [row !== null && `Row ${row + firstRow}`, column !== null && columns[column].header].filter(Boolean).join(", ");
    const goThere = () => open.grid.focus(row ?? 0, column ?? 0);
    return [place && [button(place, goThere, { class: "link" }), ": "], text];
  };
  const more = faults.length > FAULTS_LISTED ? [`… and ${faults.length - FAULTS_LISTED} more, marked in the table.`] : [];
  fill(
    byId("plant-faults"),
    faults.length > 0 && note("bad", "To put right", [...faults.slice(0, FAULTS_LISTED).map(line), ...more]),
    questionsOn(table).map(({ text, choices }) => note("warn", text, [], choiceButtons(choices))),
    table.notes.length > 0 && note("warn", "Please check", table.notes),
  );
}

function example(rows) {
  const headers = [...new Set(rows.flatMap(Object.keys))].filter((header) => rows.some((row) => row[header]));
  return el("div", { class: "scroll" },
    el("table", { class: "plain" },
      el("thead", {}, el("tr", {}, headers.map((header) => el("th", { scope: "col" }, header)))),
      el("tbody", {}, rows.map((row) => el("tr", {}, headers.map((header) => el("td", {}, row[header]))))),
    ),
  );
}

function remember(text) {
  history[open.role] = [...(history[open.role] ?? []).slice(-UNDO_DEPTH), text];
  byId("plant-undo").disabled = false;
}

/** Lay typed text over the server's account of a table, until the server has read it. */
function overlay(typedIn, { headers, rows }) {
  const table = plant.tables.find((other) => other.role === typedIn);
  if (!table) return;
  table.rows = structuredClone(filledRows(rows));
  if (JSON.stringify(headers) === JSON.stringify(headersOf(table))) return;
  Object.assign(table, { columns: headers.map((header) => ({ header, hint: "", choices: [] })), faults: [], offer: null });
}

function keepText(text) {
  lastAsked += 1;
  keep(open.role, text);
  overlay(open.role, text);
}

function sendOpen() {
  if (open.settled !== textOf(open)) remember(open.settled);
  open.settled = textOf(open);
  keepText(open);
  send();
}

/** Change the rows by other means than typing, and put the cursor there. */
async function changeRows(change, row, column = 0) {
  change(open.rows);
  sendOpen();
  await open.grid.redraw();
  await open.grid.focus(Math.min(row, open.rows.length - 1), column);
}

async function replaceText(text) {
  keepText(text);
  await redraw();
  send();
}

const listeners = {
  typing: () => keepText(open),
  typed: sendOpen,
  remove: (row) => changeRows((rows) => rows.splice(row, 1), row),
  focus(row, column) {
    const { header, hint } = current().columns[column] ?? {};
    byId("plant-hint").textContent = hint ? `${header}: ${hint}` : "";
  },
  paste(cells, top, left) {
    const width = cells.reduce((most, row) => Math.max(most, row.findLastIndex(Boolean) + 1), 1);
    const padded = cells.map((row) => Array.from({ length: width }, (_, at) => row[at] ?? ""));
    // The headers may give other units, so the old rows cannot stay under them.
    if (hasHeader(cells, current().known_headers)) {
      remember(textOf(open));
      return replaceText({ headers: padded[0], rows: padded.slice(1) });
    }
    const room = open.headers.length - left;
    if (width > room) {
      return showError(`Nothing was pasted: you copied ${width} columns, and there is room for ${room} from this cell on. Start further left, or copy the header row as well.`);
    }
    const write = (rows) => padded.forEach((row, at) => (rows[top + at] ??= open.headers.map(() => "")).splice(left, width, ...row));
    return changeRows(write, top, left);
  },
};

byId("plant-offer-take").addEventListener("click", () => {
  const { offer, columns } = current();
  const [first, width] = [filledRows(open.rows).length, columns.length];
  if (!offer) return;
  current().offer = null;
  const firstEmpty = offer.rows[0].findIndex((cell, at) => !cell && offer.rows[0][at - 1]);
  changeRows((rows) => rows.splice(first, Infinity, ...structuredClone(offer.rows)), first, (firstEmpty + width) % width);
});
byId("plant-add").addEventListener("click", () => open.grid.focusEmptyRow());
byId("plant-undo").addEventListener("click", () => replaceText(JSON.parse(history[open.role].pop())));
byId("plant-tabs").addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const next = plant.tables.at((plant.tables.indexOf(current()) + step) % plant.tables.length);
  byId(`plant-tab-${next.role}`).focus();
  choose(next.role);
});
byId("plant-next").addEventListener("click", async () => {
  if (session.view.account.contents) return goTo("settings");
  await draw(session.view);
  const faulty = plant.tables.find(faultCount);
  if (!faulty) return goTo("reading");
  await choose(faulty.role);
  return open.grid.focus(faulty.faults[0]?.row ?? 0, faulty.faults[0]?.column ?? 0);
});

const mayReplace = (question) =>
  !session.view.plant || confirm(`${question} Its tables, and all that you changed in them here, will be gone unless you have downloaded them.`);
chooseWith(byId("plant-load"), { accept: ".xlsx,.xls,.xlsb,.ods,.csv" }, ([file]) =>
  mayReplace(`Use ${file.name} in place of your plant?`) && act("PUT", named("/plant", file), file));
byId("plant-remove").addEventListener("click", () => mayReplace("Remove your plant?") && act("DELETE", "/plant"));
addEventListener("resize", () => open?.grid.fit());
