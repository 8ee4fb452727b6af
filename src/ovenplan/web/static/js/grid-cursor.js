// The grid's current cell, moved and edited by the keys of a spreadsheet.
// The focus stays on the grid itself, as a cell that scrolls out of sight leaves the document.

import { el } from "./dom.js";

const PAGE = 12;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-PAGE, 0], PageDown: [PAGE, 0] };

/** `on.move(cell)` follows the cursor; `on.toggle(cell)` is for the first column; `on.undo(cell)` and `on.paste(cell, text)` for Ctrl+Z and V. */
export function cursorIn(table, on) {
  const holder = table.element.querySelector(".tabulator-tableholder");
  let at = null;
  let typed = null;
  let editing = null;

  const current = () => (at && table.getRow(at.number)?.getCell?.(at.field)) || null;
  const isAt = (cell) => cell.getData().number === at?.number && cell.getField() === at.field;
  const focus = () => holder.focus({ preventScroll: true });

  function mark() {
    for (const old of holder.querySelectorAll(".current")) old.classList.remove("current");
    const element = current()?.getElement();
    element?.classList.add("current");
    if (element) holder.setAttribute("aria-activedescendant", (element.id = `grid-${at.number}-${at.field}`));
    on.move(current());
  }

  async function goTo(row, field) {
    at = { number: row.getData().number, field };
    if (!row.getElement().isConnected) await table.scrollToRow(row, "center", true);
    mark();
    row.getCell(field).getElement().scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function move(down, right) {
    const [rows, fields] = [table.getRows("active"), table.getColumns().map((column) => column.getField())];
    const pick = (list, index) => list[Math.max(0, Math.min(list.length - 1, index))];
    const from = rows.findIndex((row) => row.getData().number === at?.number);
    if (rows.length) goTo(pick(rows, from + down), pick(fields, fields.indexOf(at?.field) + right));
  }

  function use(cell, text = null) {
    if (cell.getField() === "state") return text?.trim() || on.toggle(cell);
    typed = text;
    cell.edit();
    typed = null;
  }

  function editor(cell, onRendered, success, cancel) {
    const { header } = cell.getColumn().getDefinition().editorParams;
    const input = el("input", { value: typed ?? cell.getValue(), maxlength: 1000, "aria-label": `${header}, row ${cell.getData().number}` });
    const isTyped = typed !== null;
    let ended;
    editing = new Promise((resolve) => (ended = resolve));
    function end(isKept) {
      if (!editing) return;
      editing = null;
      if (isKept && input.value !== cell.getValue()) success(input.value);
      else cancel();
      ended();
    }
    input.addEventListener("blur", () => end(true));
    input.addEventListener("keydown", (event) => {
      event.stopPropagation();
      const step = { Enter: [1, 0], Tab: [0, event.shiftKey ? -1 : 1], Escape: [0, 0], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
      if (!step || event.isComposing) return;
      event.preventDefault();
      end(event.key !== "Escape");
      focus();
      move(...step);
    });
    onRendered(() => {
      input.focus({ preventScroll: true });
      input.setSelectionRange(isTyped ? input.value.length : 0, input.value.length);
    });
    return input;
  }

  holder.addEventListener("focus", () => at || !holder.matches(":focus-visible") || move(0, 0));
  holder.addEventListener("keydown", (event) => {
    const { key, ctrlKey, metaKey, altKey } = event;
    const [cell, isCommand] = [current(), (ctrlKey || metaKey) && !altKey];
    const far = { Home: -Infinity, End: Infinity }[key];
    if (key in MOVES && !altKey) move(...MOVES[key]);
    else if (far) move(isCommand ? far : 0, isCommand ? 0 : far);
    else if (!cell) return;
    else if (key === "Enter" || key === "F2") use(cell);
    else if (isCommand && key === "z") on.undo(cell);
    else if ((key === "Delete" || key === "Backspace") && cell.getField() !== "state") use(cell, "");
    else if (key.length === 1 && !isCommand) use(cell, key);
    else return;
    event.preventDefault();
  });
  // Without a field to type in, the browser aims these at the selected text or the page, and not at the grid.
  function onClipboard(event) {
    const cell = document.activeElement === holder && current();
    if (!cell || cell.getField() === "state") return;
    event.preventDefault();
    if (event.type === "copy") event.clipboardData.setData("text/plain", cell.getValue());
    else if (event.clipboardData.types.includes("text/plain")) on.paste(cell, event.clipboardData.getData("text/plain"));
  }
  const listening = new AbortController();
  for (const type of ["copy", "paste"]) document.addEventListener(type, onClipboard, { signal: listening.signal });
  table.on("tableDestroyed", () => listening.abort());
  table.on("cellClick", (event, cell) => {
    if (editing) return;
    const wasThere = isAt(cell);
    at = { number: cell.getData().number, field: cell.getField() };
    focus();
    mark();
    if (event.target.closest(".undo")) on.undo(cell);
    else if (cell.getField() === "state" ? event.target.closest(".switch") && event.detail < 2 : wasThere) use(cell);
  });

  return {
    editor,
    mark,
    isAt,
    /** Settles once no cell is being typed in. */
    idle: async () => {
      while (editing) await editing;
    },
    goTo: (row, field) => (focus(), goTo(row, field)),
    place: () => at,
  };
}
