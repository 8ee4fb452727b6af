// What a planner must know about a plan before using it.

import { button, counted, note } from "./dom.js";

export function warnings({ outdated, broken, broken_count: count, pinned }) {
  const more = count > broken.length ? [`… and ${count - broken.length} more.`] : [];
  return [
    outdated && note("warn", "You have changed how the list is read since this plan was made.", [],
      button("Plan again", null, { "data-step": "settings" })),
    count > 0 && note("bad", `This plan breaks ${counted(count, "rule")}. Undo, or plan the rest again.`, [...broken, ...more]),
    pinned.length > 0 && note("plain", `${counted(pinned.length, "batch is", "batches are")} pinned.`,
      ["What is said about the best plan is about plans that keep the pins."]),
  ];
}
