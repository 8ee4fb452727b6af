// The dialog that asks where a job should go, and shows what that would cost before it is done.

import { call } from "./api.js";
import { byId, el, fill, note, option } from "./dom.js";
import { onSubmit } from "./forms.js";
import { path, session } from "./session.js";

const dialog = byId("move-dialog");
const chooser = byId("move-target");
let asked = null;

/** A job without a `source` batch is one that waits. */
export async function askWhereTo(job, source, { ovens, batches, waiting_steps: waitingSteps }, onmove) {
  const { pinned } = session.view.plan;
  const stepIn = (steps) => (Object.hasOwn(steps, job) ? steps[job] : null);
  const own = batches.find(({ number }) => number === source);
  const step = stepIn(own?.steps ?? waitingSteps);
  // Should this fail, the preview will say why.
  const usable = await call("POST", path("/move/ovens"), { job, source, step }).catch(() => []);
  const offered = Object.entries(ovens).filter(([oven]) => !usable.length || usable.includes(oven) || oven === own?.oven);
  const place = (label, to) => option(JSON.stringify(to), label);
  const groups = offered.map(([oven, title]) => {
    const here = batches.filter((batch) => batch.oven === oven);
    // A batch holds an order at one step only.
    const joinable = here.filter(({ number, steps }) => !pinned.includes(number) && [null, step].includes(stepIn(steps)));
    return el("optgroup", { label: title },
      joinable.map(({ number, label }) =>
        // The list opens at the job's own batch, among its neighbours in time.
        number === source ? option("", `Batch ${number}, where it is now`, true) : place(label, { target: number }),
      ),
      here.length > 0 && place("A new batch, before all others", { oven, target: here[0].number }),
      here.some(({ number }, at) => at > 0 && number === source) && place(`A new batch, just before batch ${source}`, { oven, target: source }),
      place(here.length ? "A new batch, after all others" : "A new batch", { oven }),
    );
  });
  asked = { job, source, step, onmove };
  const what = step === null ? job : `${job}, step ${step},`;
  byId("move-title").textContent = source ? `Move ${what} out of batch ${source}` : `Put the waiting pieces of ${what} in a batch`;
  fill(chooser, !source && option("", "Waiting, as it is now"), groups);
  preview();
  dialog.showModal();
}

const chosenMove = () => ({ job: asked.job, source: asked.source, step: asked.step, ...JSON.parse(chooser.value) });
let latest = 0;

async function preview() {
  byId("move-confirm").disabled = !chooser.value;
  const turn = ++latest;
  const show = (...outcome) => turn === latest && fill(byId("move-preview"), note(...outcome));
  if (!chooser.value) return show("plain", asked.source ? "Choose another batch." : "Choose a batch.", ["You will see here what the move costs or breaks."]);
  show("plain", "Checking…");
  try {
    const { cost, broken } = await call("POST", path("/move/preview"), chosenMove());
    if (broken.length) show("bad", "This breaks a rule.", [...broken, cost]);
    else show("good", "This breaks no rule.", [cost]);
  } catch (error) {
    show("bad", error.message);
  }
}

chooser.addEventListener("change", preview);
byId("move-cancel").addEventListener("click", () => dialog.close());
onSubmit(byId("move-form"), () => {
  dialog.close();
  asked.onmove(chosenMove());
});
