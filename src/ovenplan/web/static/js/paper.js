// Printing an issued plan's load sheets, and nothing else of the page.

import { call } from "./api.js";
import { byId, el, fill, fillWithReport, option } from "./dom.js";

const DAYS = { "": "All days", 1: "The first day", 2: "The first 2 days", 3: "The first 3 days", 5: "The first 5 days" };
const CHOICE = "days to print";
const paper = byId("paper");

const chosenDays = () => (Object.hasOwn(DAYS, localStorage.getItem(CHOICE)) ? localStorage.getItem(CHOICE) : "");

/** A long plan is hundreds of pages, and most would be out of date tomorrow. The browser remembers the choice. */
export const daysField = () =>
  el("label", { class: "inline" }, "Sheets for",
    el("select", { onchange: ({ target }) => localStorage.setItem(CHOICE, target.value) },
      Object.entries(DAYS).map(([days, words]) => option(days, words, days === chosenDays()))));

export async function printSheets(plant, number) {
  const { html } = await call("GET", `/plants/${plant}/plans/${number}/sheets${chosenDays() && `?first_days=${chosenDays()}`}`);
  fillWithReport(paper, html);
  print();
}

addEventListener("afterprint", () => fill(paper));
