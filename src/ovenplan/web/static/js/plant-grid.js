// A table in which every cell is a text box. Tabulator draws only the rows in view; the text lives in `rows`.

import { button, el, fill, option } from "./dom.js";
import { cellsIn } from "./plant-paste.js";
import { asText, sheet } from "./sheet.js";

const ROW_PIXELS = 36;
const HIGHEST_PIXELS = 480;
const FEWEST_ROWS = 3;
const LETTER_PIXELS = 8;
const MOST_LETTERS = 28;

const isFilled = (row) => row.some(Boolean);

/**
 * Draw `rows`, which are changed in place as the planner types. `on` has the listeners:
 * typing(), typed(), remove(row), paste(cells, row, column) and focus(row, column).
 */
export async function plantGrid(holder, { columns, first_row: firstRow }, rows, on) {
  let [table, faults] = [null, []];
  const lists = columns.map((_, column) => el("datalist", { id: `plant-choices-${column}` }));
  const element = el("div");
  /** By id. Tabulator keeps rows that have scrolled out of view, and puts them back as they were. */
  const boxes = new Map();
  fill(holder, element, lists);

  const idOf = (row, column) => `plant-cell-${row}-${column}`;
  const blank = () => columns.map(() => "");
  const records = () => rows.map((_, id) => ({ id }));
  /** There is always an empty row to type in. */
  function pad() {
    while (rows.length < FEWEST_ROWS || isFilled(rows.at(-1))) rows.push(blank());
  }

  function mark(input) {
    const [row, column] = [Number(input.dataset.row), Number(input.dataset.column)];
    const own = faults.filter((fault) => fault.row === row && [column, null].includes(fault.column));
    input.ariaInvalid = own.length > 0 ? "true" : null;
    input.title = own.map(({ text }) => text).join("\n");
    return input;
  }

  /** After a comma, the list offers one more name. */
  function offerChoices(input, column) {
    const { choices, takes_several: takesSeveral } = columns[column];
    const before = (takesSeveral && input.value.match(/^.*,\s*/)?.[0]) || "";
    const taken = before.split(",").map((name) => name.trim());
    fill(lists[column], choices.filter((name) => !taken.includes(name)).map((name) => option(before + name, "")));
  }

  function textBox(row, column) {
    const input = el("input", {
      id: idOf(row, column),
      value: rows[row][column].replaceAll("\n", " "),
      list: columns[column].choices.length > 0 && lists[column].id,
      autocomplete: "off",
      spellcheck: "false",
      "aria-label": `${columns[column].header || `Column ${column + 1}`}, row ${row + firstRow}`,
      "aria-describedby": "plant-hint",
      "data-row": row,
      "data-column": column,
      onfocus() {
        offerChoices(input, column);
        on.focus(row, column);
      },
      oninput() {
        rows[row][column] = input.value;
        offerChoices(input, column);
        if (row === rows.length - 1 && input.value) addRow();
        on.typing();
      },
      onchange: on.typed,
      onpaste(event) {
        const text = event.clipboardData.getData("text/plain");
        if (!/[\t\n\r]/.test(text)) return;
        event.preventDefault();
        on.paste(cellsIn(text), row, column);
      },
      onkeydown(event) {
        // The arrows open a cell's list, if it has one.
        const arrows = input.list ? {} : { ArrowDown: 1, ArrowUp: -1 };
        const step = { Enter: event.shiftKey ? -1 : 1, ...arrows }[event.key];
        if (!step || event.isComposing) return;
        event.preventDefault();
        focus(row + step, column);
      },
    });
    boxes.set(input.id, input);
    return mark(input);
  }

  /** Tabulator may draw the rows anew, which must not take the cursor from the planner. */
  async function keepingCursor(change) {
    const { id, selectionStart, selectionEnd } = document.activeElement;
    await change();
    const input = id && element.querySelector(`input#${CSS.escape(id)}`);
    if (!input || input === document.activeElement) return;
    input.focus();
    input.setSelectionRange(selectionStart, selectionEnd);
  }

  const addRow = () => keepingCursor(() => table.addRow({ id: rows.push(blank()) - 1 }));

  /** Wide enough for the header's longest word, and for most of the text. */
  function leastWidth(column) {
    const longest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 0);
    const letters = Math.max(longest(columns[column].header.split(" ")), longest(rows.map((row) => row[column])));
    return Math.min(Math.max(letters, 5), MOST_LETTERS) * LETTER_PIXELS + 24;
  }

  async function focus(row, column) {
    if (!rows[row]) return;
    if (!document.getElementById(idOf(row, column))) await table.scrollToRow(row, "center");
    const input = document.getElementById(idOf(row, column));
    input?.focus();
    input?.select();
  }

  pad();
  const rowOf = (cell) => cell.getData().id;
  table = await sheet(element, {
    data: records(),
    layout: "fitColumns",
    maxHeight: HIGHEST_PIXELS,
    rowHeight: ROW_PIXELS,
    keybindings: false,
    autoResize: false,
    columnDefaults: { headerSort: false, resizable: false },
    columns: [
      { titleFormatter: () => asText(""), width: 52, cssClass: "row-number", formatter: (cell) => asText(rowOf(cell) + firstRow) },
      ...columns.map(({ header }, column) => ({
        titleFormatter: () => asText(header),
        minWidth: leastWidth(column),
        widthGrow: columns[column].choices.length > 0 ? 2 : 1,
        formatter: (cell) => textBox(rowOf(cell), column),
      })),
      {
        titleFormatter: () => asText(""),
        width: 40,
        formatter: (cell) =>
          button("×", () => on.remove(rowOf(cell)), { "aria-label": `Delete row ${rowOf(cell) + firstRow}` }),
      },
    ],
  });

  let width = holder.clientWidth;
  return {
    focus,
    focusEmptyRow: () => focus(rows.findLastIndex(isFilled) + 1, 0),
    /** Take the faults, and the names to pick from, of a newer account of the same table. */
    update(account) {
      ({ faults, columns } = account);
      for (const input of boxes.values()) {
        const { column } = mark(input).dataset;
        if (columns[column].choices.length > 0) input.setAttribute("list", lists[column].id);
      }
    },
    async redraw() {
      pad();
      boxes.clear();
      await table.replaceData(records());
    },
    fit() {
      if (holder.clientWidth === 0 || holder.clientWidth === width) return;
      width = holder.clientWidth;
      keepingCursor(() => table.redraw());
    },
    destroy: () => table.destroy(),
  };
}
