// What a planner changes in a table: corrected cells, rows left out, added rows. All are kept in the hints.

import { readWith, session } from "./session.js";

const waiting = [];
let sending = null;

/** A quick typist is ahead of the server, so changes wait their turn, and then go together. */
export function change(ofHints) {
  if (waiting.push(ofHints) === 1) sending = send(session.view.id);
  return sending;
}

async function send(id) {
  while (document.body.ariaBusy === "true") await new Promise((wake) => setTimeout(wake, 20));
  const changes = waiting.splice(0);
  if (session.view?.id === id) await readWith(changes.reduce((hints, next) => next(hints), session.view.hints));
}

const placeOf = ({ file, sheet }) => ({ file, sheet });
export const isIn = (table) => ({ file, sheet }) => file === table.file && sheet === table.sheet;
const addedAt = (hints, table, position) => hints.added.filter(isIn(table))[position];

/** The file's own text, `original`, takes the correction back. */
export const correcting = (table, row, column, text, original) => (hints) => {
  if (row.added !== undefined) {
    const old = addedAt(hints, table, row.added);
    const length = Math.max(old?.cells.length ?? 0, column);
    const cells = Array.from({ length }, (_, at) => (at === column - 1 ? text : old?.cells[at] ?? ""));
    return { ...hints, added: hints.added.map((other) => (other === old ? { ...old, cells } : other)) };
  }
  const others = hints.corrections.filter((cell) => !(isIn(table)(cell) && cell.row === row.number && cell.column === column));
  return { ...hints, corrections: text === original ? others : [...others, { ...placeOf(table), row: row.number, column, text }] };
};

export const leavingOut = (table, rows, isOut) => (hints) => {
  const numbers = new Set(rows.map(({ number }) => number));
  const others = hints.left_out.filter((entry) => !(isIn(table)(entry) && numbers.has(entry.row)));
  return { ...hints, left_out: isOut ? [...others, ...[...numbers].map((row) => ({ ...placeOf(table), row }))] : others };
};

export const adding = (table, cells) => (hints) => ({ ...hints, added: [...hints.added, { ...placeOf(table), cells }] });

/** By its cells as well, so that a double click does not remove the next row too. */
export function removing(table, row) {
  const { cells } = addedAt(session.view.hints, table, row.added);
  return (hints) => {
    const old = addedAt(hints, table, row.added);
    return { ...hints, added: hints.added.filter((other) => other !== old || String(old.cells) !== String(cells)) };
  };
}

export const undoingAll = (table) => (hints) => ({
  ...hints,
  ...Object.fromEntries(["corrections", "left_out", "added"].map((kind) => [kind, hints[kind].filter((entry) => !isIn(table)(entry))])),
});
