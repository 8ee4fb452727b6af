// One table with all its rows: a meaning over each column, faults at their cells, and every cell open to correction.

import { change, correcting, leavingOut, removing } from "./grid-edits.js";
import { button, el, fill } from "./dom.js";
import { cursorIn } from "./grid-cursor.js";
import { comparing } from "./grid-sort.js";
import { meaningChooser } from "./meanings.js";
import { cellsIn } from "./plant-paste.js";
import { session } from "./session.js";
import { sheet } from "./sheet.js";

const MOST_UPDATED = 100;
const NOT_USED = { unused: { jobs: "filtered", lookup: "not needed" }, "no-data": { jobs: "no order" } };

export const isOfOrders = ({ role }) => role === "jobs" || role === "lookup";
export const hasFault = ({ faults }) => Object.keys(faults).length > 0;
export const isChanged = (row) => row.state === "left-out" || row.added !== undefined || Object.keys(row.originals).length > 0;

/** What a row is called: its order's name, its part, or else its number. */
export function nameOfRow({ columns }, row) {
  const parts = row.cells.filter((text, at) => text && ["job", "key"].includes(columns[at].meaning));
  return parts.join("-") || `row ${row.number}`;
}

/** Tabulator wants a field for each column. `sent` tells whether a row has changed since it was drawn. */
function dataOf(row) {
  const data = { added: undefined, originals: {}, faults: {}, ...row, sent: JSON.stringify(row) };
  row.cells.forEach((text, at) => (data[at] = text));
  return data;
}

/** The grid of `table` in `element`. `describe(row, position)` is told of the current cell. */
export async function grid(element, table, rows, describe) {
  const isEditable = table.correctable || isOfOrders(table);
  const choosers = table.columns.map(() => el("div", { class: "meaning", onclick: (event) => event.stopPropagation() }));
  let comparisons = [];
  let cursor = null;
  let latest = rows;
  let unanswered = 0;

  function column({ header }, at) {
    const longest = Math.max(header.length + 3, ...rows.slice(0, 200).map(({ cells }) => cells[at].length));
    return {
      field: String(at),
      title: header,
      minWidth: Math.min(260, Math.max(120, 24 + 7.5 * longest)),
      titleFormatter: () => el("div", {}, button(header, null, { class: "sort", title: header, "aria-label": `Sort by ${header}` }), choosers[at]),
      headerFilter: "input",
      headerFilterPlaceholder: "Search",
      headerFilterParams: { elementAttributes: { "aria-label": `Search ${header}` } },
      sorter: (a, b) => (comparisons[at] ??= comparing(tabulator.getRows().map((row) => row.getData()[at]), session.view.hints))(a, b),
      formatter: (cell) => content(cell.getData(), at),
      editable: isEditable,
      editor: (...given) => cursor.editor(...given),
      editorParams: { header },
    };
  }

  function content(row, at) {
    const undo = at in row.originals && el("span", { class: "undo", title: `Back to “${row.originals[at]}”`, "aria-label": "corrected" }, "↺");
    const fault = row.faults[at];
    return el("div", { title: fault }, undo, el("span", {}, row[at]), fault && el("small", {}, `▲ ${fault.replace(`"${row[at]}" `, "")}`));
  }

  function state(cell) {
    const row = cell.getData();
    const number = el("span", { class: "number" }, row.added === undefined ? row.number : "new");
    const name = nameOfRow(table, row);
    if (!isOfOrders(table)) return number;
    if (row.added !== undefined) return el("div", {}, number, el("span", { class: "switch", role: "button", "aria-label": `Remove ${name}` }, "Remove"));
    if (row.state in NOT_USED) return el("div", {}, number, el("small", {}, NOT_USED[row.state][table.role] ?? ""));
    const isIn = row.state === "used";
    return el("div", {}, number, el("span", { class: "switch", role: "checkbox", "aria-checked": String(isIn), "aria-label": `Use ${name}` }, isIn ? "✓" : ""));
  }

  function dress(row) {
    const data = row.getData();
    Object.assign(row.getElement().dataset, { row: data.number, state: data.added === undefined ? data.state : "added" });
    for (const cell of row.getCells()) {
      const [element, at] = [cell.getElement(), cell.getField()];
      element.removeAttribute("tabindex");
      element.classList.toggle("fault", at in data.faults);
      element.classList.toggle("mended", at in data.originals);
      element.classList.toggle("current", Boolean(cursor?.isAt(cell)));
    }
  }

  /** The grid shows a change at once, and the server's rows again when it has answered, or refused. */
  async function ahead(answer) {
    unanswered += 1;
    await answer.finally(() => (unanswered -= 1));
    await drawRows();
  }

  function correct(row, at, text, before) {
    const original = row.originals[at] ?? before;
    Object.assign(row, { sent: null, originals: row.added === undefined ? { ...row.originals, [at]: original } : {} });
    comparisons = [];
    ahead(change(correcting(table, row, table.columns[at].number, text, original)));
  }

  /** The steps of an order are left out, and taken back, together. */
  function ordersOf(chosen) {
    if (!table.columns.some(({ meaning }) => meaning === "step")) return chosen;
    const [names, numbers] = [new Map(), new Set(chosen.map(({ number }) => number))];
    let above = null;
    for (const row of latest) {
      const isNamed = row.cells.some((text, at) => text && table.columns[at].meaning === "job");
      names.set(row, (above = isNamed ? nameOfRow(table, row) : above));
    }
    const wanted = new Set(latest.filter(({ number }) => numbers.has(number)).map((row) => names.get(row)));
    return latest.filter((row) => wanted.has(names.get(row)) && !(row.state in NOT_USED) && row.added === undefined);
  }

  const leaveOut = (chosen, isOut) => change(leavingOut(table, ordersOf(chosen), isOut));

  function toggle(cell) {
    const row = cell.getData();
    if (row.added !== undefined) return change(removing(table, row));
    if (!isOfOrders(table) || row.state in NOT_USED) return;
    const isOut = row.state === "used";
    Object.assign(row, { sent: null, state: isOut ? "left-out" : "used" });
    cell.getRow().reformat();
    ahead(leaveOut([row], isOut));
  }

  function undo(cell) {
    const [row, at] = [cell.getData(), cell.getField()];
    if (at in row.originals) correct(row, at, row.originals[at]);
  }

  /** Cells from a spreadsheet fill the rows on show, from this cell on, as far as the table goes. */
  function paste(cell, text) {
    const [shown, left] = [tabulator.getRows("active"), Number(cell.getField())];
    if (!isEditable || Number.isNaN(left)) return;
    const [top, changes] = [shown.indexOf(cell.getRow()), []];
    cellsIn(text).slice(0, shown.length - top).forEach((texts, down) => {
      const row = shown[top + down].getData();
      texts.slice(0, table.columns.length - left).forEach((fresh, right) => {
        const at = left + right;
        if (fresh !== row[at]) changes.push(correcting(table, row, table.columns[at].number, fresh, row.originals[at] ?? row[at]));
      });
    });
    if (changes.length) change((hints) => changes.reduce((sofar, next) => next(sofar), hints));
  }

  function drawChoosers() {
    const joined = session.view.account.tables.flatMap((master) => (table.role === "jobs" ? master.links.map(([ours]) => [ours, master.title]) : []));
    table.columns.forEach((column, at) => {
      const { number, meaning, detail } = column;
      const master = new Map(joined).get(number);
      const fixed = meaning === "key" ? "joined on" : meaning?.replaceAll("_", " ") ?? "not used";
      const remark = detail || (master ? `joins ${master}` : "");
      choosers[at].classList.toggle("used", Boolean(meaning || master));
      fill(choosers[at],
        isOfOrders(table) && meaning !== "key" ? meaningChooser(table, column, `column-${number}`) : el("span", {}, fixed),
        el("small", { title: remark }, remark));
      if (master && !meaning) choosers[at].querySelector(":checked").textContent = "Joined on";
    });
  }

  drawChoosers();
  const tabulator = await sheet(element, {
    data: rows.map(dataOf),
    index: "number",
    height: rows.length > 12 ? "min(640px, 78vh)" : undefined,
    maxHeight: "640px",
    layout: "fitColumns",
    keybindings: false,
    selectableRows: false,
    editTriggerEvent: "dblclick",
    headerSortElement: "",
    headerFilterLiveFilterDelay: 150,
    placeholder: "No row is like that.",
    rowFormatter: dress,
    columns: [
      {
        field: "state",
        title: "Row",
        titleFormatter: () => el("div", {}, button("Row", null, { class: "sort", "aria-label": "Sort as in the file" })),
        width: isOfOrders(table) ? 108 : 64,
        frozen: true,
        resizable: false,
        cssClass: "state",
        sorter: (_, __, a, b) => a.getData().number - b.getData().number,
        formatter: state,
      },
      ...table.columns.map(column),
    ],
  });
  const move = (cell) => describe(cell?.getData(), cell?.getField());
  cursor = cursorIn(tabulator, { move, toggle, undo, paste });
  tabulator.on("cellEdited", (cell) => correct(cell.getData(), cell.getField(), cell.getValue(), cell.getOldValue()));
  const [heads, holder] = [".tabulator-header-contents", ".tabulator-tableholder"].map((part) => element.querySelector(part));
  holder.setAttribute("aria-label", `Cells of ${table.title}`);
  heads.addEventListener("focusin", () => requestAnimationFrame(() => (holder.scrollLeft = heads.scrollLeft)));

  /** Only the rows that differ are drawn again, so that the view keeps its place. */
  async function drawRows() {
    await cursor.idle();
    if (unanswered > 0 || !element.isConnected) return;
    const drawn = tabulator.getRows();
    const isAligned = drawn.length === latest.length && drawn.every((row, at) => row.getIndex() === latest[at].number);
    const changed = isAligned ? drawn.flatMap((row, at) => (row.getData().sent === JSON.stringify(latest[at]) ? [] : [[row, latest[at]]])) : [];
    comparisons = [];
    if (isAligned && changed.length <= MOST_UPDATED) {
      for (const [row, fresh] of changed) {
        await row.update(dataOf(fresh));
        row.reformat();
      }
    } else {
      const { scrollTop, scrollLeft } = holder;
      await tabulator.replaceData(latest.map(dataOf));
      Object.assign(holder, { scrollTop, scrollLeft });
    }
    cursor.mark();
  }

  return {
    tabulator,
    cursor,
    leaveOut,
    /** The same table after it was read again. */
    async update(fresh, freshRows) {
      [table, latest] = [fresh, freshRows];
      drawChoosers();
      const drawing = drawRows();
      if (!element.querySelector(".tabulator-editing")) await drawing;
    },
  };
}
