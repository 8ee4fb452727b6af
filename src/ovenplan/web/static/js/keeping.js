// What stands above every step: whether the work is saved, and for which plant.

import { call } from "./api.js";
import { button, byId, el, fill, note } from "./dom.js";
import { act, attempt, begin, path, session } from "./session.js";

const STEPS_THAT_READ = ["reading", "happened"];

/** Learn anew what is kept, as another tab may have changed it. */
export const refresh = async () => (session.saved = await call("GET", "/saved-work"));

export const dayAndTime = (moment) =>
  new Date(moment).toLocaleString("en-GB", { weekday: "short", day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit" });

const readFor = (plant) => attempt(async () => begin(await call("POST", path("/for-plant"), { for_plant: plant })));

const setAside = () =>
  attempt(async () => {
    session.saved = await call("POST", "/saved-work/set-aside");
    if (session.view) session.view = await call("POST", path("/save"));
    await session.onchange();
  });

export function draw(view, step) {
  const { trouble, is_damaged: isDamaged } = session.saved ?? {};
  const { plant, conflict, unsaved, notes = [] } = view?.keeping ?? {};
  const isOfWork = !["list", "history"].includes(step);
  fill(
    byId("keeping"),
    trouble && note("bad", "Your work is not being saved.", [trouble], isDamaged && button("Set that file aside, and start a new one", setAside)),
    !trouble && unsaved && note("bad", "Your last change is not saved.", [unsaved], button("Try again", () => act("POST", "/save"))),
    isOfWork && conflict && conflictNote(conflict, plant),
    STEPS_THAT_READ.includes(step) && plant && !conflict && el("div", { class: "kept-for" },
      el("p", { class: "quiet" }, `Choices are kept for ${plant.name}. `, button("This list is for a new plant", () => readFor("new"), { class: "link" })),
      notes.length > 0 && note("warn", "Since the last list", notes)),
  );
}

function conflictNote(conflict, plant) {
  const last = plant?.last_plan;
  return note("warn", conflict,
    [
      last && `Its last plan is number ${last.number}, issued ${dayAndTime(last.issued)}.`,
      "Until you choose, nothing that you do here is kept for the plant, and no plan can be issued.",
    ],
    el("div", { class: "row" },
      plant && button("Go on from that version", () => readFor(plant.id)),
      button("Keep mine", () => act("POST", "/keep-mine"))));
}
