// Step 3: ovens, objective, time, and a saved plan to carry on from.

import { byId, counted, el, fill } from "./dom.js";
import { onSubmit, withDraft } from "./forms.js";
import { OBJECTIVES, usable } from "./objectives.js";
import { act, readWith, session, startSearch } from "./session.js";
import { chooseWith, named } from "./uploads.js";
import { warningNote } from "./warnings.js";

const TIMES = [3, 10, 60, 300];
const OVENS_NAMED = 8;
const form = byId("settings-form");

export function draw({ id, account: { contents, tables, warnings }, hints, plant, settings, saved_plan: savedPlan }) {
  fill(byId("settings-notes"), warningNote(warnings));
  const { ovens, capacity } = form.elements;
  const own = contents.ovens;
  const holder = plant || tables.length > 1 ? "plant" : "file";
  const listed = own.slice(0, OVENS_NAMED).map((oven) => `${oven.name.replace(/^\d+$/, "Oven $&")} (holds ${oven.capacity})`);
  byId("own-ovens").textContent = own.length
    ? `Your ${holder} has ${counted(own.length, "oven")}: ${listed.join(", ")}${own.length > OVENS_NAMED ? " and more" : ""}.`
    : "";
  const namesOvens = tables.some((table) => table.columns.some((column) => column.meaning === "ovens"));
  capacity.placeholder = own.length ? `as in the ${holder}` : "";
  ovens.placeholder = own.length || namesOvens ? `as in the ${holder}` : "";
  capacity.required = !own.length;
  // Ovens that are known are changed in the plant alone. Only a file that is a whole problem has no plant.
  const isInPlant = own.length > 0 && tables.length > 0;
  byId("equal-ovens").hidden = byId("capacity-help").hidden = isInPlant;
  byId("to-plant").hidden = !tables.length;
  byId("to-plant-button").textContent = isInPlant ? "Change the plant" : "Name the ovens, add shifts and more";
  const hasHours = tables.some(({ role }) => ["staffed", "windows"].includes(role));
  byId("plant-summary").textContent = hasHours ? "" : "No shifts are entered, so loads may go in and come out at any hour.";
  const unit = contents.has_sizes ? "in the unit of your size column" : "as a number of pieces";
  byId("capacity-help").textContent = own.length
    ? "Leave both empty to plan with these ovens."
    : `Give what one batch can hold ${unit}.`;

  const terms = usable(contents);
  const fileMix = !terms.includes(contents.objective) && contents.objective;
  const choice = (value, title, explanation) =>
    el("label", {},
      el("input", { type: "radio", name: "objective", value, required: true }),
      el("span", {}, el("strong", {}, title), el("small", {}, explanation)),
    );
  fill(
    byId("objectives"),
    fileMix && choice(fileMix, `The mix that your ${holder} sets`, fileMix),
    terms.map((term) => choice(term, OBJECTIVES[term][0], `${OBJECTIVES[term][1]} Shown as “${term.replaceAll("-", " ")}”.`)),
    choice("mix", "A mix of my own", "Weigh or rank goals yourself. Only those that you name count."),
  );
  byId("mix-help").textContent = `Add up with +, or rank with “then”, any of: ${contents.objectives.join(", ")}.`;

  const isForced = contents.may_wait && !hints.may_wait;
  Object.assign(byId("may-wait"), { checked: hints.may_wait || isForced, disabled: isForced });
  byId("may-wait-help").textContent = isForced
    ? `Your ${holder} lets every order wait.`
    : "If not all can be planned, plan the rest and list who waits.";

  const most = session.about.limits.seconds;
  const times = [...new Set([...TIMES, settings.time_limit].map((seconds) => Math.min(seconds, most)))];
  fill(byId("times"), times.sort((a, b) => a - b).map((seconds) =>
    el("label", {},
      el("input", { type: "radio", name: "time_limit", value: seconds }),
      seconds % 60 ? `${seconds} s` : `${seconds / 60} min`,
    ),
  ));

  byId("saved-plan").textContent = savedPlan
    ? `From ${savedPlan}: batches that have begun or are pinned stay, and the rest moves only where that gains something.`
    : "Give yesterday's plan, as you downloaded it, and today's will keep to it where it can.";
  byId("saved-forget").hidden = !savedPlan;

  const objective = settings.objective ?? contents.objective ?? terms[0];
  const isMix = ![fileMix, ...terms].includes(objective);
  withDraft(form, `settings ${id} ${own.length > 0} ${contents.objective}`, {
    ovens: settings.ovens ?? (own.length || namesOvens ? null : contents.oven_count ?? 1),
    capacity: settings.capacity,
    objective: isMix ? "mix" : objective,
    mix: isMix ? objective : "",
    time_limit: Math.min(settings.time_limit, most),
  });
  ovens.disabled = capacity.disabled = isInPlant;
  showMix();
}

function showMix() {
  const isMix = form.elements.objective.value === "mix";
  byId("mix").hidden = !isMix;
  form.elements.mix.required = isMix;
}

chooseWith(byId("saved-choose"), { accept: ".xlsx,.xls,.ods,.csv,.json" }, ([file]) => act("PUT", named("/saved-plan", file), file));
byId("saved-forget").addEventListener("click", () => act("DELETE", "/saved-plan"));
byId("may-wait").addEventListener("change", ({ target }) => readWith({ ...session.view.hints, may_wait: target.checked }));

form.addEventListener("change", showMix);
onSubmit(form, ({ ovens, capacity, objective, mix, time_limit: seconds }) =>
  startSearch("plan", {
    ovens: (!ovens.disabled && ovens.value) || null,
    capacity: (!capacity.disabled && capacity.value) || null,
    objective: objective.value === "mix" ? mix.value : objective.value,
    // A mix of the planner's own names all that it wants.
    tidy: Object.hasOwn(OBJECTIVES, objective.value),
    time_limit: seconds.value,
  }),
);
