// Step 2: how the list was read, its open questions and its bad cells.

import { button, byId, counted, el, fill, note } from "./dom.js";
import * as exportCard from "./export.js";
import { onSubmit, valuesOf, withDraft } from "./forms.js";
import { grid } from "./grid.js";
import { readWith as send, session } from "./session.js";
import { writeDraft } from "./tab.js";
import { choiceButtons, warningNote } from "./warnings.js";

const form = byId("hints-form");
const draftName = () => `hints ${session.view.id} ${JSON.stringify(session.view.hints)}`;

async function readWith(hints) {
  const name = draftName();
  // What is typed into a cell meanwhile would be lost when the table is drawn again.
  const lock = (readOnly) => byId("reading-body").querySelectorAll("input").forEach((input) => (input.readOnly = readOnly));
  lock(true);
  await send(hints);
  lock(false);
  writeDraft(name, null);
  // The control that was used may be gone; the keyboard goes on to what is still open.
  if (document.activeElement === document.body) {
    (byId("reading").querySelector(".question :is(button, input), .fault input") ?? byId("reading-next")).focus();
  }
}

export function draw(view) {
  const { account, hints } = view;
  const { contents, questions, faults, remedies, tables, warnings } = account;
  const [first, ...others] = tables.map((table, index) => grid(table, index, hints, readWith));
  const mended = hints.corrections.length;
  byId("reading-lead").textContent = lead(account);
  fill(
    byId("reading-notes"),
    questions.map((open) => question(open, hints)),
    faults.length > 0 && note("bad", "This keeps the list from being read", faults,
      !tables.length && button("Load another list", null, { "data-step": "list" })),
    !contents && remedies.length > 0 && note("warn", "This may settle it", [], choiceButtons(remedies, readWith)),
    warningNote(warnings),
  );
  exportCard.draw(view);
  fill(
    byId("reading-body"),
    mended > 0 && note("plain", `You have corrected ${counted(mended, "cell")} here. Your own file is not changed.`),
    first && el("div", { class: "card" }, first),
    contents && understood(contents, remedies),
    contents?.oven_rules.length > 0 && el("div", { class: "card" }, el("h2", {}, "The rules of the ovens"), inWords(contents.oven_rules)),
    others.length > 0 && el("div", { class: "card sheets" }, el("h2", {}, "Also read"), others),
  );
  withDraft(form, draftName(), hints);
}

function lead({ contents, questions, tables, bad_cells: badCells }) {
  const steps = contents?.steps ? `, in ${counted(contents.steps, "step")}` : "";
  if (contents) return `${counted(contents.jobs, "job")} found${steps}. Check what each column was taken for.`;
  const isMarked = tables.some(({ rows }) => rows.some(({ faults }) => Object.keys(faults).length));
  const open = [
    questions.length > 0 && `${counted(questions.length, "question")} to answer`,
    isMarked && `${counted(badCells, "cell")} to put right`,
  ].filter(Boolean);
  return open.length ? `Not yet: ${open.join(", and ")}.` : "It cannot be read yet.";
}

function question({ place, text, hint, choices }, hints) {
  const answer = el("form", { class: "row" });
  if (choices.length) {
    fill(answer, choices.map((choice) => button(choice.label, () => readWith(choice.hints))));
  } else if (form.elements[hint]) {
    fill(answer, el("input", { name: "answer", required: true, "aria-label": text }), el("button", {}, "Use this"));
    onSubmit(answer, (fields) => readWith({ ...hints, [hint]: fields.answer.value }));
  }
  return note("warn question", text, [el("span", { class: "quiet" }, place)], answer);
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
    choiceButtons(remedies, readWith),
  );
}

onSubmit(form, () => {
  const typed = Object.entries(valuesOf(form)).map(([name, [value]]) => [name, value.trim() || null]);
  readWith({ ...session.view.hints, ...Object.fromEntries(typed) });
});
byId("hints-reset").addEventListener("click", () => readWith({}));
