// Between points on the screen and the chart's ovens and times. A lane is one oven over one strip of time.

function measured(element) {
  const box = element.getBoundingClientRect();
  const [begin, end] = ["begin", "end"].map((edge) => Number(element.ownerSVGElement.dataset[edge]));
  return { element, box, begin, end, oven: element.dataset.oven, perPixel: (end - begin) / box.width };
}

export const laneOf = (batch) =>
  measured([...batch.ownerSVGElement.querySelectorAll(".op-lane")].find(({ dataset }) => dataset.oven === batch.dataset.oven));

export const timeAt = ({ begin, box, perPixel }, x) => begin + (Math.min(Math.max(x, box.left), box.right) - box.left) * perPixel;

/** The lane at a point, if nothing covers it there. With `orNearest`, the axis counts for the lane beside it. */
export function laneAt(x, y, { orNearest = false } = {}) {
  const panel = document.elementFromPoint(x, y)?.closest(".op-panel");
  const lanes = [...(panel?.querySelectorAll(".op-lane") ?? [])].map(measured);
  const next = lanes.find(({ box }) => y < box.bottom);
  if (orNearest) return next ?? lanes.at(-1);
  return next && y >= next.box.top ? next : undefined;
}

/** The lanes of an oven that show some of the time from `start` to `end`. */
export function lanesOver(oven, start, end = start) {
  return [...document.querySelectorAll("#drawing .op-panel")]
    .filter(({ dataset }) => Number(dataset.begin) <= end && start < Number(dataset.end))
    .flatMap((panel) => [...panel.querySelectorAll(".op-lane")].filter(({ dataset }) => dataset.oven === oven))
    .map(measured);
}

/** Draw a stretch of an oven's time over the chart. */
export function mark(name, oven, start, end = start) {
  for (const lane of lanesOver(oven, start, end)) {
    const { x, width, height } = lane.element;
    const at = (time) => x.baseVal.value + width.baseVal.value * Math.min(Math.max((time - lane.begin) / (lane.end - lane.begin), 0), 1);
    const rect = document.createElementNS(lane.element.namespaceURI, "rect");
    const attributes = {
      class: `mark ${name}`, x: at(start) - 1, y: 8, width: at(end) - at(start) + 2, height: height.baseVal.value - 10, rx: 3,
      transform: lane.element.parentNode.getAttribute("transform"),
    };
    for (const entry of Object.entries(attributes)) rect.setAttribute(...entry);
    lane.element.ownerSVGElement.append(rect);
  }
}

export function clearMarks() {
  for (const old of document.querySelectorAll("#drawing .op-panel > .mark")) old.remove();
}
