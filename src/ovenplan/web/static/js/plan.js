// Step 4: the report's own chart and load sheets, with buttons to change the plan.

import { call } from "./api.js";
import { button, byId, counted, el, fill, fillWithReport, note } from "./dom.js";
import { askWhereTo } from "./move.js";
import { loadExtras, reviewExtras } from "./review-hook.js";
import { act, path, session, startSearch } from "./session.js";
import { pinCaveat, planNotes, warningList } from "./warnings.js";

const PARTS = { "op-chart": "Chart", "op-waiting": "Waiting orders", "op-late-jobs": "Late jobs", "op-sheets": "Load sheets" };
const report = byId("drawing");
const batchDialog = byId("batch-dialog");
let drawing = null;

export async function draw(view) {
  const { plan, on_time: onTime } = view;
  byId("plan-lead").textContent = `${plan.scope}. Click a batch to move its jobs or to pin it.`;
  byId("undo").disabled = !plan.can_undo;
  fill(byId("standing"), standing(plan));
  fill(
    byId("plan-notes"),
    onTime && note("warn", onTime.lines[0], onTime.lines.slice(1),
      onTime.has_plan && button("Use that plan", () => act("POST", "/on-time/take"))),
    planNotes(plan),
    plan.story.length > 1 && el("details", { class: "card" },
      el("summary", {}, "What changed"),
      el("p", { class: "lines" }, plan.story.join("\n"))),
  );
  if (drawing?.revision !== plan.revision) await redraw(plan);
  // The report's own list of warnings has no buttons.
  report.querySelector(".op-warnings, .warnings")?.replaceWith(warningList(plan.warnings));
  await reviewExtras(view);
}

function standing({ measure, value, late_jobs: late, waiting, warnings, story, pinned, broken, broken_count: brokenCount }) {
  const rules = brokenCount
    ? el("span", { class: "chip bad" }, `▲ Breaks ${counted(brokenCount, "rule")}`)
    : el("span", { class: "chip good" }, "✓ Keeps every rule");
  return [
    el("p", { class: "chips" },
      el("strong", {}, `${measure}: ${value}`),
      rules,
      late > 0 && el("span", { class: "chip" }, `${late.toLocaleString("en")} late`),
      waiting.length > 0 && el("span", { class: "chip warn" }, `${waiting.length.toLocaleString("en")} waiting`),
      warnings.length > 0 && el("span", { class: "chip warn" }, counted(warnings.length, "warning")),
      pinned.length > 0 && el("span", { class: "chip" }, `${pinned.length} pinned`),
    ),
    story.length > 0 && el("p", {}, story[0]),
    brokenCount > 0 && el("p", { class: "broken" }, broken[0]),
  ];
}

async function redraw(plan) {
  report.classList.add("stale");
  const fresh = await call("GET", path("/drawing"));
  if (fresh.revision !== session.view?.plan?.revision) return;
  const wanted = report.querySelector(".op-search")?.value;
  drawing = fresh;
  fillWithReport(report, drawing.html);
  addControls(plan);
  report.querySelector(".op-verdict p")?.append(pinCaveat(plan));
  if (!drawing.is_whole) {
    const most = session.about.limits.jobs_drawn.toLocaleString("en");
    report.append(note("plain", `The page draws plans of up to ${most} jobs or steps. Download the workbook to see this one.`));
  }
  const box = report.querySelector(".op-search");
  if (wanted && box) Object.assign(box, { value: wanted }).dispatchEvent(new Event("input", { bubbles: true }));
  const parts = Object.entries(PARTS).map(([name, title]) => [report.querySelector(`.${name}`), title]);
  fill(byId("jumps"), parts.map(([part, title]) => part && button(title, () => jumpTo(part), { class: "link" })));
  report.classList.remove("stale");
}

function jumpTo(part) {
  part.tabIndex = -1;
  part.focus({ preventScroll: true });
  part.scrollIntoView();
}

function addControls({ pinned, waiting, broken_batches: broken }) {
  const control = (action, label, about) =>
    el("button", { type: "button", class: "small", "data-action": action, "aria-label": `${label} ${about}` }, label);
  const cell = (...children) => el("td", { class: "controls" }, children);
  for (const part of report.querySelectorAll(".op-batch, .op-sheet")) {
    const number = Number(part.dataset.batch);
    const isPinned = pinned.includes(number);
    part.classList.toggle("breaks", broken.includes(number));
    if (!part.matches(".op-sheet")) continue;
    const pin = control(isPinned ? "unpin" : "pin", isPinned ? "Unpin" : "Pin", `batch ${number}`);
    pin.id = `pin-${number}`;
    part.querySelector("header").append(pin);
    if (isPinned) continue;
    for (const row of part.querySelectorAll("tr[data-job]")) row.append(cell(control("move", "Move", row.dataset.job)));
  }
  report.querySelectorAll(".op-waiting tbody tr").forEach((row, at) => {
    row.dataset.job = waiting[at];
    row.append(cell(control("move", "Put in", waiting[at])));
  });
  for (const row of report.querySelectorAll(".op-late-jobs tr[data-job]")) {
    row.append(cell(control("on-time", "On time?", `Find the cost for ${row.dataset.job}`)));
  }
}

function openBatch(number) {
  const sheet = byId(`batch-${number}`).cloneNode(true);
  for (const copy of [sheet, ...sheet.querySelectorAll("[id]")]) copy.removeAttribute("id");
  sheet.hidden = false;
  fill(byId("batch-sheet"), sheet);
  loadExtras(sheet, Number(number));
  batchDialog.showModal();
}

/** Change the plan, and put the keyboard back where it was: on the chart, or on a load sheet. */
async function change(route, body, isWanted) {
  const selector = batchDialog.open ? ".op-batch" : ".op-sheet";
  batchDialog.close();
  await act("POST", route, body);
  const part = [...report.querySelectorAll(selector)].find(isWanted);
  (part?.querySelector("header button") ?? part)?.focus();
}

function holds(part, { job, step }) {
  if (step !== null) return drawing.batches.some(({ number, steps }) => number === Number(part.dataset.batch) && steps[job] === step);
  return part.dataset.jobs
    ? JSON.parse(part.dataset.jobs).includes(job)
    : [...part.querySelectorAll("tr[data-job]")].some((row) => row.dataset.job === job);
}

byId("plan").addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#batch-"]');
  if (link) {
    event.preventDefault();
    return openBatch(link.getAttribute("href").replace("#batch-", ""));
  }
  const action = event.target.closest("[data-action]")?.dataset.action;
  if (!action) return;
  const batch = Number(event.target.closest("[data-batch]")?.dataset.batch) || null;
  const job = event.target.closest("[data-job]")?.dataset.job;
  if (action === "on-time") startSearch("on-time", { job }).then(() => scrollTo(0, 0));
  else if (action === "move") askWhereTo(job, batch, drawing, (move) => change("/move", move, (part) => holds(part, move)));
  else change("/pin", { batch, pinned: action === "pin" }, (part) => Number(part.dataset.batch) === batch);
});
byId("undo").addEventListener("click", () => act("POST", "/undo"));
byId("replan").addEventListener("click", () => startSearch("replan"));
