// Step 4: the report's own chart and load sheets, with buttons to change the plan.

import { call } from "./api.js";
import { drawChanges } from "./change-list.js";
import { button, byId, counted, el, fill, fillWithReport, note } from "./dom.js";
import { allowDragging } from "./drag.js";
import { askWhereTo, cargoOf } from "./move.js";
import { loadExtras, reviewExtras } from "./review-hook.js";
import { act, path, session, startSearch } from "./session.js";
import { pinCaveat, planNotes, warningList } from "./warnings.js";
import { addZoom, zoomLevel } from "./zoom.js";

const PARTS = { "op-chart": "Chart", "op-orders": "All orders", "op-waiting": "Waiting orders", "op-late-jobs": "Late jobs", "op-sheets": "Load sheets" };
const report = byId("drawing");
const batchDialog = byId("batch-dialog");
let drawing = null;

export async function draw(view) {
  const { plan, on_time: onTime } = view;
  byId("plan-lead").textContent = `${plan.scope}. Drag a batch or a job to move it, or click a batch for more.`;
  byId("undo").disabled = !plan.can_undo;
  fill(byId("standing"), standing(plan));
  fill(
    byId("plan-notes"),
    onTime && note("warn", onTime.lines[0], onTime.lines.slice(1),
      onTime.has_plan && button("Use that plan", () => act("POST", "/on-time/take"))),
    planNotes(plan),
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
    story.length > 0 && el("p", {}, story[0].replace(/^(Changes|Nothing changed) from the saved/, "$1 from the earlier")),
    brokenCount > 0 && el("p", { class: "broken" }, broken[0]),
  ];
}

/** The search, the sorting and what is unfolded, as a function that puts them back on a new drawing. */
function choices() {
  const typed = [".op-search", ".op-column"].map((field) => [field, report.querySelector(field)?.value]);
  const unfolded = [".op-orders", ".op-more"].filter((part) => report.querySelector(part)?.open);
  const sorted = ["op-orders", "op-waiting", "op-late-jobs"].map((name) => [name, report.querySelector(`.${name} th[aria-sort]`)]).filter(([, heading]) => heading);
  return () => {
    for (const [field, value] of typed) if (value && report.querySelector(field)) report.querySelector(field).value = value;
    const column = report.querySelector(".op-column");
    if (column?.selectedIndex < 0) column.value = "";
    for (const part of unfolded) report.querySelector(part)?.setAttribute("open", "");
    for (const [name, { textContent, ariaSort }] of sorted) {
      const control = [...report.querySelectorAll(`.${name} .op-sort`)].find((found) => found.textContent === textContent);
      control?.click();
      if (ariaSort === "descending") control?.click();
    }
  };
}

async function redraw(plan) {
  report.classList.add("stale");
  const fresh = await call("GET", path(`/drawing?zoom=${zoomLevel()}`));
  if (fresh.revision !== session.view?.plan?.revision) return;
  const restoreChoices = choices();
  const chartTop = () => report.querySelector(".op-chart")?.getBoundingClientRect().top;
  const topBefore = scrollY > 0 ? chartTop() : undefined;
  drawing = fresh;
  fillWithReport(report, drawing.html);
  drawChanges(drawing.changes, plan.story);
  addControls(plan);
  report.querySelector(".op-verdict p")?.append(pinCaveat(plan));
  if (!drawing.is_whole) {
    const most = session.about.limits.jobs_drawn.toLocaleString("en");
    report.append(note("plain", `The page draws plans of up to ${most} jobs or steps. Download the workbook to see this one.`));
  }
  restoreChoices();
  markChart();
  const parts = Object.entries(PARTS).map(([name, title]) => [report.querySelector(`.${name}`), title]);
  fill(byId("jumps"), parts.map(([part, title]) => part && button(title, () => jumpTo(part), { class: "link" })));
  report.classList.remove("stale");
  // What stands above the chart may have grown, but the chart stays under the hand that has just dropped something.
  if (chartTop() - topBefore) scrollBy(0, chartTop() - topBefore);
}

/** What the page adds to the chart, which is drawn anew at each zoom. */
function markChart() {
  const { broken_batches: broken } = session.view.plan;
  const changed = new Set(drawing.changes?.batches.flatMap(({ batches }) => batches));
  const begun = new Set(drawing.batches.filter((batch) => batch.has_begun).map(({ number }) => number));
  for (const { classList, dataset } of report.querySelectorAll(".op-batch")) {
    const number = Number(dataset.batch);
    classList.toggle("breaks", broken.includes(number));
    classList.toggle("changed", changed.has(number));
    classList.toggle("begun", begun.has(number));
  }
  const box = report.querySelector(".op-search");
  if (box?.value) box.dispatchEvent(new Event("input", { bubbles: true }));
}

function jumpTo(part) {
  if (part.matches("details")) part.open = true;
  part.tabIndex = -1;
  part.focus({ preventScroll: true });
  part.scrollIntoView();
}

function addControls({ pinned, broken_batches: broken }) {
  const control = (action, label, about) =>
    el("button", { type: "button", class: "small", "data-action": action, "aria-label": `${label} ${about}` }, label);
  const cell = (...children) => el("td", { class: "controls" }, children);
  const addGrip = (row) => row.querySelector("th").prepend(el("span", { class: "grip", title: "Drag into the chart", "aria-hidden": "true" }));
  const ahead = new Set(drawing.batches.filter((batch) => !batch.has_begun).map(({ number }) => number));
  const isFree = (number) => ahead.has(number) && !pinned.includes(number);
  for (const sheet of report.querySelectorAll(".op-sheet")) {
    const number = Number(sheet.dataset.batch);
    sheet.classList.toggle("breaks", broken.includes(number));
    if (!ahead.has(number)) continue;
    const pin = control(...(isFree(number) ? ["pin", "Pin"] : ["unpin", "Unpin"]), `batch ${number}`);
    pin.id = `pin-${number}`;
    sheet.querySelector("header").append(el("span", { class: "sheet-controls" }, control("move", "Move batch", number), pin));
    for (const row of isFree(number) ? sheet.querySelectorAll("tr[data-job]") : []) {
      row.append(cell(control("move", "Move", row.dataset.job)));
      addGrip(row);
    }
  }
  for (const row of report.querySelectorAll(".op-waiting tr[data-job]")) {
    row.append(cell(control("move", "Put in", row.dataset.job)));
    addGrip(row);
  }
  for (const row of report.querySelectorAll(".op-late-jobs tr[data-job]")) {
    row.append(cell(control("on-time", "On time?", `Find the cost for ${row.dataset.job}`)));
  }
  for (const row of report.querySelectorAll(":is(.op-late-jobs, .op-orders) tr[data-batch]")) if (isFree(Number(row.dataset.batch))) addGrip(row);
  if (drawing.is_whole) addZoom(report.querySelector(".op-bar"));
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
  (part?.querySelector(`header [data-action$="${route.slice(1)}"]`) ?? part)?.focus();
}

function holds(part, { job, source, step }) {
  if (job === null) return Number(part.dataset.batch) === source;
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
  const job = event.target.closest("[data-job]")?.dataset.job ?? null;
  if (action === "on-time") startSearch("on-time", { job }).then(() => scrollTo(0, 0));
  else if (action === "move") askWhereTo(cargoOf(job, batch, drawing), drawing, (move) => change("/move", move, (part) => holds(part, move)));
  else change("/pin", { batch, pinned: action === "pin" }, (part) => Number(part.dataset.batch) === batch);
});
report.addEventListener("zoomed", markChart);
allowDragging(() => drawing, (move) => act("POST", "/move", move));
document.addEventListener("keydown", (event) => {
  const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
  if (isUndo && !byId("plan").hidden && !event.target.closest("input, textarea, dialog")) byId("undo").click();
});
byId("undo").addEventListener("click", () => act("POST", "/undo"));
byId("replan").addEventListener("click", () => startSearch("replan"));
