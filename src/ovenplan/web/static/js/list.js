// Step 1: drop a spreadsheet, paste rows, or load an example.

import { button, byId, el, fill } from "./dom.js";
import { onSubmit } from "./forms.js";
import { begin, fitsUploadLimit, session, showError, uploadLimit } from "./session.js";
import { readDraft, writeDraft } from "./tab.js";

export function draw() {
  byId("upload-limit").textContent = uploadLimit();
  const examples = Object.entries(session.about.examples).map(([name, description]) =>
    button(
      [el("strong", {}, name.replace(/^./, (first) => first.toUpperCase())), el("span", {}, description)],
      () => begin("/workspaces/example", { name }),
      { class: "example" },
    ),
  );
  fill(byId("examples"), examples);
}

function upload(content, name) {
  if (fitsUploadLimit(content, name)) begin(`/workspaces?${new URLSearchParams({ name })}`, content);
}

byId("choose").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  const [file] = target.files;
  if (file) upload(file, file.name);
  target.value = "";
});

// A file may be dropped anywhere: the browser would otherwise leave the page to open it.
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    const [file, ...others] = event.dataTransfer.files;
    if (others.length) showError("Drop one file at a time. A plant's tables go on the sheets of one workbook.");
    else if (file) upload(file, file.name);
  });
}

const pasted = byId("pasted");
pasted.value = readDraft("pasted") ?? "";
pasted.addEventListener("input", () => writeDraft("pasted", pasted.value));
onSubmit(byId("paste-form"), () => upload(new Blob([pasted.value]), "Pasted rows"));
