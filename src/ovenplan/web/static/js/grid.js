// A sheet as it was read: a meaning over each column, and bad cells marked where they are.

import { el } from "./dom.js";
import { meaningChooser } from "./meanings.js";
import { session } from "./session.js";

const ROLES = { lookup: "part master" };

export function grid(table, index, hints, readWith) {
  const isJobList = table.role === "jobs";
  const hasFaults = table.rows.some((row) => Object.keys(row.faults).length);

  function heading(column) {
    const { number, header, meaning, detail } = column;
    const isChosen = isJobList || (table.role === "lookup" && meaning !== "key");
    const fixed = meaning === "key" ? "joined on" : meaning?.replaceAll("_", " ") ?? "not used";
    return el("th", { scope: "col", class: meaning ? "used" : "unused" },
      el("div", {}, header),
      isChosen ? meaningChooser(table, column, `column-${index}-${number}`, readWith) : el("small", {}, fixed),
      el("small", {}, detail),
    );
  }

  function cell(row, text, at) {
    const { number: column, header, meaning } = table.columns[at];
    const place = { sheet: table.sheet, row: row.number, column };
    const isHere = (other) => Object.keys(place).every((key) => other[key] === place[key]);
    const correction = table.correctable && hints.corrections.find(isHere);
    const fault = row.faults[at];
    if (!fault && !correction) return el("td", { class: !meaning && "unused" }, text);
    if (!table.correctable) return el("td", { class: "fault" }, text, el("small", {}, `▲ ${fault}`));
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
  const isFiltered = hints.where.length + hints.skip.length > 0 || hints.skip_hidden || Boolean(session.view.plant);
  const hasMore = table.last_row > (table.rows.at(-1)?.number ?? Infinity);
  return el("details", { open: isJobList || table.role === "lookup" || hasFaults },
    el("summary", {}, table.title, table.title.toLowerCase() !== table.role && el("span", { class: "quiet" }, ` – ${ROLES[table.role] ?? table.role}`)),
    isJobList && isFiltered && el("p", { class: "quiet" }, "This is your file as it stands, with any rows that are left out."),
    hasFaults && el("p", {}, table.correctable
      ? "Type the right value into a marked cell and press Enter, or correct your file and load it again."
      : "Correct the marked cells in this file, and add it again."),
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
