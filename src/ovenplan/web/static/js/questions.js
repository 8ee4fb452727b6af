// What reading leaves open, as questions with answers to click.

import { button, byId, el, note, option } from "./dom.js";
import { filterEntry, openAt, valueTicks } from "./export.js";
import { onSubmit, valuesOf } from "./forms.js";
import { isOfOrders } from "./grid.js";
import { meaningChooser, nameInHints } from "./meanings.js";
import { openTable } from "./plant.js";
import { readWith, session, showError } from "./session.js";

const withHints = (changes) => readWith({ ...session.view.hints, ...changes });

const allColumns = () => session.view.account.tables.filter(isOfOrders).flatMap((table) => table.columns.map((column) => ({ table, column })));
const columnNamed = (header) => allColumns().find(({ column }) => column.header === header);
const withMeaning = (name, meaning) => withHints({ columns: [...session.view.hints.columns.filter((entry) => entry !== `${name}=ignore`), `${name}=${meaning}`] });

/** One of several ways to answer, on a line of its own. */
const way = (words, ...controls) => el("div", { class: "way" }, el("span", {}, words), el("div", { class: "row" }, controls));

/** Asks for one of the columns that mean nothing yet. */
function picked(label, action, use) {
  const free = allColumns().filter(({ column }) => column.header && !column.meaning);
  const form = el("form", { class: "row" },
    el("select", { name: "answer", required: true, "aria-label": label },
      option("", `${label}…`), free.map(({ table, column }) => option(nameInHints(table, column), column.header))),
    el("button", {}, action));
  onSubmit(form, ({ answer }) => use(answer.value));
  return free.length > 0 && form;
}

function recipes() {
  const [action, show] = ["Enter the recipes' times", () => openTable("recipes")];
  if (allColumns().some(({ column }) => column.meaning === "recipe")) return way("By recipe", button(action, show));
  const form = picked("The recipe's column", action, (name) => withMeaning(name, "recipe").then(show));
  return form && way("By recipe", form, el("span", { class: "quiet" }, "Only orders of one recipe share a load."));
}

function typed(label, placeholder, action, use) {
  const form = el("form", { class: "row" },
    el("input", { name: "answer", required: true, pattern: ".*\\S.*", placeholder, "aria-label": label }),
    el("button", {}, action));
  onSubmit(form, ({ answer }) => use(answer.value.trim()));
  return form;
}

/** The answers that take more than one click, by the name that the server gives them. */
const CONTROLS = {
  rows({ table, column } = {}) {
    if (!column) return null;
    const form = el("form", { class: "row" }, el("div", { class: "ticks", role: "group", "aria-label": column.header }, valueTicks(column)), el("button", { class: "primary" }, "Plan these"));
    onSubmit(form, () => {
      const { values } = valuesOf(form);
      if (!values.length) return showError("Tick at least one value first.");
      withHints({ where: [...session.view.hints.where, filterEntry(nameInHints(table, column), values)] });
    });
    return form;
  },
  meaning: ({ table, column } = {}) => column && el("label", { class: "tick" }, "Use it as", meaningChooser(table, column, null, `Use ${column.header} as`)),
  "part-master": () => way("By part",
    button("Choose a part master…", () => byId("master-choose").click()),
    session.view.account.sheets.map((sheet) => button(`Part master: sheet ${sheet}`, () => withHints({ lookup: [...session.view.hints.lookup, sheet] }))),
    el("span", { class: "quiet" }, "Or drop it here: a table of times, recipes or sizes for each part.")),
  recipes,
  column() {
    const form = picked("The time's column", "Use this column", (name) => withMeaning(name, "duration"));
    return form && way("In a column", form);
  },
  duration: () => way("The same for all",
    typed("One time for all orders", "such as 4h", "Use this time", (time) => withHints({ set: [...session.view.hints.set, `duration=${time}`] }))),
  join: () => button("Choose the columns to join on", () => openAt(byId("join-form").elements.ours)),
  timezone: () => typed("The plant's time zone", "such as Europe/Berlin", "Use this zone", (timezone) => withHints({ timezone })),
  plant: () => button("Describe your plant", null, { "data-step": "plant" }),
  list: () => button("Load another list", null, { "data-step": "list" }),
};

export function question({ question: title, text, choices, controls, column, hint, blocks }) {
  const answers = choices.map(({ label, hints }) => button(label, () => readWith(hints)));
  const own = hint && byId("hints-form").elements[hint] && typed(title, null, "Use this", (value) => withHints({ [hint]: value }));
  const others = controls.map((name) => CONTROLS[name](columnNamed(column)));
  // The answer that only dismisses a warning comes last.
  const last = blocks ? [] : answers.splice(-1);
  const needsMending = blocks && !choices.length && !own && controls.every((name) => name === "list");
  const box = note(`${needsMending ? "bad" : "warn"} question`, title, [el("span", { class: "quiet" }, text)],
    el("div", { class: "row" }, controls[0] === "rows" ? [others, answers] : [answers, others], own, last));
  box.toggleAttribute("data-beside", controls.includes("part-master"));
  return box;
}
