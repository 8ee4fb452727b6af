// The dialog that asks where a job or a batch should go, and shows what that would cost before it is done.

import { call, Refusal } from "./api.js";
import { byId, el, fill, note, option } from "./dom.js";
import { onSubmit } from "./forms.js";
import { path, session } from "./session.js";

const NAMES_SHOWN = 6;
const FAULTS_SHOWN = 3;
const dialog = byId("move-dialog");
const chooser = byId("move-target");
const time = byId("move-time");
let asked = null;

export function listed(names) {
  const more = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${more.toLocaleString("en")} more` : "");
}

/** What the server says of a move: its preview with `faults` and `costs` to show, or else why it is `refused`. */
export async function previewOf(move) {
  try {
    const preview = await call("POST", path("/move/preview"), move);
    const { broken, goals, now_late: late, no_longer_late: onTime } = preview;
    const more = broken.length - FAULTS_SHOWN;
    const faults = [...broken.slice(0, FAULTS_SHOWN), ...(more > 0 ? [`… and ${more} more.`] : [])];
    const lateness = late.length ? `Now late: ${listed(late)}` : "No other order becomes late";
    return { ...preview, faults, costs: [...goals, lateness, ...(onTime.length ? [`No longer late: ${listed(onTime)}`] : [])] };
  } catch (error) {
    if (error instanceof Refusal) return { refused: error.message };
    throw error;
  }
}

const stepIn = (steps, job) => (job !== null && Object.hasOwn(steps, job) ? steps[job] : null);

/** What is to move: a job out of the batch `source`, a job that waits (no `source`), or a whole batch (no `job`). */
export function cargoOf(job, source, { batches, waiting_steps: waitingSteps }) {
  const steps = batches.find(({ number }) => number === source)?.steps ?? waitingSteps;
  return { job, source, step: stepIn(steps, job), keep_numbers: true };
}

const place = (label, to) => option(JSON.stringify(to), label);

function placesForJob({ job, source, step }, oven, here) {
  const { pinned } = session.view.plan;
  const ahead = here.filter((batch) => !batch.has_begun);
  // A batch holds an order at one step only.
  const joinable = ahead.filter(({ number, steps }) => !pinned.includes(number) && [null, step].includes(stepIn(steps, job)));
  return [
    joinable.map(({ number, label }) =>
      // The list opens at the job's own batch, among its neighbours in time.
      number === source ? option("", `Batch ${number}, where it is now`, true) : place(label, { target: number }),
    ),
    ahead.length > 0 && place("A new batch, before all others", { oven, target: ahead[0].number }),
    ahead.some(({ number }, at) => at > 0 && number === source) && place(`A new batch, just before batch ${source}`, { oven, target: source }),
    place(here.length ? "A new batch, after all others" : "A new batch", { oven }),
    place("A new batch, at a time that I give", { oven, at: "" }),
  ];
}

function placesForBatch({ source }, oven, here) {
  return [
    here.filter((batch) => !batch.has_begun).map(({ number, label }) =>
      number === source ? option("", "Where it is now", true) : place(`Before: ${label}`, { oven, target: number })),
    place(here.length ? "After all others" : "As early as it can", { oven }),
    place("At a time that I give", { oven, at: "" }),
  ];
}

function question({ job, source, step }) {
  if (job === null) return `Move batch ${source}`;
  const what = step === null ? job : `${job}, step ${step},`;
  return source ? `Move ${what} out of batch ${source}` : `Put the waiting pieces of ${what} in a batch`;
}

export async function askWhereTo(cargo, { ovens, batches, has_dates: hasDates }, onmove) {
  const own = batches.find(({ number }) => number === cargo.source);
  // Should this fail, the preview will say why.
  const usable = await call("POST", path("/move/ovens"), cargo).catch(() => []);
  const offered = Object.entries(ovens).filter(([oven]) => !usable.length || usable.includes(oven) || oven === own?.oven);
  const places = cargo.job === null ? placesForBatch : placesForJob;
  const groups = offered.map(([oven, title]) =>
    el("optgroup", { label: title }, places(cargo, oven, batches.filter((batch) => batch.oven === oven))));
  // Only a job may break a rule on its way to a better plan: a batch can always be put straight where it belongs.
  asked = { cargo: { ...cargo, keep_rules: cargo.job === null }, onmove };
  byId("move-title").textContent = question(cargo);
  Object.assign(time, { type: hasDates ? "datetime-local" : "text", value: (own ?? batches[0])?.local_start ?? "" });
  fill(chooser, !own && option("", "Waiting, as it is now"), groups);
  preview();
  dialog.showModal();
}

const chosenPlace = () => JSON.parse(chooser.value || "{}");
const chosenMove = () => ({ ...asked.cargo, ...chosenPlace(), ...("at" in chosenPlace() && { at: time.value }) });
let latest = 0;

async function preview() {
  const turn = ++latest;
  const show = (...outcome) => fill(byId("move-preview"), note(...outcome));
  const isTimed = "at" in chosenPlace();
  const isComplete = chooser.value && (!isTimed || time.value);
  time.parentElement.hidden = !isTimed;
  byId("move-confirm").disabled = !isComplete;
  if (!isComplete) return show("plain", isTimed ? "Give a time." : "Choose a place.", ["You will see here what the move costs or breaks."]);
  show("plain", "Checking…");
  const { refused, faults, costs, landing } = await previewOf(chosenMove());
  if (turn !== latest) return;
  byId("move-confirm").disabled = Boolean(refused) || (asked.cargo.keep_rules && faults.length > 0);
  if (refused) show("bad", refused);
  else if (faults.length) show("bad", "This breaks a rule.", [...faults, ...costs]);
  else show("good", "This breaks no rule.", [landing.words, ...costs]);
}

chooser.addEventListener("change", preview);
time.addEventListener("input", preview);
byId("move-cancel").addEventListener("click", () => dialog.close());
onSubmit(byId("move-form"), () => {
  dialog.close();
  asked.onmove(chosenMove());
});
