// Forms as plain objects of name to list of values, which can be kept as drafts.

import { readDraft, writeDraft } from "./tab.js";

export function valuesOf(form) {
  const data = new FormData(form);
  return Object.fromEntries([...form.elements].filter(({ name }) => name).map(({ name }) => [name, data.getAll(name)]));
}

export function setValues(form, values) {
  for (const control of form.elements) {
    if (!(control.name in values)) continue;
    const wanted = [values[control.name]].flat().map((value) => String(value ?? ""));
    if (["radio", "checkbox"].includes(control.type)) control.checked = wanted.includes(control.value);
    else control.value = wanted[0] ?? "";
  }
}

/** Show `values`, or else what was last typed under `name`; and from now on keep what is typed. */
export function withDraft(form, name, values) {
  setValues(form, { ...values, ...readDraft(name) });
  form.oninput = () => writeDraft(name, valuesOf(form));
}

export function onSubmit(form, handle) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    handle(form.elements, event.submitter);
  });
}
