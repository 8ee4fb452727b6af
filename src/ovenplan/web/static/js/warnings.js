// What a planner must know about a list or a plan before using it.

import { button, counted, el, note } from "./dom.js";
import { readWith } from "./session.js";

export const choiceButtons = (choices, use = readWith) =>
  choices.length > 0 && el("div", { class: "row" }, choices.map(({ label, hints }) => button(label, () => use(hints))));

/** The library's warnings, each with the buttons that settle it. */
export const warningList = (warnings) =>
  el("ul", { class: "warnings" }, warnings.map(({ text, choices }) =>
    el("li", {}, el("p", {}, el("strong", {}, "Warning: "), text), choiceButtons(choices))));

export const warningNote = (warnings) => warnings.length > 0 && el("div", { class: "note warn" }, warningList(warnings));

export function planNotes({ outdated, broken, broken_count: count }) {
  const more = count > broken.length ? [`… and ${count - broken.length} more.`] : [];
  return [
    outdated && note("warn", "You have changed how the list is read since this plan was made.", [],
      button("Plan again", null, { "data-step": "settings" })),
    count > 0 && note("bad", `This plan breaks ${counted(count, "rule")}. Undo, or plan the rest again.`, [...broken, ...more]),
  ];
}

/** What a proof or a bound is about, once batches are pinned. */
export const pinCaveat = ({ pinned, broken_count: broken }) =>
  pinned.length && !broken ? " Pinned batches are taken as given." : "";
