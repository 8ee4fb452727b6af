// What was typed into the plant's tables and has not reached the server yet. It outlasts a reload.

import { call } from "./api.js";
import { session, show, showError } from "./session.js";
import { readDraft, writeDraft } from "./tab.js";

const PAUSE_MILLISECONDS = 1200;

let [owner, drafts, timer, sending] = [null, {}, null, null];

/** By role, the headers and rows of each table that waits to be sent. */
export function unsent() {
  const { id } = session.view;
  if (owner !== id) [owner, drafts] = [id, readDraft(`plant ${id}`) ?? {}];
  return drafts;
}

export const isUnderWay = () => Boolean(timer || sending);

/** Keep a table's text, and send it once the planner pauses. */
export function keep(role, { headers, rows }) {
  unsent()[role] = structuredClone({ headers, rows });
  writeDraft(`plant ${owner}`, drafts);
  clearTimeout(timer);
  timer = setTimeout(send, PAUSE_MILLISECONDS);
}

export function discard(role) {
  delete unsent()[role];
  writeDraft(`plant ${owner}`, drafts);
}

/** Send all drafts, one after another. True if the server has taken them; any other stays a draft. */
export function send() {
  clearTimeout(timer);
  timer = null;
  sending ??= sendAll();
  return sending;
}

async function sendAll() {
  const [id, waiting, refused] = [owner, drafts, new Set()];
  let [view, entry] = [null, null];
  await null; // So that `sending` is set before it is cleared.
  while ((entry = Object.entries(waiting).find(([, text]) => !refused.has(text)))) {
    const [role, text] = entry;
    try {
      view = await call("PUT", `/workspaces/${id}/plant/tables/${role}`, text);
      if (waiting[role] === text) delete waiting[role];
      writeDraft(`plant ${id}`, waiting);
      if (!refused.size) showError(null);
    } catch (error) {
      refused.add(text);
      showError(error.message);
    }
  }
  sending = null;
  // Not waited for: whoever goes on to another step needs only the new view.
  if (session.view?.id === id) show(view ?? session.view).catch((error) => showError(error.message));
  return refused.size === 0;
}

// A button that is pressed straight after typing must act on the plant with that change in it.
document.addEventListener("click", async (event) => {
  const control = event.target.closest("button");
  if (!isUnderWay() || !control || control.closest("#plant-editor, #alert")) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if (await send()) control.click();
}, { capture: true });

addEventListener("beforeunload", (event) => {
  if (timer) send();
  if (Object.keys(drafts).length > 0) event.preventDefault();
});
