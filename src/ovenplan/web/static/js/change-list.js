// What changed against the plan that this one carries on from: a few counts, and the details folded.

import { byId, el, fill } from "./dom.js";
import { listed } from "./move.js";

const isOpen = () => Boolean(byId("plan-changes").querySelector("details[open]"));

function table(title, first, rows) {
  const heading = (text) => el("th", { scope: "col" }, el("button", { type: "button", class: "op-sort" }, text));
  return rows.length > 0 && el("section", {},
    el("h3", {}, title),
    el("div", { class: "op-scroll" }, el("table", {},
      el("thead", {}, el("tr", {}, [first, "What changed"].map(heading), ["Now", "Was"].map((text) => el("th", { scope: "col" }, text)))),
      el("tbody", {}, rows.map(({ name, what, after, before, batches: [batch] }) => el("tr", {},
        el("th", { scope: "row" }, batch ? el("a", { href: `#batch-${batch}` }, name) : name),
        [what, after, before].map((text) => el("td", { class: "lines" }, text)),
      ))),
    )),
  );
}

export function drawChanges(changes, story) {
  const [part, open] = [byId("plan-changes"), isOpen()];
  // A plan that was stored has only its story.
  if (!changes) {
    return fill(part, story.length > 1 && el("details", { class: "card", open },
      el("summary", {}, "What changed"), el("p", { class: "lines" }, story.join("\n"))));
  }
  const { counts, now_late: late, no_longer_late: onTime, orders, batches, notes } = changes;
  const details = el("details", { open }, el("summary", {}, "Order by order and batch by batch"));
  // With thousands of changes, the tables are slow to build, and seldom wanted.
  const unfold = () => details.children.length === 1 && details.append(
    ...[table("Orders", "Order", orders), table("Batches", "Batch", batches)].filter(Boolean));
  details.addEventListener("toggle", unfold);
  return fill(part, el("div", { class: "card op-report" },
    el("div", { class: "row" },
      el("h2", {}, counts.length ? "What changed" : "Nothing changed"),
      counts.map((count) => el("span", { class: "chip" }, count)),
      batches.some((batch) => batch.batches.length) && el("span", { class: "op-quiet" }, "Changed batches have a thick outline."),
    ),
    late.length > 0 && el("p", { class: "op-late" }, `Now late: ${listed(late)}`),
    onTime.length > 0 && el("p", {}, `No longer late: ${listed(onTime)}`),
    notes.length > 0 && el("p", { class: "lines op-quiet" }, notes.join("\n")),
    counts.length > 0 && details,
  ));
}
