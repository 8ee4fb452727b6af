// Step 2, for a planning system's export: filters, part masters, fixed values and a saved plant.

import { button, byId, el, fill, option } from "./dom.js";
import { onSubmit, valuesOf } from "./forms.js";
import { nameInHints, nameOf } from "./meanings.js";
import { act, attempt, readWith, session, show, showError } from "./session.js";
import { chooseWith, named, plantsAndOthers, putBeside } from "./uploads.js";

const [card, filterForm, joinForm, setForm] = ["export", "filter-form", "join-form", "set-form"].map(byId);
const NOT_SETTABLE = ["job", "unit"];

// SAP puts an equals sign in some headers: "Unit of measure (=GMEIN)".
const halves = (entry) => entry.match(/^((?:\(=|[^=])*)=?(.*)$/s).slice(1);
const spaced = (entry) => `${halves(entry)[0]} = ${halves(entry)[1] || "empty"}`;
/** How an entry of each list of hints reads. */
const CHOICES = {
  where: (entry) => `Keep only ${spaced(entry)}`,
  skip: (entry) => `Leave out ${spaced(entry)}`,
  lookup: (entry) => `Part master: sheet ${entry.replace(/^#/, "")}`,
  on: (entry) => `Join on ${spaced(entry)}`,
  set: (entry) => `${nameOf(halves(entry)[0])} = ${halves(entry)[1]}`,
  columns: (entry) => entry.replace(/=([^=]*)$/, (_, meaning) => `: ${nameOf(meaning)}`),
  accept: (entry) => `Does not matter: ${entry}`,
};

let columns = [];
let drawnFor = null;

export function draw({ id, account, hints, plant, part_masters: masters }) {
  const tables = account.tables.filter(({ role }) => role === "jobs" || role === "lookup");
  columns = tables.flatMap((table) =>
    table.columns.filter(({ header }) => header).map((column) => ({ ...column, table, name: nameInHints(table, column) })));
  if (drawnFor !== id) {
    card.open = false;
    for (const form of [filterForm, joinForm, setForm]) form.reset();
  }
  drawnFor = id;

  fill(byId("choices"),
    // A plant may be hours of typing, so it is removed only in its own view, which asks first.
    plant && el("li", {}, button(`Plant: ${plant}`, null, { class: "link", "data-step": "plant" })),
    masters.map((name) => chip(`Part master: ${name}`, () => act("DELETE", named("/part-masters", { name })))),
    Object.entries(CHOICES).map(([hint, inWords]) => hints[hint].map((entry) =>
      chip(inWords(entry), () => readWith({ ...hints, [hint]: hints[hint].filter((other) => other !== entry) })))),
  );

  offer(filterForm.elements.column, "Choose a column", (column) => column.meaning !== "key");
  drawValues();
  byId("hidden-rows").hidden = !tables[0]?.sheet;
  byId("skip-hidden").checked = hints.skip_hidden;

  byId("master-help").textContent = plant
    ? "One that you add or drop here replaces those inside the plant."
    : "A table of times, recipes or sizes for each part. You can also drop it here.";
  byId("master-sheet").parentElement.hidden = !account.sheets.length;
  fill(byId("master-sheet"), option("", "Choose a sheet"), account.sheets.map((sheet) => option(sheet, sheet)));
  joinForm.hidden = tables.length < 2;
  offer(joinForm.elements.ours, "In the list", ({ table }) => table !== tables.at(-1));
  offer(joinForm.elements.theirs, "In the part master", ({ table }) => table !== tables[0]);

  const { meaning } = setForm.elements;
  if (!meaning.length) {
    fill(meaning, session.about.meanings.filter((one) => !NOT_SETTABLE.includes(one)).map((one) => option(one, nameOf(one))));
  }
}

const chip = (words, remove) =>
  el("li", { class: "chip" }, el("span", {}, words), button("×", remove, { "aria-label": `Remove ${words}` }));

/** Fill a chooser with columns, and keep the one that was chosen. */
function offer(chooser, prompt, suits) {
  const chosen = chooser.value;
  const names = new Map(columns.filter(suits).map(({ name, header }) => [name, header]));
  fill(chooser, option("", prompt), [...names].map(([name, header]) => option(name, header, name === chosen)));
}

function drawValues() {
  const column = columns.find(({ name }) => name === filterForm.elements.column.value);
  byId("filter-rest").hidden = !column;
  filterForm.elements.other.hidden = !column?.has_more_values;
  fill(byId("filter-values"), column && valueTicks(column));
}

export const valueTicks = ({ values }) => values.map(([value, count]) =>
  el("label", {},
    el("input", { type: "checkbox", name: "values", value }),
    el("span", {}, value || "(empty)"),
    el("small", {}, count.toLocaleString("en")),
  ));

export function filterEntry(header, values) {
  const quoted = (value) => (/,|^"/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  return `${header}=${values.map(quoted).join(",")}`;
}

export function openAt(control) {
  card.open = true;
  control.focus();
}

async function add(hint, entry, form, isReplaced = (other) => other === entry) {
  const { hints } = session.view;
  form?.reset();
  await readWith({ ...hints, [hint]: [...hints[hint].filter((other) => !isReplaced(other)), entry] });
}

filterForm.elements.column.addEventListener("change", drawValues);
onSubmit(filterForm, ({ column, other }, submitter) => {
  const values = [...(valuesOf(filterForm).values ?? []), ...(other.value.trim() ? [other.value.trim()] : [])];
  if (!values.length) return showError("Tick at least one value first.");
  add(submitter.value, filterEntry(column.value, values), filterForm);
});
onSubmit(joinForm, ({ ours, theirs }) => add("on", `${ours.value}=${theirs.value}`, joinForm));
onSubmit(setForm, ({ meaning: { value: meaning }, value }) =>
  add("set", `${meaning}=${value.value}`, setForm, (other) => other.startsWith(`${meaning}=`)));
byId("master-sheet").addEventListener("change", ({ target }) => target.value && add("lookup", target.value));
byId("skip-hidden").addEventListener("change", ({ target }) => readWith({ ...session.view.hints, skip_hidden: target.checked }));

const put = (sorted) => (files) => attempt(async () => putBeside(session.view, await sorted(files), show));
chooseWith(byId("master-choose"), { multiple: true }, put(plantsAndOthers));
byId("master-tab").addEventListener("click", () => byId("master-choose").click());
chooseWith(byId("plant-choose"), {}, put((plants) => ({ plants })));
