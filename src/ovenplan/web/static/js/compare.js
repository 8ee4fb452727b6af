// What if: changes to the plan or a grid of capacities, oven counts and objectives, and the study's table and chart.

import * as changes from "./changes.js";
import { byId, counted, el, fill, fillWithReport, option } from "./dom.js";
import { onSubmit, valuesOf, withDraft } from "./forms.js";
import { titleOf, usable } from "./objectives.js";
import { startSearch } from "./session.js";

const form = byId("compare-form");

let isAwaited = false;

export async function draw(view) {
  const { id, account: { contents }, settings, comparison, plan } = view;
  const own = contents.ovens;
  const objective = settings.objective ?? contents.objective ?? usable(contents)[0];
  fill(byId("compare-objectives"), [...new Set([...usable(contents), objective])].map((value) =>
    el("label", {}, el("input", { type: "checkbox", name: "objectives", value }), titleOf(value)),
  ));
  byId("vary").hidden = new Set(own.map((oven) => oven.capacity)).size < 2;
  fill(form.elements.vary, option("", "The largest"), own.map(({ name, capacity }) => option(name, `${name} (holds ${capacity})`)));
  form.elements.capacities.required = !own.length && !settings.capacity;
  const ovens = settings.ovens ?? (own.length || 1);
  withDraft(form, `compare ${id}`, {
    ovens: `${ovens} ${ovens + 1}`,
    capacities: settings.capacity,
    objectives: objective,
    time_limit: 3,
    ...(comparison?.grid.changes.length === 0 && { ...comparison.grid, ovens: comparison.grid.ovens.join(" "), capacities: comparison.grid.capacities.join(" ") }),
  });
  showSize();
  byId("comparison-card").hidden = !comparison;
  if (comparison) fillWithReport(byId("comparison"), comparison.html);
  byId("comparison-outdated").hidden = !comparison?.revision || (comparison.revision === plan?.revision && !plan.outdated);
  byId("comparison-bare").hidden = Boolean(comparison?.revision) || !view.saved_plan;
  await changes.draw(view);
  if (isAwaited && view.search?.state === "done") {
    byId("comparison").focus({ preventScroll: true });
    byId("comparison-card").scrollIntoView();
  }
  isAwaited = false;
}

function compare(body) {
  isAwaited = true;
  return startSearch("compare", body);
}

function grid() {
  const { ovens, capacities, objectives, vary, time_limit: seconds } = valuesOf(form);
  // A bare comma is left in a capacity: "2,5" may be one number, and is refused rather than guessed at.
  const split = ([text], separators) => text.split(separators).filter(Boolean);
  return {
    ovens: split(ovens, /[\s,;]+/),
    capacities: split(capacities, /[,;]?\s+|;/),
    objectives,
    vary: vary[0] || null,
    time_limit: Number(seconds[0]),
  };
}

function showSize() {
  const { ovens, capacities, objectives } = grid();
  byId("compare-size").textContent = counted((ovens.length || 1) * (capacities.length || 1) * (objectives.length || 1), "case");
}

form.addEventListener("input", showSize);
onSubmit(form, () => compare(grid()));
onSubmit(byId("changes-form"), () => compare(changes.request()));
