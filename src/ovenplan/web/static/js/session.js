// The one state of the page, and all that changes it. The steps draw it, and call these functions.

import { call, Refusal } from "./api.js";
import { byId } from "./dom.js";
import { address, claim, setAddress } from "./tab.js";

const POLL_MILLISECONDS = 250;
const RETRY_MILLISECONDS = 2000;

/** For each kind of search, the steps that show it running, and the step that shows what came of it. */
export const STEPS_DURING = { plan: ["settings", "happened"], replan: ["plan"], "on-time": ["plan"], compare: ["compare"] };
const STEP_AFTER = { plan: "plan", replan: "plan", "on-time": "plan", compare: "compare" };

export const session = { about: null, saved: null, view: null, onchange: async () => {}, onprogress: () => {} };

export const path = (rest = "") => `/workspaces/${session.view.id}${rest}`;
export const searching = () => ["running", "stopping"].includes(session.view?.search?.state);

export function showError(message, { offers_waiting: offersWaiting = false } = {}) {
  byId("alert-wait").hidden = !offersWaiting;
  byId("alert-text").textContent = message ?? "";
  byId("alert").hidden = !message;
}

export const uploadLimit = () => `${session.about.limits.upload_bytes / 1e6} MB`;

/** Checked here, as a browser that is cut off in mid-upload does not show the server's own refusal. */
export function fitsUploadLimit(content, name) {
  if (content.size <= session.about.limits.upload_bytes) return true;
  showError(`${name} is larger than the limit of ${uploadLimit()}. Leave out sheets that hold no jobs.`);
  return false;
}

let busy = false;

/** Do one thing at a time, so that a double click cannot act on a plan that has just changed. */
export async function attempt(work) {
  if (busy) return;
  document.body.ariaBusy = busy = true;
  showError(null);
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    showError(error.message);
  } finally {
    document.body.ariaBusy = busy = false;
  }
}

/** Ask the server to change the workspace, and show what comes of it. */
export const act = (method, rest, body) => attempt(async () => show(await call(method, path(rest), body)));

export const readWith = (hints) => act("PUT", "/hints", hints);

export const startSearch = (kind, body) => attempt(async () => follow(await call("POST", path(`/${kind}`), body)));

/** The watcher sees the search end, and shows what came of it. */
export const stopSearch = () => call("POST", path("/stop")).catch((error) => showError(error.message));

/** Start on another list. One that reads as the plant's last did goes straight to what has happened since. */
export async function begin(view, step = view.saved_plan && !view.account.needs_planner ? "happened" : "reading") {
  await claim(view.id);
  setAddress({ work: view.id, step, plant: null });
  await show(view);
}

export function goTo(step) {
  showError(null);
  setAddress({ step });
  session.onchange().catch((error) => showError(error.message));
}

/** Take up the work that the address names; if another tab has it, a copy of it. */
export async function resume() {
  const { work } = address();
  if (!work || work === session.view?.id) return show(work ? session.view : null);
  const route = `/workspaces/${encodeURIComponent(work)}`;
  let view = null;
  try {
    view = (await claim(work)) ? await call("GET", route) : await call("POST", `${route}/copy`);
    await claim(view.id);
    setAddress({ work: view.id }, { replace: true });
    showError(view.search?.failure, view.search ?? {});
  } catch (error) {
    showError(error.message);
  }
  await show(view);
}

export async function show(view) {
  session.view = view;
  // Work that another server has open too goes on under a new name.
  if (view && view.id !== address().work && (await claim(view.id))) setAddress({ work: view.id }, { replace: true });
  await session.onchange();
  if (searching()) watch(view.id);
}

/** Show a search that has been started: its progress, or, once it has ended, what came of it. */
function follow(view) {
  const { kind, state, failure } = view.search;
  const isWatching = STEPS_DURING[kind].includes(address().step);
  if (state === "done" && isWatching) setAddress({ step: STEP_AFTER[kind] });
  if (state === "failed") showError(failure, view.search);
  return show(view);
}

let watched = null;

async function watch(id) {
  if (watched === id) return;
  watched = id;
  let pause = POLL_MILLISECONDS;
  const current = () => watched === id && session.view?.id === id;
  while (current()) {
    await new Promise((wake) => setTimeout(wake, pause));
    try {
      const search = await call("GET", `/workspaces/${id}/search`);
      const ended = search?.state !== "running" && search?.state !== "stopping";
      const view = ended && (await call("GET", `/workspaces/${id}`));
      if (!current()) break;
      if (pause === RETRY_MILLISECONDS) showError(null);
      pause = POLL_MILLISECONDS;
      if (view) {
        watched = null;
        return await (view.search ? follow(view) : show(view));
      }
      session.view.search = search;
      session.onprogress();
    } catch (error) {
      showError(error.message);
      pause = RETRY_MILLISECONDS;
    }
  }
  if (watched === id) watched = null;
}
