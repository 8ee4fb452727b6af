// The review step's part in the shop's day: issuing the plan, and the way to say what happened.

import { call } from "./api.js";
import { button, byId, el, fill } from "./dom.js";
import { showLoad } from "./happened.js";
import { daysField, printSheets } from "./paper.js";
import { act, attempt, path, session, show } from "./session.js";

const print = ({ keeping, plan }) => printSheets(keeping.plant.id, plan.issued);

const issueAndPrint = () =>
  attempt(async () => {
    await show(await call("POST", path("/issue")));
    await print(session.view);
  });

export function reviewExtras(view) {
  const { issued, has_dates: hasDates } = view.plan;
  fill(
    byId("plan-actions"),
    hasDates && daysField(),
    issued
      ? [
          el("span", { class: "chip good" }, `✓ Issued as plan ${issued}`),
          view.keeping.plant && button("Print the load sheets", () => attempt(() => print(view)), { id: "issue" }),
        ]
      : [
          button("Issue", () => act("POST", "/issue"), { title: "Make this the plan that the shop works to. The next plan carries on from it." }),
          button("Issue and print", issueAndPrint, { id: "issue", class: "primary" }),
        ],
  );
}

/** Called with a fresh copy of one load's sheet, each time that load is chosen. */
export function loadExtras(sheet, number) {
  if (!session.view.plan.issued) return;
  sheet.after(el("p", {}, button("Say what happened to this load", () => showLoad(number))));
}
