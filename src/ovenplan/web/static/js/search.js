// A running search: its value and its bound as they move, and the button that stops it.

import { byId } from "./dom.js";
import { titleOf } from "./objectives.js";
import { stopSearch } from "./session.js";

const TITLES = {
  plan: "Planning…",
  replan: "Planning the rest again…",
  "on-time": "Looking for a plan with that job on time…",
  compare: "Comparing…",
};
const [WIDTH, HEIGHT, MARGIN] = [1000, 200, 12];
const ZOOM = 5;

export function draw({ search, settings }) {
  const comparing = search.kind === "compare";
  const last = search.trail.at(-1);
  byId("search-title").textContent = TITLES[search.kind];
  byId("search-lead").textContent = comparing ? "Each case is planned in turn." : lead(last, settings);
  byId("stop").textContent = search.state === "stopping" ? "Stopping…" : `Stop and keep ${comparing ? "what is done" : "the best"}`;
  byId("search-figures").hidden = comparing;
  byId("search-time").textContent = comparing ? `${search.rows_done} of ${search.rows} cases done` : elapsed(search);
  byId("search-bar").value = (comparing ? search.rows_done / search.rows : search.seconds / search.time_limit) || 0;
  byId("search-value").textContent = last?.value ?? "–";
  byId("search-bound").textContent = last?.lower_bound ?? "–";
  plot(search);
}

function lead(last, { objective, tidy }) {
  const isSettled = Boolean(last?.value) && last.value === last.lower_bound;
  return (titleOf(objective) ?? "") + (tidy && isSettled ? ": reached. Now saving oven time." : "");
}

let clock = { seconds: null, since: 0 };

function elapsed({ seconds, time_limit: limit }) {
  if (seconds !== clock.seconds) clock = { seconds, since: Date.now() };
  // The library's clock stands still while it compiles.
  const waiting = Date.now() - clock.since > 2000;
  const words = `${Math.floor(seconds)} of at most ${limit} seconds`;
  return waiting ? `${words}. Getting ready, which takes longer the first time.` : words;
}

function plot({ trail, seconds }) {
  const numbers = trail.flatMap((point) => [point.value, point.lower_bound]).filter(Boolean).map(Number);
  const low = Math.min(...numbers);
  // A poor first plan would flatten all that follows, so early values may run off the top.
  const high = Math.min(Math.max(...numbers), low + (ZOOM * (Number(trail.at(-1)?.value ?? NaN) - low) || Infinity));
  const x = (time) => (WIDTH * time) / (seconds || 1);
  const y = (number) => HEIGHT - MARGIN - (HEIGHT - 2 * MARGIN) * ((number - low) / (high - low) || 0);
  const stairs = (key) =>
    trail.flatMap((point, at) =>
      point[key] === null ? [] : [point.seconds, trail[at + 1]?.seconds ?? seconds].map((time) => `${x(time)},${y(point[key])}`),
    );
  const [value, bound] = [stairs("value"), stairs("lower_bound")];
  const shared = Math.min(value.length, bound.length);
  const gap = shared ? [...value.slice(-shared), ...bound.slice(-shared).reverse()] : [];
  for (const [id, points] of Object.entries({ value, bound, gap })) {
    byId(`trail-${id}`).setAttribute("points", points.join(" "));
  }
}

byId("stop").addEventListener("click", stopSearch);
