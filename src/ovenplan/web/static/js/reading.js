// Step 2: how the list was read, its open questions and its bad cells.

import { button, byId, counted, el, fill, note } from "./dom.js";
import * as exportCard from "./export.js";
import { onSubmit, valuesOf, withDraft } from "./forms.js";
import { question } from "./questions.js";
import { readWith, session } from "./session.js";
import * as tables from "./tables.js";
import { writeDraft } from "./tab.js";
import { choiceButtons } from "./warnings.js";

const form = byId("hints-form");
const draftName = () => `hints ${session.view.id} ${JSON.stringify(Object.keys(valuesOf(form)).map((name) => session.view.hints[name]))}`;

export async function draw(view) {
  const { account, hints } = view;
  const { contents, remedies, lapsed, open_points: points } = account;
  const badCells = account.tables.reduce((sum, table) => sum + table.bad_cells, 0);
  const wasAnswering = byId("reading-notes").contains(document.activeElement);
  const top = () => byId("tables").getBoundingClientRect().top;
  const topInUse = byId("tables").contains(document.activeElement) ? top() : null;
  byId("reading-lead").textContent = lead(contents, points.length, badCells);
  fill(
    byId("reading-notes"),
    lapsed.length > 0 && note("plain", "With the new file", lapsed),
    points.map(question),
    !points.length && badCells > 0 && note("bad", `${counted(badCells, "cell")} cannot be read`,
      ["Type the right value over a marked cell, or untick its row."], button("Go to the first", tables.nextFault)),
  );
  exportCard.draw(view);
  const asked = new Set(points.flatMap(({ choices }) => choices.map(({ label }) => label)));
  fill(
    byId("reading-body"),
    contents && understood(contents, remedies.filter(({ label }) => !asked.has(label))),
    contents?.oven_rules.length > 0 && el("div", { class: "card" }, el("h2", {}, "The rules of the ovens"), inWords(contents.oven_rules)),
  );
  withDraft(form, draftName(), hints);
  // Notes come and go above the grid, which should stay under the planner's hand.
  if (topInUse !== null) scrollBy(0, top() - topInUse);
  // The answer that was given is gone; the keyboard goes on to what is still open.
  if (wasAnswering) (byId("reading-notes").querySelector("button, input") ?? byId("reading-next")).focus({ preventScroll: true });
  await tables.draw();
}

function lead(contents, questions, badCells) {
  const open = [
    questions > 0 && `${counted(questions, "question")} to answer`,
    badCells > 0 && `${counted(badCells, "cell")} to put right`,
  ].filter(Boolean).join(", and ");
  if (!contents) return `Not yet: ${open}.`;
  const steps = contents.steps ? `, in ${counted(contents.steps, "step")}` : "";
  return `${counted(contents.jobs, "job")} found${steps}. ${open ? `${open}; your answers are remembered.` : "Check what each column was taken for."}`;
}

/** Rows in words. A header that the rows before lack goes after its neighbour in its own row. */
function inWords(rows) {
  const headers = [];
  for (const names of rows.map(Object.keys)) {
    names.forEach((name, at) => headers.includes(name) || headers.splice(headers.indexOf(names[at - 1]) + 1, 0, name));
  }
  return el("div", { class: "scroll" },
    el("table", { class: "plain" },
      el("thead", {}, el("tr", {}, headers.map((header) => el("th", { scope: "col" }, header)))),
      el("tbody", {}, rows.map((row) => el("tr", {}, headers.map((header) => el("td", {}, row[header] ?? "–"))))),
    ),
  );
}

function understood({ first_jobs: jobs, notes }, remedies) {
  return el("div", { class: "card" },
    el("h2", {}, "The first jobs, as ovenplan understands them"),
    inWords(jobs),
    notes.length > 0 && el("ul", { class: "quiet" }, notes.map((line) => el("li", {}, line))),
    choiceButtons(remedies),
  );
}

async function readAgain(hints) {
  const name = draftName();
  await readWith(hints);
  writeDraft(name, null);
}

onSubmit(form, () => {
  const typed = Object.entries(valuesOf(form)).map(([name, [value]]) => [name, value.trim() || null]);
  readAgain({ ...session.view.hints, ...Object.fromEntries(typed) });
});
byId("hints-reset").addEventListener("click", () => {
  const { corrections, left_out, added } = session.view.hints;
  writeDraft(draftName(), null);
  readWith({ corrections, left_out, added });
});
