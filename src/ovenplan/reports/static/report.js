// Search, sorting, and details on hover. Listeners sit on the document, so parts added later work too.
(() => {
  "use strict";

  const BATCHES_LINKED = 6;
  const all = (root, selector) => [...root.querySelectorAll(selector)];

  const indexes = new WeakMap();

  /** Each order's name, and the cells of its row in the table of all orders. */
  function indexOf(report) {
    const table = report.querySelector(".op-orders");
    const cellsOf = (row) => [...row.cells].map((cell) => cell.textContent.trim().toLowerCase());
    if (!indexes.has(table)) indexes.set(table, all(table, "tbody tr").map((row) => [row.dataset.job, cellsOf(row)]));
    return indexes.get(table);
  }

  function matching(orders, typed, column) {
    const wanted = typed.trim().toLowerCase();
    const where = (test) => orders.filter(test).map(([name]) => name);
    if (!wanted) return [];
    // A whole name finds that job alone, so that "7" does not bring up 17 and 70. So with a whole number in a column.
    if (column === "" || column === "0") {
      for (const found of [where(([name]) => name === typed), where(([, [name]]) => name === wanted)]) if (found.length) return found;
    } else if (Number.isFinite(Number(wanted))) {
      const found = where(([, cells]) => cells[column].split(/,? /).includes(wanted));
      if (found.length) return found;
    }
    const holding = (words) => where(([, cells]) =>
      words.every((word) => (column === "" ? cells : [cells[column]]).some((cell) => cell.includes(word))));
    const found = holding([wanted]);
    return found.length ? found : holding(wanted.split(/\s+/));
  }

  function search(report) {
    const typed = report.querySelector(".op-search").value;
    const isSearching = Boolean(typed.trim());
    const found = isSearching ? matching(indexOf(report), typed, report.querySelector(".op-column").value) : [];
    const [jobs, numbers, planned] = [new Set(found), new Set(), new Set()];
    for (const batch of all(report, ".op-batch")) {
      const held = jobs.size ? JSON.parse(batch.dataset.jobs).filter((name) => jobs.has(name)) : [];
      if (batch.classList.toggle("op-match", held.length > 0)) numbers.add(batch.dataset.batch);
      for (const name of held) planned.add(name);
    }
    for (const part of all(report, "[data-job]")) part.classList.toggle("op-match", jobs.has(part.dataset.job));
    for (const sheet of all(report, ".op-sheet")) sheet.hidden = isSearching && !numbers.has(sheet.dataset.batch);
    for (const more of all(report, ".op-more:has(.op-match)")) more.open = true;
    report.classList.toggle("op-searching", isSearching);
    tell(report.querySelector(".op-found"), isSearching, planned.size, jobs.size - planned.size, [...numbers]);
    report.dispatchEvent(new CustomEvent("op-found", { bubbles: true, detail: found }));
  }

  function tell(output, isSearching, planned, waiting, numbers) {
    const jobs = (count) => (count === 1 ? "1 job" : `${count.toLocaleString("en")} jobs`);
    output.textContent = isSearching && !planned && !waiting ? "No such job" : "";
    if (numbers.length > BATCHES_LINKED) output.append(`${jobs(planned)} in ${numbers.length} batches`);
    else if (planned) {
      output.append(`${jobs(planned)} in ${numbers.length === 1 ? "batch" : "batches"}`);
      for (const number of numbers.sort((a, b) => a - b)) {
        output.append(" ", Object.assign(document.createElement("a"), { href: `#batch-${number}`, textContent: number }));
      }
    }
    if (waiting) output.append(`${planned ? "; " : ""}${jobs(waiting)} waiting`);
  }

  const byText = new Intl.Collator("en", { numeric: true }).compare;

  /** A long table goes on in a second one, which is folded, so the two are sorted as one. Empty cells go last. */
  function sort(heading) {
    const [part, column] = [heading.closest("section, .op-orders"), heading.cellIndex];
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of all(part, "thead th")) other.ariaSort = other.cellIndex !== column ? null : sign > 0 ? "ascending" : "descending";
    const rows = all(part, "tbody tr").map((row) => {
      const { textContent: text, dataset } = row.cells[column];
      return { row, text, number: Number(dataset.sort ?? text) };
    });
    const areNumbers = rows.every(({ number }) => !Number.isNaN(number));
    rows.sort((a, b) => !a.text - !b.text || sign * (areNumbers ? a.number - b.number : byText(a.text, b.text)));
    const bodies = all(part, "tbody").map((body) => [body, body.rows.length]);
    for (const [body] of bodies) body.replaceChildren();
    for (const [body, length] of bodies) for (const { row } of rows.splice(0, length)) body.append(row);
  }

  const tip = Object.assign(document.createElement("div"), { className: "op-tip", role: "tooltip" });

  function showDetails(event) {
    const batch = event.target.closest?.(".op-batch");
    if (!batch) return tip.remove();
    // The title would make the browser show a second, slower tip.
    const title = batch.querySelector("title");
    if (title) batch.setAttribute("aria-label", title.textContent);
    title?.remove();
    tip.textContent = batch.getAttribute("aria-label");
    document.body.append(tip);
    const box = batch.getBoundingClientRect();
    const fitsBelow = box.bottom + tip.offsetHeight + 12 < innerHeight;
    const rightmost = document.documentElement.clientWidth - 432;
    tip.style.left = `${Math.max(4, Math.min(box.left, rightmost))}px`;
    tip.style.top = `${Math.max(4, fitsBelow ? box.bottom + 8 : box.top - tip.offsetHeight - 8)}px`;
  }

  document.addEventListener("input", ({ target }) => target.matches(".op-search, .op-column") && search(target.closest(".op-report")));
  document.addEventListener("op-found", () => tip.remove()); // It would hide what was found.
  document.addEventListener("mouseover", showDetails);
  document.addEventListener("focusin", showDetails);
  document.addEventListener("scroll", () => document.querySelector(".op-batch:is(:hover, :focus-visible)") || tip.remove());
  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape") tip.remove();
    if (key === "Enter" && target.matches(".op-search")) {
      target.closest(".op-report").querySelector(".op-batch.op-match")?.scrollIntoView({ block: "center" });
    }
  });
  document.addEventListener("click", ({ target }) => {
    tip.remove();
    if (target.matches?.(".op-sort")) sort(target.closest("th"));
    // A link to a sheet that the search hides would lead nowhere.
    const link = target.closest?.('.op-report a[href^="#batch-"]');
    document.getElementById(link?.getAttribute("href").slice(1))?.removeAttribute("hidden");
  });
})();
