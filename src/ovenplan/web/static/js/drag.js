// Dragging a job or a batch over the chart, with the cost of the drop beside the pointer.

import { byId, el, fill } from "./dom.js";
import { targetAt } from "./drag-targets.js";
import { clearMarks, laneAt, laneOf, mark, timeAt } from "./lanes.js";
import { cargoOf, previewOf } from "./move.js";
import { showError } from "./session.js";

const START_PIXELS = 5;
const SCROLL_PIXELS = 90;
const tip = byId("drag-tip");
let plan = null;
let drag = null;
let swallowsClick = false;

/** `drawing()` gives the plan as it is drawn, and `onmove` takes a move that was dropped. */
export function allowDragging(drawing, onmove) {
  plan = { drawing, onmove };
}

function press({ target, button, pointerType, clientX: x, clientY: y }) {
  const handle = target.closest(".grip, .op-batch");
  // A finger on the chart scrolls it.
  if (button !== 0 || !handle || (pointerType === "touch" && !handle.matches(".grip")) || document.body.ariaBusy === "true") return;
  const source = Number(handle.closest("[data-batch]")?.dataset.batch) || null;
  const cargo = cargoOf(target.closest("[data-job]")?.dataset.job ?? null, source, plan.drawing());
  const batch = plan.drawing().batches.find(({ number }) => number === source);
  const [lead, length] = cargo.job === null ? [timeAt(laneOf(handle), x) - batch.start, batch.end - batch.start] : [0, 0];
  const step = cargo.step === null ? "" : `, step ${cargo.step},`;
  const name = cargo.job === null ? `Batch ${source}` : cargo.job + step;
  const refused = batch?.has_begun && `Batch ${source} has already begun, so it cannot change.`;
  drag = { cargo, name, refused, lead, length, x, y, hasStarted: false, target: null, answers: new Map(), asking: null };
}

function start() {
  drag.hasStarted = true;
  byId("batch-dialog").close();
  getSelection().removeAllRanges();
  document.body.classList.add("dragging");
  const { job, source } = drag.cargo;
  for (const part of document.querySelectorAll(job === null ? `.op-batch[data-batch="${source}"]` : "tspan[data-job]")) {
    if (job === null || part.dataset.job === job) part.classList.add("carried");
  }
  requestAnimationFrame(scrollAtEdges);
}

function scrollAtEdges() {
  if (!drag?.hasStarted) return;
  const beyond = Math.min(drag.y - SCROLL_PIXELS, 0) + Math.max(drag.y - document.querySelector(".dock").offsetTop + 20, 0);
  if (beyond) scrollBy(0, beyond / 2);
  requestAnimationFrame(scrollAtEdges);
}

function aim() {
  const lane = laneAt(drag.x, drag.y);
  drag.target = lane && !drag.refused ? targetAt(lane, drag.x, drag, plan.drawing()) : null;
  show();
  answerFor(drag);
}

const keyOf = (target) => JSON.stringify(target?.to);

/** One question at a time, and always about where the pointer is now, so that a long plan's answers do not queue up. */
async function answerFor(own) {
  while (own.target && !own.answers.has(keyOf(own.target))) {
    const { target } = own;
    own.asking ??= previewOf({ ...own.cargo, ...target.to }).then((answer) => {
      own.answers.set(keyOf(target), answer);
      own.asking = null;
      if (own === drag) show();
    });
    await own.asking;
  }
  return own.answers.get(keyOf(own.target));
}

const objections = (answer) => (answer?.refused ? [answer.refused] : (answer?.faults ?? []));

function verdict({ refused, target }, answer) {
  if (refused) return ["bad", [refused]];
  if (!target) return ["plain", ["Drop it in the chart. Esc cancels."]];
  if (!answer) return ["plain", ["Checking…"]];
  if (objections(answer).length) return ["bad", [answer.refused ? "Not possible:" : "Not possible. After this move:", ...objections(answer)]];
  if (!answer.is_change) return ["plain", ["That changes nothing."]];
  return [answer.is_worse || answer.now_late.length ? "warn" : "good", [answer.landing.words, ...answer.costs]];
}

function show() {
  const { name, target, x, y } = drag;
  const answer = drag.answers.get(keyOf(target));
  const [tone, lines] = verdict(drag, answer);
  clearMarks();
  if (target) mark(`aim ${tone}`, target.oven, target.from, target.until);
  if (["good", "warn"].includes(tone)) mark("landing", answer.landing.oven, answer.landing.start, answer.landing.end);
  fill(tip, el("p", {}, el("strong", {}, target ? `${name} ${target.words}` : name)), lines.map((line) => el("p", {}, line)));
  Object.assign(tip, { className: `note ${tone}`, hidden: false });
  const fitsBelow = y + tip.offsetHeight + 48 < innerHeight;
  tip.style.left = `${Math.max(4, Math.min(x + 16, document.documentElement.clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${fitsBelow ? y + 44 : y - tip.offsetHeight - 44}px`;
}

function end() {
  const ended = drag;
  drag = null;
  if (!ended?.hasStarted) return null;
  swallowsClick = true;
  tip.hidden = true;
  clearMarks();
  document.body.classList.remove("dragging");
  for (const part of document.querySelectorAll(".carried")) part.classList.remove("carried");
  return ended;
}

async function drop() {
  const dropped = end();
  setTimeout(() => (swallowsClick = false));
  if (dropped?.refused) return showError(dropped.refused);
  const answer = dropped && (await answerFor(dropped));
  if (objections(answer).length) showError([`Nothing was moved.${answer.refused ? "" : " After that move:"}`, ...objections(answer)].join("\n"));
  else if (answer?.is_change) plan.onmove({ ...dropped.cargo, ...dropped.target.to, keep_rules: true });
}

byId("plan").addEventListener("pointerdown", press);
byId("plan").addEventListener("dragstart", (event) => drag && event.preventDefault());
addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!drag || (!drag.hasStarted && Math.hypot(x - drag.x, y - drag.y) < START_PIXELS)) return;
  Object.assign(drag, { x, y });
  if (!drag.hasStarted) start();
  aim();
});
addEventListener("scroll", () => drag?.hasStarted && aim());
addEventListener("pointerup", drop);
for (const name of ["pointercancel", "blur"]) addEventListener(name, end);
addEventListener("pointerdown", () => (swallowsClick = false), true);
// These capture, so that a drag's end neither opens the batch under the pointer nor clears the search.
addEventListener("click", (event) => {
  if (!swallowsClick || !event.detail) return;
  event.preventDefault();
  event.stopPropagation();
}, true);
addEventListener("keydown", (event) => {
  if (!drag?.hasStarted) return;
  if (event.key === "Escape") end();
  event.stopPropagation();
}, true);
