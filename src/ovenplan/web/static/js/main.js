// Chooses the step to show, and has it drawn.

import { call } from "./api.js";
import * as compare from "./compare.js";
import { byId, keepingFocus } from "./dom.js";
import * as download from "./download.js";
import * as happened from "./happened.js";
import * as history from "./history.js";
import * as keeping from "./keeping.js";
import * as list from "./list.js";
import * as plan from "./plan.js";
import * as plant from "./plant.js";
import * as reading from "./reading.js";
import * as search from "./search.js";
import { attempt, goTo, path, resume, searching, session, showError, startSearch, STEPS_DURING } from "./session.js";
import * as settings from "./settings.js";
import { address, setAddress } from "./tab.js";

const STEPS = { list, reading, plant, happened, settings, plan, download, compare, history, search };
const KEEP_ALIVE_MILLISECONDS = 60_000;

function reachable(step) {
  const { view } = session;
  const needs = {
    list: true,
    reading: view,
    plant: view,
    history: true,
    happened: view?.saved_plan && view.account.contents,
    settings: view?.account.contents,
    plan: view?.plan,
    download: view?.plan,
    compare: view?.account.contents,
  };
  return Object.hasOwn(needs, step) && Boolean(needs[step]);
}

let shown = null;

async function draw() {
  const step = [address().step, "settings", "reading", "list"].find(reachable);
  if (session.view) setAddress({ step }, { replace: true });
  const panel = searching() && STEPS_DURING[session.view.search.kind].includes(step) ? "search" : step;
  byId("file-name").textContent = session.view?.name ?? "";
  document.title = session.view ? `${session.view.name} – ovenplan` : "ovenplan";
  for (const control of document.querySelectorAll("[data-step]")) {
    control.disabled = !reachable(control.dataset.step);
    if (control.closest("nav")) control.ariaCurrent = control.dataset.step === step ? "step" : null;
  }
  byId("nav-happened").hidden = !session.view?.saved_plan;
  keeping.draw(session.view, panel);
  for (const name in STEPS) byId(name).hidden = name !== panel;
  if (shown && shown !== panel) {
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
    scrollTo(0, 0);
    byId(panel).querySelector("h1").focus();
  }
  shown = panel;
  await keepingFocus(() => STEPS[panel].draw(session.view));
}

session.onchange = draw;
session.onprogress = () => shown === "search" && search.draw(session.view);
addEventListener("popstate", resume);
document.addEventListener("click", ({ target }) => {
  const step = target.closest("[data-step]")?.dataset.step;
  if (step) goTo(step);
});
byId("alert-close").addEventListener("click", () => showError(null));
byId("alert-wait").addEventListener("click", () => {
  const steps = STEPS_DURING[session.view.search.kind];
  if (!steps.includes(address().step)) goTo(steps[0]);
  startSearch("let-wait");
});
// The server forgets the work that has lain unused longest, which should not be that of an open tab.
setInterval(() => session.view && call("GET", path("/search")).catch(() => {}), KEEP_ALIVE_MILLISECONDS);

attempt(async () => {
  session.about = await call("GET", "/about");
  await keeping.refresh();
  await resume();
});
