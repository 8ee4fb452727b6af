// The dialog that asks for a fact's times, and the facts in words.

import { call, Refusal } from "./api.js";
import { byId, el, fill, option } from "./dom.js";
import { onSubmit } from "./forms.js";
import { attempt, path, session, show } from "./session.js";

const dialog = byId("fact-dialog");
let answer = null;

const putFacts = (facts) => call("PUT", path("/facts"), { facts });

/** Say more, and take back the facts that are `replaced`. */
export const tell = (facts, replaced = () => false) =>
  attempt(async () => show(await putFacts([...session.view.facts.filter((fact) => !replaced(fact)), ...facts])));

export const timeType = (outlook) => (outlook.has_dates ? "datetime-local" : "number");

export const timeField = (outlook, name, label, value, required = true) =>
  el("label", {}, label, el("input", { name, type: timeType(outlook), step: outlook.has_dates ? null : "any", value, required }));

export const choiceField = (name, label, choices, chosen) =>
  el("label", {}, label, el("select", { name }, choices.map((choice) => option(choice, choice, choice === chosen))));

/** `toFacts` gets the fields' values. A refusal stays in the dialog, beside what was typed. */
export function ask(title, fields, toFacts, replaced = () => false) {
  byId("fact-title").textContent = title;
  byId("fact-refusal").textContent = "";
  fill(byId("fact-fields"), fields);
  answer = { toFacts, replaced };
  dialog.showModal();
}

onSubmit(byId("fact-form"), () =>
  attempt(async () => {
    const told = answer.toFacts(Object.fromEntries(new FormData(byId("fact-form")))).filter(Boolean);
    try {
      const view = await putFacts([...session.view.facts.filter((fact) => !answer.replaced(fact)), ...told]);
      dialog.close();
      await show(view);
    } catch (error) {
      if (!(error instanceof Refusal && dialog.open)) throw error;
      byId("fact-refusal").textContent = error.message;
    }
  }),
);
byId("fact-cancel").addEventListener("click", () => dialog.close());

export function inWords({ what, batch, oven, job, name, at, until }) {
  const [from, to] = [at, until].map((time) => time?.replace("T", " "));
  return {
    started: `Batch ${batch} went in at ${from}${oven ? `, in oven ${oven}` : ""}.`,
    finished: `Batch ${batch} came out at ${from}.`,
    running: `Batch ${batch} runs until ${to}.`,
    never: `Batch ${batch} never went in.`,
    rerun: `Batch ${batch} must be run again.`,
    down: `Oven ${oven} is down from ${from ?? "now"} until ${to ?? "further notice"}.`,
    up: `Oven ${oven} is back from ${from ?? "now"}.`,
    renamed: `Oven ${oven} is now called ${name}.`,
    extended: `${job ? `Order ${job}` : "Every order"} may wait until ${to}.`,
  }[what];
}
