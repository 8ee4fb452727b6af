// On the first step: the kept plants, which of them a new list is for, and unfinished work.

import { call } from "./api.js";
import { button, byId, el, fill, option } from "./dom.js";
import { dayAndTime, refresh } from "./keeping.js";
import { attempt, begin, goTo, resume, session } from "./session.js";
import { setAddress } from "./tab.js";

const DRAFTS_SHOWN = 5;
const NEW = "new";
let chosen = null;

/** The planner's choice, or else the real plant that was worked on last. */
function wanted({ plants }) {
  const isKept = chosen === NEW || plants.some(({ id }) => id === chosen);
  return isKept ? chosen : plants.find((plant) => !plant.is_trial)?.id ?? NEW;
}

/** "A new plant" holds for one list only: the next belongs to the plant that it began. */
export async function wantedPlant() {
  const plant = wanted(await refresh());
  if (chosen === NEW) chosen = null;
  return plant;
}

export async function drawKept() {
  const saved = await refresh();
  const [{ plants, drafts }, now] = [saved, wanted(saved)];
  byId("for-plant-field").hidden = plants.length === 0;
  fill(byId("for-plant"), [...plants, { id: NEW, name: "A new plant" }].map(({ id, name }) => option(id, name, id === now)));
  fill(byId("plants"), plants.map(plantCard));
  const others = drafts.filter(({ id }) => id !== session.view?.id).slice(0, DRAFTS_SHOWN);
  fill(byId("drafts"), others.length > 0 && [
    el("h2", {}, "Or go on with unfinished work"),
    el("div", { class: "columns" }, others.map((draft) => draftButton(draft, plants))),
  ]);
}

function plantCard({ id, name, last_plan: last }) {
  const open = (step) => () => attempt(async () => begin(await call("POST", `/plants/${id}/workspace`), step));
  const showHistory = () => {
    setAddress({ plant: id }, { replace: true });
    goTo("history");
  };
  return el("div", { class: "card row between" },
    el("div", {},
      el("h2", {}, name),
      el("p", { class: "quiet" }, last ? `Plan ${last.number}, issued ${dayAndTime(last.issued)}. ${last.summary}` : "No plan has been issued yet.")),
    el("div", { class: "row" },
      last && button("Say what happened", open("happened")),
      last ? button("Open the plan", open("plan")) : button("Open the last list", open("reading")),
      button("History", showHistory)));
}

function draftButton({ id, plant, list, changed, stage }, plants) {
  const words = [plants.find((kept) => kept.id === plant)?.name, stage === "planned" ? "planned, not issued" : "not planned", dayAndTime(changed)];
  const open = () =>
    attempt(async () => {
      setAddress({ work: id, step: stage === "planned" ? "plan" : "reading" });
      await resume();
    });
  return button([el("strong", {}, list), el("span", {}, words.filter(Boolean).join(" · "))], open, { class: "example" });
}

byId("for-plant").addEventListener("change", ({ target }) => (chosen = target.value));
