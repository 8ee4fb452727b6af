// Step 1: drop a spreadsheet, perhaps with its plant or part masters; paste rows; or load an example.

import { call, Refusal } from "./api.js";
import { button, byId, el, fill, note } from "./dom.js";
import { onSubmit } from "./forms.js";
import { drawKept, wantedPlant } from "./kept.js";
import { attempt, begin, goTo, session, show, uploadLimit } from "./session.js";
import { address, readDraft, writeDraft } from "./tab.js";
import { allFit, chooseWith, named, plantsAndOthers, putBeside } from "./uploads.js";

const NONE = { plants: [], others: [] };
/** Files that came without a job list, or with several that could be it. */
let held = NONE;

export async function draw() {
  byId("upload-limit").textContent = uploadLimit();
  const examples = Object.entries(session.about.examples).map(([name, description]) =>
    button(
      [el("strong", {}, name.replace(/^./, (first) => first.toUpperCase())), el("span", {}, description)],
      () => attempt(async () => begin(await call("POST", "/workspaces/example", { name }))),
      { class: "example" },
    ),
  );
  fill(byId("examples"), examples);
  const { plants: [plant], others } = held;
  const choices = others.map((file) => button(file.name, () => attempt(() => start(file, held))));
  const forget = button("Cancel", () => hold(NONE), { class: "link" });
  fill(
    byId("held"),
    others.length > 0
      ? note("warn", "Which of these is the job list?", ["The others are joined to it as part masters."], el("div", { class: "row" }, choices, forget))
      : plant && note("good", `${plant.name} is your plant. Now bring today's job list.`, [], forget),
  );
  await drawKept();
}

function hold(files) {
  held = files;
  goTo("list");
}

async function start(list, { plants, others }) {
  const view = await call("POST", `${named("/workspaces", list)}&${new URLSearchParams({ for_plant: await wantedPlant() })}`, list);
  const whole = await putBeside(view, { plants, others: others.filter((file) => file !== list) });
  held = NONE;
  await begin(whole);
}

/** Files that are dropped `beside` the open list stay with it, and so do a plant and part masters that come alone. */
const bring = (files, { beside = false } = {}) =>
  attempt(async () => {
    const { plants, others, hasList } = await plantsAndOthers(files);
    if (plants.length > 1) throw new Refusal("These are several plants. Bring only one.");
    if (beside || (session.view && !hasList && address().step !== "list")) {
      goTo("reading");
      return putBeside(session.view, { plants, others }, show);
    }
    const brought = { plants: plants.length ? plants : held.plants, others };
    return others.length === 1 ? start(others[0], brought) : hold(brought);
  });

chooseWith(byId("choose"), { multiple: true }, bring);

// A file may be dropped anywhere: the browser would otherwise leave the page to open it.
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const place = event.target.closest?.("[data-beside]");
    const beside = Boolean(place);
    byId("drop").classList.toggle("over", type === "dragover");
    place?.classList.toggle("over", type === "dragover");
    const files = [...event.dataTransfer.files];
    if (type === "drop" && allFit(files)) bring(files, { beside });
  });
}

const pasted = byId("pasted");
pasted.value = readDraft("pasted") ?? "";
pasted.addEventListener("input", () => writeDraft("pasted", pasted.value));
onSubmit(byId("paste-form"), () => {
  const rows = new File([pasted.value], "Pasted rows");
  if (allFit([rows])) attempt(() => start(rows, { ...held, others: [] }));
});
