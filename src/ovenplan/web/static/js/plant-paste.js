// Cells that were copied from a spreadsheet.

/** Rows of cells. A spreadsheet quotes a cell that holds a tab or a line break, and ends its last row. */
export function cellsIn(text) {
  const rows = [[]];
  const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;
  for (const [whole, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(cells)) {
    const isQuoted = quoted !== undefined && /[\t\n"]/.test(quoted);
    rows.at(-1).push(isQuoted ? quoted.replaceAll('""', '"') : plain ?? whole.slice(0, whole.length - end.length));
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

const keyOf = (header) => header.replace(/[([].*/, "").normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** Whether the first of several rows is a table's header: it begins with a known one, or has two. */
export function hasHeader([first, ...rest], knownHeaders) {
  const known = first.map((cell) => knownHeaders.includes(keyOf(cell)));
  return rest.length > 0 && first.length > 1 && (known[0] || known.filter(Boolean).length > 1);
}
