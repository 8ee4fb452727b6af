// What if: the changes to try on the plan. Each is a group of controls, named by the keys that the server takes.

import { call } from "./api.js";
import { button, byId, counted, el, fill, option } from "./dom.js";
import { setValues } from "./forms.js";
import { path, showError } from "./session.js";
import { readDraft, writeDraft } from "./tab.js";

const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const USUAL_SECONDS = 5;
const COLUMN = "column ";
const KINDS = {
  down: { title: "An oven is down", controls: downControls },
  shift: { title: "An extra shift", controls: shiftControls },
  order: { title: "A rush order", controls: orderControls },
};

let choices = null;
let drawnFor = null;
let draftName = "";

export async function draw({ id, plan, comparison }) {
  const hasPlan = Boolean(plan) && !plan.outdated;
  const wanted = hasPlan ? `${id} ${plan.revision}` : null;
  byId("changes-need-plan").hidden = hasPlan;
  if (wanted && wanted === drawnFor) return;
  choices = hasPlan ? await call("GET", path("/compare")).catch((error) => showError(error.message)) : null;
  drawnFor = choices ? wanted : null;
  draftName = `changes ${id}`;
  const draft = (choices && readDraft(draftName)) ?? { changes: [] };
  byId("changes-seconds").value = draft.seconds ?? comparison?.grid.time_limit ?? USUAL_SECONDS;
  fill(byId("changes-orders"), choices?.orders.map((name) => el("option", { value: name })));
  fill(byId("changes"), choices && draft.changes.map(({ what, typed }) => group(what, typed)));
  fill(byId("changes-add"), choices && Object.entries(KINDS).map(([what, { title }]) =>
    button(`+ ${title}`, () => add(what), { id: `changes-add-${what}` }),
  ));
  update();
}

/** The body that starts the comparison. */
export const request = () => ({ changes: groups().map(changeOf), time_limit: Number(byId("changes-seconds").value) });

const groups = () => [...byId("changes").children];

function add(what) {
  const added = byId("changes").appendChild(group(what, {}));
  keep();
  added.querySelector("input, select").focus();
}

function group(what, typed) {
  const { title, controls } = KINDS[what];
  const remove = () => {
    made.remove();
    keep();
    byId(`changes-add-${what}`).focus();
  };
  const made = el("fieldset", { class: "change", "data-what": what },
    el("legend", {}, title),
    el("div", { class: "fields" }, controls()),
    button("Remove", remove, { class: "small", "aria-label": `Remove: ${title}` }),
  );
  setValues(made, typed);
  return made;
}

function keep() {
  update();
  const changes = groups().map((one) => ({ what: one.dataset.what, typed: typedIn(one) }));
  writeDraft(draftName, { changes, seconds: byId("changes-seconds").value });
}

function update() {
  for (const one of groups()) {
    for (const part of one.querySelectorAll("[data-often]")) {
      part.hidden = part.dataset.often !== one.elements.often.value;
      for (const control of part.querySelectorAll("input")) control.disabled = part.hidden;
    }
    const firstDay = one.querySelector("[name=days]");
    firstDay?.setCustomValidity(one.querySelector("[name=days]:checked") ? "" : "Tick at least one day.");
  }
  const count = groups().length;
  byId("changes-go").hidden = !count;
  byId("changes-seconds").disabled = !count;
  byId("changes-size").textContent = count > 1 ? `Each alone, then all together: ${counted(count + 2, "case")}.` : "";
}

/** For each name, the values of its controls that count. */
function typedIn(one) {
  const typed = {};
  for (const { name, value, type, checked, disabled } of one.elements) {
    if (name && !disabled && (type !== "checkbox" || checked)) (typed[name] ??= []).push(value);
  }
  return typed;
}

function changeOf(one) {
  const { often, firm, ...typed } = typedIn(one);
  const change = { what: one.dataset.what };
  for (const [name, values] of Object.entries(typed)) {
    const text = values.join(", ").trim();
    if (!text) continue;
    const key = name.replace(/_time$/, "");
    if (name.startsWith(COLUMN)) change.columns = { ...change.columns, [name.slice(COLUMN.length)]: text };
    else change[key] = key in change ? `${change[key]} ${text}` : text;
  }
  return firm ? { ...change, deadline: change.due } : change;
}

const hint = (text) => text && el("small", {}, text);
const field = (label, control, help, attributes = {}) => el("label", attributes, label, control, hint(help));
const input = (name, type, attributes = {}) => el("input", { name, type, ...attributes });
const number = (name, attributes = {}) => input(name, "number", { step: "any", ...attributes });
const select = (name, values, none) =>
  el("select", { name }, none && option("", none), values.map((value) => option(value, value)));
const inUnit = (label) => (choices.unit ? `${label} (${choices.unit})` : label);

/** A day with a time that may stay empty; or a number, if the list has no dates. */
function moment(label, name, help, required = false) {
  if (!choices.today) return field(inUnit(label), number(name, { required }), help);
  return el("fieldset", {},
    el("legend", {}, label),
    el("div", { class: "pair" },
      input(name, "date", { required, "aria-label": `${label}, day` }),
      input(`${name}_time`, "time", { "aria-label": `${label}, time` }),
    ),
    hint(help),
  );
}

function downControls() {
  return [
    field("Oven", select("oven", choices.ovens)),
    moment("From", "at", "Empty: from the start of the plan"),
    moment("Until", "until", `Empty: for good${choices.today ? ". No time: the end of that day" : ""}`),
  ];
}

function shiftControls() {
  const oven = field("Oven", select("oven", choices.ovens, "All ovens"));
  if (!choices.today) return [moment("From", "at", "", true), moment("Until", "until", "", true), oven];
  const weekly = { "data-often": "weekly" };
  return [
    field("How often", el("select", { name: "often" }, option("once", "On one day"), option("weekly", "Every week"))),
    field("Day", input("date", "date", { required: true }), "", { "data-often": "once" }),
    el("fieldset", { class: "weekdays", ...weekly },
      el("legend", {}, "Days"),
      el("div", { class: "row" }, DAYS.map((value) => el("label", { class: "tick" }, input("days", "checkbox", { value }), value))),
    ),
    oven,
    field("Starts", input("start", "time", { required: true })),
    field("Ends", input("end", "time", { required: true }), "It may end on the next day"),
    field("First day", input("at", "date"), "Empty: from the start of the plan", weekly),
    field("Last day", input("until", "date"), "Empty: for good", weekly),
  ];
}

function orderControls() {
  const { recipes, columns, today, has_sizes: hasSizes, has_routes: hasRoutes } = choices;
  const above0 = { min: 0 };
  return [
    field("Like order", input("like", "text", { list: "changes-orders", autocomplete: "off" }),
      `Gives ${hasRoutes ? "its route, and " : ""}what you leave empty`),
    recipes.length > 0 && field("Recipe", select("recipe", recipes, "As that order")),
    field("Pieces", number("quantity", { min: 1, step: 1 })),
    moment("Due", "due", today && "No time: the end of that day", true),
    hasSizes && field("Size of a piece", number("size", above0)),
    field(inUnit("Time in the oven"), number("duration", above0), recipes.length > 0 && "Empty: the recipe's"),
    columns.map((column) => field(column, number(COLUMN + column), "Of one piece")),
    moment("Ready from", "release", "Empty: from the start of the plan"),
    field("Name", input("name", "text", { placeholder: "Rush" })),
    field("Importance", number("weight", above0), "Empty: ten times the greatest"),
    el("label", { class: "tick" }, input("firm", "checkbox", { value: "yes" }), "On time at all costs"),
  ];
}

byId("changes-form").addEventListener("input", keep);
