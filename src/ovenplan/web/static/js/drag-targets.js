// What a drop at a point of the chart would mean.

import { timeAt } from "./lanes.js";

// In pixels: how close to a batch's end counts as between two batches, and as right after it; how finely a time is chosen.
const EDGE = 6;
const MAGNET = 14;
const GRAIN = 8;

/**
 * The place `to` send to the server, its `words`, and the stretch of time `from` `until` to mark on the `oven`.
 * `lead` is how long before the pointer's time the carried batch starts.
 */
export function targetAt(lane, x, { cargo, lead, length }, { batches, start: planStart }) {
  const { oven, perPixel } = lane;
  const time = timeAt(lane, x);
  const isWhole = cargo.job === null;
  const here = batches.filter((batch) => batch.oven === oven && !(isWhole && batch.number === cargo.source));
  const under = here.find(({ start, end }) => start <= time && time < end);
  if (under && !isWhole) {
    const edge = Math.min(EDGE * perPixel, (under.end - under.start) / 5);
    const isInside = under.start + edge <= time && time <= under.end - edge;
    if (isInside) return { to: { target: under.number }, words: `into batch ${under.number}`, oven, from: under.start, until: under.end };
  }
  const previous = here.findLast(({ start, end }) => (start + end) / 2 <= time);
  const next = here[here.indexOf(previous) + 1];
  const [start, free] = [time - lead, previous?.end ?? planStart];
  const own = isWhole ? "" : "into a new batch ";
  if (!under && start > free + MAGNET * perPixel) {
    const within = GRAIN * perPixel;
    // Half a grain, so that every round time can be reached, while a still hand asks no new question.
    const at = Math.round((2 * start) / within) * (within / 2);
    return { to: { oven, at: String(at), within }, words: `${own}at this time`, oven, from: at, until: at + length };
  }
  const isBeforeNext = next && (under === next || !previous);
  const words = isBeforeNext ? `before batch ${next.number}` : previous ? `after batch ${previous.number}` : "on this oven";
  const edge = isBeforeNext ? next.start : free;
  return { to: { oven, target: next?.number ?? null }, words: own + words, oven, from: edge, until: edge };
}
