// A sheet as it was read: a meaning over each column, and bad cells marked where they are.

import { el, option } from "./dom.js";
import { session } from "./session.js";

const MEANINGS = {
  job: "Job name",
  duration: "Time in the oven",
  due: "Due",
  due_time: "Due, time of day",
  weight: "Importance",
  priority: "Priority",
  size: "Piece size",
  quantity: "Pieces",
  release: "Earliest start",
  deadline: "Hard deadline",
  max_duration: "Longest time in",
  recipe: "Recipe",
  ovens: "Allowed ovens",
  split: "May be split",
  may_wait: "May wait",
  unit: "Unit of the time",
  ignore: "Not used",
};
const inWords = (meaning) => MEANINGS[meaning] ?? meaning.replaceAll("_", " ");

export function grid(table, index, hints, readWith) {
  const isJobList = table.role === "jobs";
  const hasFaults = table.rows.some((row) => Object.keys(row.faults).length);

  function heading({ number, header, meaning, detail }) {
    const remap = ({ target }) => readWith({ ...hints, columns: [...hints.columns, `${header}=${target.value}`] });
    const choices = [...new Set([...session.about.meanings, "ignore", meaning ?? "ignore"])];
    const chooser = el("select", { id: `column-${index}-${number}`, "aria-label": `Meaning of ${header}`, onchange: remap },
      choices.map((choice) => option(choice, inWords(choice), choice === (meaning ?? "ignore"))),
    );
    return el("th", { scope: "col", class: meaning ? "used" : "unused" },
      el("div", {}, header),
      isJobList ? chooser : el("small", {}, meaning?.replaceAll("_", " ") ?? "not used"),
      el("small", {}, detail),
    );
  }

  function cell(row, text, at) {
    const { number: column, header, meaning } = table.columns[at];
    const place = { sheet: table.sheet, row: row.number, column };
    const isHere = (other) => Object.keys(place).every((key) => other[key] === place[key]);
    const correction = hints.corrections.find(isHere);
    const fault = row.faults[at];
    if (!fault && !correction) return el("td", { class: !meaning && "unused" }, text);
    const id = `cell-${index}-${row.number}-${column}`;
    const correct = ({ target }) => {
      const others = hints.corrections.filter((other) => !isHere(other));
      readWith({ ...hints, corrections: [...others, { ...place, text: target.value }] });
    };
    return el("td", { class: fault ? "fault" : "mended" },
      el("input", {
        id,
        value: correction?.text ?? text,
        "aria-label": `${header}, row ${row.number}`,
        "aria-invalid": String(Boolean(fault)),
        "aria-describedby": `${id}-fault`,
        onchange: correct,
      }),
      el("small", { id: `${id}-fault` }, fault ? `▲ ${fault}` : "Corrected here"),
    );
  }

  const gap = () => el("tr", { class: "gap" }, el("th", {}, "⋮"), el("td", { colspan: table.columns.length }));
  const rows = table.rows.map((row, at) => [
    at > 0 && row.number > table.rows[at - 1].number + 1 && gap(),
    el("tr", {}, el("th", { scope: "row" }, row.number), row.cells.map((text, column) => cell(row, text, column))),
  ]);
  const unused = table.columns.filter((column) => !column.meaning).map((column) => column.header);
  const hasMore = table.last_row > (table.rows.at(-1)?.number ?? Infinity);
  return el("details", { open: isJobList || hasFaults },
    el("summary", {}, table.title, table.title.toLowerCase() !== table.role && el("span", { class: "quiet" }, ` – ${table.role}`)),
    hasFaults && el("p", {}, "Type the right value into a marked cell and press Enter, or correct your file and load it again."),
    el("div", { class: "scroll" },
      el("table", { class: "grid" },
        el("thead", {}, el("tr", {}, el("th", { scope: "col" }, "Row"), table.columns.map(heading))),
        el("tbody", {}, rows),
      ),
    ),
    hasMore && el("p", { class: "quiet" }, `The rows go on to row ${table.last_row.toLocaleString("en")}.`),
    isJobList && unused.length > 0 && el("p", { class: "quiet" }, `Not used for planning, but shown in the plan: ${unused.join(", ")}.`),
  );
}
