// The form for one more row: a rush order, or a part that the part master lacks.

import { adding, change } from "./grid-edits.js";
import { byId, el, fill, option } from "./dom.js";
import { onSubmit } from "./forms.js";
import { nameOf } from "./meanings.js";
import { session } from "./session.js";

const [dialog, form] = ["rush-dialog", "rush-form"].map(byId);
let submit = null;

/** Ask for the columns that the plan goes by. The others are folded away. */
export function askForRow(table, rows, afterwards) {
  const masters = table.role === "jobs" ? session.view.account.tables : [];
  const example = rows.find(({ state, faults }) => state === "used" && !Object.keys(faults).length) ?? rows[0];
  const keysFor = ({ number }) => masters.flatMap(({ links, columns }) =>
    links.filter(([ours]) => ours === number).map(([, theirs]) => columns.find((column) => column.number === theirs)));

  function field(column) {
    const { number, header, meaning } = column;
    const isName = meaning === "job" || meaning === "key";
    const known = isName ? [] : [column, ...keysFor(column)].flatMap(({ values }) => values.map(([value]) => value));
    const like = example?.cells[table.columns.indexOf(column)];
    // An order without a due date can never be late, and so would be planned last. A later step needs none.
    const isNeeded = isName || (meaning === "due" && table.role === "jobs" && !table.columns.some((other) => other.meaning === "step"));
    return el("label", {},
      el("span", {}, header, meaning && !isName && nameOf(meaning) !== header && el("span", { class: "quiet" }, ` (${nameOf(meaning)})`)),
      el("input", { name: `column-${number}`, required: isNeeded, maxlength: 1000, autocomplete: "off", list: `known-${number}`, placeholder: like && `such as ${like}` }),
      el("datalist", { id: `known-${number}` }, [...new Set(known)].filter(Boolean).sort().map((value) => option(value))),
    );
  }

  const isUsed = (column) => Boolean(column.meaning) || keysFor(column).length > 0;
  const others = table.columns.filter((column) => !isUsed(column));
  const isOrder = table.role === "jobs";
  byId("rush-title").textContent = isOrder ? "A rush order" : "Another part";
  byId("rush-help").textContent = isOrder
    ? "It is planned whatever rows you have chosen, and stays until your export has it or it is finished."
    : "It stays until the part master has it.";
  fill(byId("rush-used"), table.columns.filter(isUsed).map(field));
  fill(byId("rush-others"), others.map(field));
  byId("rush-others").parentElement.hidden = !others.length;
  submit = async (fields) => {
    const cells = Array.from({ length: table.columns.at(-1).number }, (_, at) => fields[`column-${at + 1}`]?.value.trim() ?? "");
    dialog.close();
    await change(adding(table, cells));
    await afterwards();
  };
  dialog.showModal();
}

onSubmit(form, (fields) => submit(fields));
byId("rush-cancel").addEventListener("click", () => dialog.close());
