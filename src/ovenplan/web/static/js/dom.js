// Elements are built from text nodes, never from strings of HTML, so users' text stays text.

export const byId = (id) => document.getElementById(id);

/** An element with attributes, `on...` listeners and children. False, null and undefined are left out. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return element;
}

/** Show markup that the library's reports made. They escape users' text; nothing else may come here. */
export function fillWithReport(element, markup) {
  element.innerHTML = markup;
}

export function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

export const option = (value, label, selected) => el("option", { value, selected }, label);

export const counted = (count, one, many = `${one}s`) =>
  `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

/** Redraw, and give the keyboard back to the control that had it, found again by its id. */
export async function keepingFocus(redraw) {
  const focused = document.activeElement?.id;
  await redraw();
  if (focused && document.activeElement === document.body) byId(focused)?.focus({ preventScroll: true });
}

/** A box of sentences. Its tone is "good", "warn", "bad" or "plain". */
export const note = (tone, title, lines = [], ...rest) =>
  el("div", { class: `note ${tone}` },
    el("p", {}, el("strong", {}, title)),
    lines.map((line) => el("p", {}, line)),
    rest,
  );

const isPresent = (value) => value !== false && value !== null && value !== undefined;
