// Step 5, and every other button that downloads something.

import { request } from "./api.js";
import { byId, counted, el, fill } from "./dom.js";
import { attempt, path, session } from "./session.js";
import { pinCaveat, planNotes, warningNote } from "./warnings.js";

const KEEP_MILLISECONDS = 60_000;

export function draw({ plan }) {
  const waiting = plan.waiting.length ? `, with ${counted(plan.waiting.length, "order")} waiting` : "";
  byId("download-lead").textContent = `${plan.scope}${waiting}. ${plan.proof}${pinCaveat(plan)}`;
  fill(byId("download-notes"), planNotes(plan), warningNote(plan.warnings));
}

// Fetched first, so that a refusal shows as a message and is not saved as the file.
export async function saveAs(name, route) {
  const content = await (await request("GET", route)).blob();
  const href = URL.createObjectURL(content);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
}

const save = (file) => saveAs(`${session.view.name.replace(/\.\w+$/, "")}-${file}`, path(`/${file}`));

for (const control of document.querySelectorAll("[data-download]")) {
  control.addEventListener("click", () => attempt(() => save(control.dataset.download)));
}
