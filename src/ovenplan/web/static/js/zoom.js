// The chart's scale. The server draws each level anew, in strips, so labels fit and every strip names its ovens.

import { call } from "./api.js";
import { button, byId, el, fillWithReport } from "./dom.js";
import { laneAt, laneOf, lanesOver, timeAt } from "./lanes.js";
import { path, session, showError } from "./session.js";

// One notch of a wheel is about 100; a pinch on a touchpad sends many small ones.
const WHEEL_PER_LEVEL = 60;
const panels = () => byId("drawing").querySelector(".op-panels");
const levels = () => ["leastZoom", "zoom", "mostZoom"].map((name) => Number(panels().dataset[name]));
let wanted = 0;
let isLoading = false;
let wheeled = 0;

export const zoomLevel = () => wanted;

/** Put the buttons beside a chart that has just been drawn. */
export function addZoom(bar) {
  const control = (id, label, sign, level) => button(sign, () => zoomTo(level()), { id, "aria-label": label, title: label });
  bar.append(el("div", { class: "zoom", role: "group", "aria-label": "Zoom" },
    control("zoom-out", "Zoom out", "−", () => wanted - 1),
    control("zoom-usual", "Usual zoom", "", () => 0),
    control("zoom-in", "Zoom in", "+", () => wanted + 1),
    control("zoom-whole", "Whole plan", "Whole plan", () => -Infinity),
  ));
  showLevel();
}

function showLevel() {
  const [least, level, most] = levels();
  wanted = level;
  byId("zoom-usual").textContent = level < 0 ? `1/${2 ** -level}` : `${2 ** level}×`;
  // Not `disabled`, which would drop the keyboard's place.
  byId("zoom-out").ariaDisabled = byId("zoom-whole").ariaDisabled = level === least;
  byId("zoom-in").ariaDisabled = level === most;
}

/** The oven and time that are to stay at their height on the screen: under the pointer, or what the user was last at. */
function anchorAt(point) {
  const top = byId("drawing").querySelector(".op-bar").getBoundingClientRect().bottom;
  const isInView = (part) => part.getBoundingClientRect().top >= top && part.getBoundingClientRect().bottom < innerHeight;
  const batch = !point && [...panels().querySelectorAll(".op-batch:focus"), ...panels().querySelectorAll(".op-batch.op-match")].find(isInView);
  const x = point?.x ?? (batch ?? panels()).getBoundingClientRect().left + 2;
  const lane = batch ? laneOf(batch) : laneAt(x, point?.y ?? top + 40, { orNearest: true });
  return lane && { oven: lane.oven, time: timeAt(lane, x), top: lane.box.top };
}

async function zoomTo(level, point) {
  const [least, , most] = levels();
  wanted = Math.min(Math.max(level, least), most);
  if (isLoading) return;
  isLoading = true;
  byId("drawing").classList.add("zooming");
  try {
    const anchor = anchorAt(point);
    while (panels() && wanted !== levels()[1]) {
      const asked = wanted;
      const { revision, html } = await call("GET", path(`/drawing/chart?zoom=${asked}`));
      if (revision !== session.view?.plan?.revision) break;
      if (asked === wanted) replacePanels(html, anchor);
    }
  } catch (error) {
    showError(error.message);
  } finally {
    isLoading = false;
    byId("drawing").classList.remove("zooming");
  }
}

function replacePanels(html, anchor) {
  const focused = panels().querySelector(".op-batch:focus")?.dataset.batch;
  const holder = el("div");
  fillWithReport(holder, html);
  panels().replaceWith(holder.firstElementChild);
  showLevel();
  panels().dispatchEvent(new Event("zoomed", { bubbles: true }));
  if (focused) panels().querySelector(`.op-batch[data-batch="${focused}"]`)?.focus({ preventScroll: true });
  // A strip in which nothing runs is not drawn, so the next one stands in.
  const [lane] = anchor ? lanesOver(anchor.oven, anchor.time, Infinity) : [];
  if (lane) scrollBy(0, lane.box.top - anchor.top);
}

byId("drawing").addEventListener("wheel", (event) => {
  if (!(event.ctrlKey || event.metaKey) || !event.target.closest(".op-panels, .op-bar")) return;
  event.preventDefault();
  wheeled += event.deltaMode ? Math.sign(event.deltaY) * WHEEL_PER_LEVEL : event.deltaY;
  if (Math.abs(wheeled) < WHEEL_PER_LEVEL) return;
  zoomTo(wanted - Math.sign(wheeled), { x: event.clientX, y: event.clientY });
  wheeled = 0;
}, { passive: false });

document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
  if (byId("plan").hidden || !panels() || ctrlKey || metaKey || altKey || target.closest("input, select, textarea, dialog")) return;
  const level = { "+": wanted + 1, "=": wanted + 1, "-": wanted - 1, 0: 0 }[key];
  if (level !== undefined) zoomTo(level);
});
