// Between two plans: the loads as they are taken to stand, and what went otherwise.

import { call, Refusal } from "./api.js";
import { button, byId, counted, el, fill, note } from "./dom.js";
import { ask, choiceField, inWords, tell, timeField, timeType } from "./facts.js";
import { onSubmit } from "./forms.js";
import { goTo, path, readWith, session, startSearch } from "./session.js";

const ROWS_SHOWN = 200;
const JOBS_NAMED = 2;
const STATES = {
  finished: ["Finished", "good"],
  running: ["Running", "good"],
  again: ["To plan again", "warn"],
  ahead: ["Not in yet", ""],
  undecided: ["You decide", "bad"],
};
const search = byId("load-search");
let outlook = null;
let drawnFor = null;

/** Come here with only this load in the table. */
export function showLoad(number) {
  [search.value, drawnFor] = [`${number}`, session.view.id];
  goTo("happened");
}

export async function draw(view) {
  if (drawnFor !== view.id) [search.value, drawnFor] = ["", view.id];
  byId("happened-lead").textContent = `Loads are taken to have run as ${view.saved_plan} has them. Say what went otherwise.`;
  let refusal = null;
  try {
    const fresh = await call("GET", path("/outlook"));
    if (view !== session.view) return;
    outlook = fresh;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    [outlook, refusal] = [null, error.message];
  }
  fill(
    byId("happened-notes"),
    refusal && note("bad", "The earlier plan does not fit this list.", [refusal], button("Start from nothing, or change the ovens", null, { "data-step": "settings" })),
    outlook?.trouble.length > 0 && note("bad", "Settle this first.", outlook.trouble),
    (view.facts.length > 0 || outlook?.notes.length > 0) && el("div", { class: "card" }, factList(view.facts), consequences(view.facts)),
  );
  const { now } = byId("now-form").elements;
  if (outlook) Object.assign(now, { type: timeType(outlook), value: outlook.now.value });
  byId("now-clock").hidden = !view.hints.start || outlook?.has_dates === false;
  fill(byId("happened-ovens"), outlook && [outlook.ovens.map(ovenItem), rareFacts()]);
  drawLoads();
}

function factList(facts) {
  const item = (fact) =>
    el("li", {}, inWords(fact), " ", button("Take back", () => tell([], (other) => other === fact), { class: "link small", "aria-label": `Take back: ${inWords(fact)}` }));
  return facts.length > 0 && [el("h2", {}, "You said"), el("ul", { id: "facts" }, facts.map(item))];
}

const consequences = (facts) =>
  outlook?.notes.length > 0 && [
    el("h2", {}, facts.length > 0 ? "So the next plan takes it that" : "The next plan takes it that"),
    el("ul", {}, outlook.notes.map((line) => el("li", {}, line))),
  ];

function ovenItem({ name: oven, down }, place) {
  const goesDown = () =>
    ask(`Oven ${oven} is down`,
      [timeField(outlook, "at", "From", outlook.now.value), timeField(outlook, "until", "Until, if you know", "", false)],
      ({ at, until }) => [{ what: "down", oven, at, until: until || null }]);
  const comesBack = () =>
    ask(`Oven ${oven} is back`, [timeField(outlook, "at", "From", outlook.now.value)], ({ at }) => [{ what: "up", oven, at }]);
  return el("li", {},
    el("strong", {}, oven.replace(/^\d+$/, "Oven $&")),
    down.map((words) => el("span", { class: "chip warn" }, words)),
    button("Down…", goesDown, { id: `down-${place}`, class: "small", "aria-label": `Oven ${oven} is down` }),
    down.length > 0 && button("Back…", comesBack, { class: "small", "aria-label": `Oven ${oven} is back` }));
}

function rareFacts() {
  const rename = () =>
    ask("An oven has another name",
      [choiceField("oven", "The earlier plan's oven", outlook.former_ovens), choiceField("name", "is now", outlook.todays_ovens)],
      (names) => [{ what: "renamed", ...names }]);
  const extend = () =>
    ask("An order may wait longer than its limit",
      [el("label", {}, "Order, or empty for all", el("input", { name: "job" })), timeField(outlook, "until", "May go in by", outlook.now.value)],
      ({ job, until }) => [{ what: "extended", job: job.trim() || null, until }]);
  return [
    outlook.former_ovens.length > 0 && el("li", {}, button("An oven has another name…", rename, { class: "small" })),
    outlook.has_longest_waits && el("li", {}, button("An order may wait longer…", extend, { class: "small" })),
  ];
}

function drawLoads() {
  const [loads, wanted] = [outlook?.loads ?? [], search.value.trim().toLowerCase()];
  const numbered = loads.filter((load) => `${load.number}` === wanted);
  const mentions = (load) => [load.oven, load.recipe ?? "", ...load.jobs].some((text) => text.toLowerCase().includes(wanted));
  const matching = numbered.length > 0 ? numbered : loads.filter((load) => (wanted ? mentions(load) : load.is_current || byId("all-loads").checked));
  const shown = matching.sort((a, b) => (b.state === "undecided") - (a.state === "undecided")).slice(0, ROWS_SHOWN);
  fill(byId("happened-loads"), shown.map(loadRow));
  byId("happened-more").textContent = shown.length < loads.length ? `${shown.length} of ${counted(loads.length, "load")}. Search for any other.` : "";
}

function loadRow(load) {
  const { number, oven, recipe, jobs, start, end, state } = load;
  const [words, tone] = STATES[state];
  const more = jobs.length > JOBS_NAMED ? `and ${jobs.length - JOBS_NAMED} more` : "";
  const isTold = session.view.facts.some((fact) => fact.batch === number);
  const say = ([key, label, onclick]) =>
    button(label, onclick, { id: `${key}-${number}`, class: "small", "aria-label": `Batch ${number}: ${label.replace("…", "")}` });
  return el("tr", { "data-load": number },
    el("th", { scope: "row" }, `${number}`),
    el("td", {}, oven),
    el("td", { class: "times" }, start.shown, el("small", {}, `to ${end.shown}`)),
    el("td", { title: jobs.join(", ") }, jobs.slice(0, JOBS_NAMED).map((job, at) => [at > 0 && ", ", el("span", { class: "name" }, job)]), el("small", {}, [more, recipe].filter(Boolean).join(" · "))),
    el("td", {}, el("span", { class: `chip ${tone}` }, words), el("small", {}, isTold ? "as you said" : load.is_still_listed && "but still on your list")),
    el("td", {}, el("div", { class: "row" }, waysToSay(load).map(say))));
}

function waysToSay({ number: batch, oven, start, end, state, has_begun: hasBegun }) {
  const ofThis = (fact) => fact.batch === batch;
  const saidStart = session.view.facts.some((fact) => ofThis(fact) && fact.what === "started");
  const wentIn = hasBegun ? start.value : outlook.now.value;
  const startFields = () => [
    timeField(outlook, "start", "Went in", wentIn),
    choiceField("oven", "Oven", outlook.ovens.map(({ name }) => name), oven),
  ];
  // A start that is left as planned is not vouched for: the load may have had to wait for its oven.
  const started = (typed, always) =>
    (always || saidStart || !hasBegun || typed.start !== wentIn || typed.oven !== oven) && { what: "started", batch, at: typed.start, oven: typed.oven };
  const withEnd = (title, label, value, what, key) => () =>
    ask(`Batch ${batch} ${title}`, [startFields(), timeField(outlook, "end", label, value)], (typed) => [started(typed), { what, batch, [key]: typed.end }], ofThis);
  const rerun = { what: "rerun", batch };
  return [
    ["started", "Started…", () => ask(`Batch ${batch} started`, startFields(), (typed) => [started(typed, true)], ofThis)],
    ["finished", "Finished…", withEnd("has finished", "Came out", state === "finished" ? end.value : outlook.now.value, "finished", "at")],
    ["running", "Running late…", withEnd("is running late", "Comes out", state === "running" ? end.value : "", "running", "until")],
    ["never", "Never went in", () => tell([{ what: "never", batch }], ofThis)],
    ["rerun", "Must be run again", () =>
      hasBegun
        ? tell([rerun], (fact) => ofThis(fact) && fact.what === "never")
        : ask(`Batch ${batch} must be run again`, startFields(), (typed) => [started(typed, true), rerun], ofThis)],
  ];
}

search.addEventListener("input", drawLoads);
byId("all-loads").addEventListener("change", drawLoads);
onSubmit(byId("now-form"), ({ now }) => readWith({ ...session.view.hints, start: now.value }));
byId("now-clock").addEventListener("click", () => readWith({ ...session.view.hints, start: null }));
byId("plan-again").addEventListener("click", async () => {
  const { now } = byId("now-form").elements;
  if (outlook && now.value && now.value !== outlook.now.value) await readWith({ ...session.view.hints, start: now.value });
  if (byId("alert").hidden) startSearch("plan", session.view.settings);
});
