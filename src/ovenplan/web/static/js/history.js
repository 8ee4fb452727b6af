// A plant's issued plans and finished loads; and the saved work as a whole.

import { call } from "./api.js";
import { button, byId, el, fill, option } from "./dom.js";
import { saveAs } from "./download.js";
import { onSubmit } from "./forms.js";
import { dayAndTime, refresh } from "./keeping.js";
import { daysField, printSheets } from "./paper.js";
import { attempt, session, show, showError } from "./session.js";
import { address, setAddress } from "./tab.js";

const search = byId("history-search");
let plant = null;
let toDelete = null;

export async function draw(view) {
  const { plants, file } = await refresh();
  const wanted = address().plant ?? view?.keeping?.plant?.id;
  plant = plants.find(({ id }) => id === wanted) ?? plants[0];
  byId("saved-where").textContent = file
    ? `Plants, choices, issued plans and unfinished work are kept on this computer, in ${file}.`
    : "Nothing is kept on the disk. What you see here lasts until ovenplan is closed.";
  byId("history-of-plant").hidden = !plant;
  byId("history-plant-field").hidden = plants.length < 2;
  if (!plant) return;
  fill(byId("history-plant"), plants.map(({ id, name }) => option(id, name, id === plant.id)));
  byId("rename-form").elements.name.value = plant.name;
  fill(byId("history-days"), daysField());
  await drawTables();
}

const table = (headers, rows, otherwise) =>
  rows.length === 0
    ? el("p", { class: "quiet" }, otherwise)
    : el("table", { class: "plain" },
        el("thead", {}, el("tr", {}, headers.map((header) => el("th", {}, header)))),
        el("tbody", {}, rows.map((cells) => el("tr", {}, cells.map((cell) => el("td", {}, cell))))));

async function drawTables() {
  const [{ id, name }, wanted] = [plant, search.value];
  const { plans, loads, has_more_loads: hasMore } = await call("GET", `/plants/${id}?${new URLSearchParams({ search: wanted })}`);
  if (wanted !== search.value) return;
  const offer = (label, number, work) => button(label, () => attempt(work), { class: "small", "aria-label": `${label}, plan ${number}` });
  const file = (number, suffix) => () => saveAs(`${name} plan ${number}.${suffix}`, `/plants/${id}/plans/${number}/plan.${suffix}`);
  fill(byId("issued-plans"), table(
    ["Plan", "Issued", "List", "Outcome", "Take it"],
    plans.map(({ number, issued, list, summary }) => [
      `${number}`, dayAndTime(issued), list, summary,
      el("div", { class: "row" },
        offer("Print", number, () => printSheets(id, number)),
        offer("Workbook", number, file(number, "xlsx")),
        offer("Report", number, file(number, "html"))),
    ]),
    "No plan has been issued yet.",
  ));
  fill(
    byId("finished-loads"),
    table(
      ["Batch", "Oven", "Recipe", "In", "Out", "Held"],
      loads.map((load) => [`${load.number}`, load.oven, load.recipe, load.went_in, load.came_out, load.jobs.join(", ")]),
      wanted ? "No finished load has that." : "A load comes here when a plan is issued after it has finished.",
    ),
    hasMore && el("p", { class: "quiet" }, `These are the latest ${loads.length}. Search for any other.`),
  );
}

function askToDelete(title, route, isOpen) {
  byId("delete-title").textContent = title;
  toDelete = { route, isOpen };
  byId("delete-dialog").showModal();
}

search.addEventListener("input", () => drawTables().catch((error) => showError(error.message)));
byId("history-plant").addEventListener("change", ({ target }) => {
  setAddress({ plant: target.value }, { replace: true });
  attempt(() => draw(session.view));
});
onSubmit(byId("rename-form"), ({ name }) =>
  attempt(async () => {
    await call("PUT", `/plants/${plant.id}/name`, { name: name.value });
    await show(session.view && (await call("GET", `/workspaces/${session.view.id}`)));
  }),
);
byId("export-all").addEventListener("click", () => attempt(() => saveAs("ovenplan-saved-work.zip", "/saved-work.zip")));
byId("delete-plant").addEventListener("click", () => askToDelete(`Delete ${plant.name}?`, `/plants/${plant.id}`, session.view?.keeping?.plant?.id === plant.id));
byId("delete-all").addEventListener("click", () => askToDelete("Delete all saved work?", "/saved-work", true));
byId("delete-cancel").addEventListener("click", () => byId("delete-dialog").close());
onSubmit(byId("delete-form"), () =>
  attempt(async () => {
    byId("delete-dialog").close();
    await call("DELETE", toDelete.route);
    if (toDelete.isOpen) setAddress({ work: null, plant: null }, { replace: true });
    if (toDelete.route === "/saved-work") sessionStorage.clear();
    await show(toDelete.isOpen ? null : session.view);
  }),
);
