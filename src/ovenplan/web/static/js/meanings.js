// What a column can mean, and the chooser that changes it.

import { change } from "./grid-edits.js";
import { el, option } from "./dom.js";
import { session } from "./session.js";

/** Several columns can make one of these together. */
const JOINABLE = ["job", "recipe"];
const TOGETHER = "+";

export const nameOf = (meaning) => session.about.meaning_names[meaning] ?? meaning.replaceAll("_", " ");

/** A column of the list whose header would be misread in a hint goes by its number. */
export function nameInHints({ role, columns }, { header, number }) {
  const isPlain = header && !/(?<!\()=/.test(header) && columns.filter((other) => other.header === header).length === 1;
  return isPlain || role !== "jobs" ? header : `#${number}`;
}

export function meaningChooser(table, column, id, label = `Meaning of ${column.header}`) {
  const { hints, account } = session.view;
  const name = nameInHints(table, column);
  const current = column.meaning ?? "ignore";
  const othersWith = (meaning) =>
    account.tables
      .filter(({ role }) => role === "jobs" || role === "lookup")
      .flatMap((one) => one.columns.filter((other) => other.meaning === meaning).map((other) => nameInHints(one, other)))
      .filter((other) => other !== name);

  function choose({ target: { value } }) {
    const meaning = value.replace(TOGETHER, "");
    const names = [...(value === meaning ? [] : othersWith(meaning)), name];
    const isReplaced = (entry) =>
      names.includes(entry.replace(/=[^=]*$/, "")) || (JOINABLE.includes(meaning) && entry.endsWith(`=${meaning}`));
    const entries = names.map((one) => `${one}=${meaning}`);
    change((now) => ({ ...now, columns: [...now.columns.filter((entry) => !isReplaced(entry)), ...entries] }));
  }

  const options = [...new Set([...session.about.meanings, "ignore", current])].map((meaning) => {
    const others = JOINABLE.includes(meaning) ? othersWith(meaning) : [];
    const isJoined = others.length > 0 && hints.columns.includes(`${name}=${meaning}`);
    return [
      option(meaning, nameOf(meaning), meaning === current && !isJoined),
      others.length > 0 && option(TOGETHER + meaning, `${nameOf(meaning)}, with ${others.join(", ")}`, meaning === current && isJoined),
    ];
  });
  return el("select", { id, "aria-label": label, onchange: choose }, options);
}
