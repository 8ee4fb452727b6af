// Files that the planner brings, by a button or by dropping them: a job list, a saved plant, part masters.

import { call } from "./api.js";
import { el } from "./dom.js";
import { fitsUploadLimit } from "./session.js";

/** The route with a file's name, which the server uses only in messages. */
export const named = (route, { name }) => `${route}?${new URLSearchParams({ name })}`;

export const allFit = (files) => files.length > 0 && files.every((file) => fitsUploadLimit(file, file.name));

/** Have a button ask for files. */
export function chooseWith(control, attributes, use) {
  const input = el("input", { type: "file", hidden: true, ...attributes });
  control.after(input);
  control.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    if (allFit(files)) use(files);
  });
}

/** `hasList` tells whether one of the others looks like a job list, and not like a part master. */
export async function plantsAndOthers(files) {
  const [plants, others] = [[], []];
  let hasList = false;
  for (const file of files) {
    const { is_plant: isPlant, is_part_master: isMaster } = await call("POST", named("/file-kind", file), file);
    (isPlant ? plants : others).push(file);
    hasList ||= !isPlant && !isMaster;
  }
  return { plants, others, hasList };
}

/** Put files beside a workspace's list, and give the workspace as it then is. A later file may be refused. */
export async function putBeside(view, { plants = [], others = [] }, afterEach = async () => {}) {
  for (const [route, files] of [["plant", plants], ["part-masters", others]]) {
    for (const file of files) {
      view = await call("PUT", named(`/workspaces/${view.id}/${route}`, file), file);
      await afterEach(view);
    }
  }
  return view;
}
