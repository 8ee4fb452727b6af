// Tables that stay quick at thousands of rows, drawn by Tabulator.

import { TabulatorFull } from "../vendor/tabulator.min.js";
import { el } from "./dom.js";

/** Tabulator takes a string for HTML, so users' text reaches it only inside an element. */
export const asText = (text) => el("span", {}, String(text ?? ""));

const showValue = (cell) => asText(cell.getValue());

/** A table in `element`, once it is built. Titles and cells show as text, unless a column has its own formatter. */
export function sheet(element, { columnDefaults, ...options }) {
  const table = new TabulatorFull(element, {
    nestedFieldSeparator: false,
    columnDefaults: { formatter: showValue, titleFormatter: showValue, ...columnDefaults },
    ...options,
  });
  return new Promise((built) => table.on("tableBuilt", () => built(table)));
}
