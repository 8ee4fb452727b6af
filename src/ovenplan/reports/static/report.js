// Search, and details on hover. Listeners sit on the document, so parts added later work too.
(() => {
  "use strict";

  const BATCHES_LINKED = 6;
  const all = (root, selector) => [...root.querySelectorAll(selector)];

  function search(box) {
    const report = box.closest(".op-report");
    const wanted = box.value.trim().toLowerCase();
    const batches = all(report, ".op-batch").map((batch) => [batch, JSON.parse(batch.dataset.jobs)]);
    const names = [...new Set(batches.flatMap(([, jobs]) => jobs))];
    // A whole name finds that job alone, so that "7" does not bring up 17 and 70.
    let found = names.filter((name) => name === box.value);
    if (!found.length) found = names.filter((name) => name.trim().toLowerCase() === wanted);
    if (wanted && !found.length) found = names.filter((name) => name.toLowerCase().includes(wanted));
    const jobs = new Set(found);
    const numbers = new Set();
    for (const [batch, held] of batches) {
      const matches = held.some((name) => jobs.has(name));
      if (batch.classList.toggle("op-match", matches)) numbers.add(batch.dataset.batch);
    }
    for (const row of all(report, "tr[data-job]")) row.classList.toggle("op-match", jobs.has(row.dataset.job));
    for (const sheet of all(report, ".op-sheet")) sheet.hidden = wanted && !numbers.has(sheet.dataset.batch);
    report.classList.toggle("op-searching", Boolean(wanted));
    tell(report.querySelector(".op-found"), wanted, jobs.size, [...numbers]);
    report.dispatchEvent(new CustomEvent("op-found", { bubbles: true, detail: found }));
  }

  function tell(output, wanted, jobCount, numbers) {
    output.textContent = wanted ? "No such job" : "";
    if (!jobCount) return;
    const jobs = jobCount === 1 ? "1 job" : `${jobCount} jobs`;
    if (numbers.length > BATCHES_LINKED) {
      output.textContent = `${jobs} in ${numbers.length} batches`;
      return;
    }
    output.textContent = `${jobs} in ${numbers.length === 1 ? "batch" : "batches"}`;
    for (const number of numbers.sort((a, b) => a - b)) {
      const link = Object.assign(document.createElement("a"), { href: `#batch-${number}`, textContent: number });
      output.append(" ", link);
    }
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

  document.addEventListener("input", ({ target }) => target.matches(".op-search") && search(target));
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
    // A link to a sheet that the search hides would lead nowhere.
    const link = target.closest?.('.op-report a[href^="#batch-"]');
    document.getElementById(link?.getAttribute("href").slice(1))?.removeAttribute("hidden");
  });
})();
