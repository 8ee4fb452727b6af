// What reading leaves open, as questions with answers to click.

import { button, byId, el, note } from "./dom.js";
import { filterEntry, openAt, valueTicks } from "./export.js";
import { onSubmit, valuesOf } from "./forms.js";
import { meaningChooser, nameInHints } from "./meanings.js";
import { readWith, session, showError } from "./session.js";

const withHints = (changes) => readWith({ ...session.view.hints, ...changes });

function columnNamed(header) {
  const tables = session.view.account.tables.filter(({ role }) => role === "jobs" || role === "lookup");
  return tables.flatMap((table) => table.columns.map((column) => ({ table, column }))).find(({ column }) => column.header === header);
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
  "part-master": () => [
    button("Choose a part master…", () => byId("master-choose").click()),
    session.view.account.sheets.map((sheet) => button(`Part master: sheet ${sheet}`, () => withHints({ lookup: [...session.view.hints.lookup, sheet] }))),
  ],
  duration: () => typed("One time for all orders", "such as 4h", "The same for all", (time) => withHints({ set: [...session.view.hints.set, `duration=${time}`] })),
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
  const takesFile = controls.includes("part-master");
  return note(`${blocks && !(choices.length || controls.length || own) ? "bad" : "warn"} question`, title,
    [el("span", { class: "quiet" }, text), takesFile && "A part master is a table of times, recipes or sizes for each part. Drop it anywhere on this page."].filter(Boolean),
    el("div", { class: "row" }, controls[0] === "rows" ? [others, answers] : [answers, others], own, last));
}
