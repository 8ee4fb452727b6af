// What a planner must know about a plan before using it.

import { button, counted, note } from "./dom.js";

export function warnings({ outdated, broken, broken_count: count }) {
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
