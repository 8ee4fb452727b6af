// Printing an issued plan's load sheets, and nothing else of the page.

import { call } from "./api.js";
import { byId, fill, fillWithReport } from "./dom.js";

const paper = byId("paper");

export async function printSheets(plant, number) {
  const { html } = await call("GET", `/plants/${plant}/plans/${number}/sheets`);
  fillWithReport(paper, html);
  print();
}

addEventListener("afterprint", () => fill(paper));
