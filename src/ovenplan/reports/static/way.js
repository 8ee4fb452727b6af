// The way of one order through the ovens. An order is selected when the search finds it alone.
(() => {
  "use strict";

  const all = (root, selector) => [...root.querySelectorAll(selector)];
  const waysOf = (batch) => JSON.parse(batch.dataset.ways ?? "{}");
  const wayIn = (batch, job) => Object.entries(waysOf(batch)).find(([name]) => name === job)?.[1];
  const searchOf = (inside) => inside.closest(".op-report").querySelector(".op-search");
  let selected = null;

  function select(inside, job) {
    inside.closest(".op-report").querySelector(".op-column").value = "";
    Object.assign(searchOf(inside), { value: job }).dispatchEvent(new Event("input", { bubbles: true }));
  }

  function add(panel, tag, attributes) {
    const create = (name) => document.createElementNS(panel.namespaceURI, name);
    if (!panel.lastElementChild.matches(".op-way")) panel.appendChild(create("g")).classList.add("op-way");
    const element = panel.lastElementChild.appendChild(create(tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  }

  /** The box of a batch, in the units of a panel. */
  function place(outline, panel = outline.ownerSVGElement) {
    const matrix = panel.getScreenCTM().inverse().multiply(outline.getScreenCTM());
    const [width, height] = [outline.width.baseVal.value, outline.height.baseVal.value];
    return { left: matrix.e, right: matrix.e + width, top: matrix.f, y: matrix.f + height / 2 };
  }

  function arrow(panel, x1, y1, x2, y2) {
    const bend = y1 === y2 ? 0 : Math.max(22, (x2 - x1) / 2);
    add(panel, "path", { class: "op-leg", d: `M${x1} ${y1}C${x1 + bend} ${y1} ${x2 - bend} ${y2} ${x2} ${y2}` });
    add(panel, "path", { class: "op-head", d: `M${x2 + 3} ${y2}l-9 -4.5v9z` });
  }

  /** Measuring is done before anything is drawn, so that the page is laid out only once. */
  function connectors(source, target) {
    const [from, to] = [source.ownerSVGElement, target.ownerSVGElement];
    if (from.dataset.strip === to.dataset.strip) {
      const later = from.compareDocumentPosition(to) & Node.DOCUMENT_POSITION_FOLLOWING ? to : from;
      const [out, into] = [place(source, later), place(target, later)];
      return [[later, out.right, out.y, into.left, into.y]];
    }
    // Like a tie in music, it runs off the end of one strip and comes in at the start of the other.
    const [out, into] = [place(source), place(target)];
    return [
      [from, out.right, out.y, Number(from.dataset.right) + 14, out.y],
      [to, Number(to.dataset.left) - 14, into.y, into.left, into.y],
    ];
  }

  function draw(report, found) {
    selected = found.length === 1 ? found[0] : null;
    for (const old of all(report, ".op-way")) old.remove();
    if (selected === null || !report.offsetWidth) return;
    const stops = new Map();
    for (const batch of all(report, ".op-batch.op-match")) {
      const [way, outline] = [wayIn(batch, selected), batch.querySelector(".op-outline")];
      const number = Number(batch.dataset.batch);
      // A batch that is cut by the end of a strip is entered at its first part, and left at its last.
      if (way && outline) stops.set(number, { first: outline, ...stops.get(number), last: outline, way });
    }
    const arrows = [...stops.values()].flatMap(({ last, way: [, ...next] }) =>
      next.filter((number) => stops.has(number)).flatMap((number) => connectors(last, stops.get(number).first)));
    const labels = [...stops.values()].map(({ first, way: [step] }) => [first, place(first), step]);
    for (const line of arrows) arrow(...line);
    for (const [outline, { left, right, top }, step] of labels) {
      const label = add(outline.ownerSVGElement, "text", { x: (left + right) / 2, y: top - 4, "text-anchor": "middle" });
      label.textContent = right - left > 70 ? `Step ${step}` : step;
    }
  }

  function follow(batch, job, isForward) {
    const stops = all(batch.closest(".op-report"), ".op-batch.op-match");
    const leadsTo = (source, target) => wayIn(source, job)?.includes(Number(target.dataset.batch), 1);
    stops.find((stop) => (isForward ? leadsTo(batch, stop) : leadsTo(stop, batch)))?.focus();
  }

  document.addEventListener("op-found", ({ target, detail }) => draw(target, detail));
  // It captures, so that a click on a name does not also open the batch around it.
  document.addEventListener("click", (event) => {
    const name = event.target.closest?.("[data-way-of]");
    if (!name) return;
    event.preventDefault();
    event.stopPropagation();
    const [report, job] = [name.closest(".op-report"), name.dataset.wayOf];
    if (name.closest(".op-batch")) return select(report, selected === job ? "" : job);
    name.closest("dialog")?.close();
    select(report, job);
    const first = report.querySelector(".op-batch.op-match");
    first?.scrollIntoView({ block: "center" });
    first?.focus({ preventScroll: true });
  }, true);
  document.addEventListener("keydown", (event) => {
    const batch = event.target.closest?.(".op-batch[data-ways]");
    if (!batch || event.altKey || event.ctrlKey || event.metaKey) return;
    const routed = JSON.parse(batch.dataset.jobs).filter((name) => wayIn(batch, name));
    if (event.key === " ") select(batch, routed[routed.indexOf(selected) + 1] ?? "");
    else if (event.key === "Escape") select(batch, "");
    else if (selected && ["ArrowRight", "ArrowLeft"].includes(event.key)) follow(batch, selected, event.key === "ArrowRight");
    else return;
    event.preventDefault();
  });
})();
