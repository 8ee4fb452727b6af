// The address holds this tab's workspace and step, so a reload or a reopened tab finds its work.
// A lock shows whether another tab has the same workspace, as happens when a tab is duplicated.

export const address = () => Object.fromEntries(new URLSearchParams(location.search));

export function setAddress(changes, { replace = false } = {}) {
  const entries = Object.entries({ ...address(), ...changes }).filter(([, value]) => value);
  const search = `?${new URLSearchParams(entries)}`;
  if (search !== location.search) history[replace ? "replaceState" : "pushState"](null, "", search);
}

const claimed = new Set();

/** Claim a workspace for as long as this page lives. False if another tab has it. */
export async function claim(workspace) {
  if (claimed.has(workspace)) return true;
  // After a reload, the page before may take a moment to let go.
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  const patience = reloaded ? { signal: AbortSignal.timeout(5000) } : { ifAvailable: true };
  return new Promise((answer) => {
    const hold = (lock) => {
      if (lock) claimed.add(workspace);
      answer(lock !== null);
      return lock && new Promise(() => {});
    };
    navigator.locks.request(`workspace ${workspace}`, patience, hold).catch(() => answer(false));
  });
}

/** What was typed into a form, so that a reload keeps it. The browser gives each tab its own. */
export const readDraft = (name) => JSON.parse(sessionStorage.getItem(name));

export function writeDraft(name, value) {
  try {
    sessionStorage.setItem(name, JSON.stringify(value));
  } catch {
    // Megabytes of pasted rows exceed the browser's store; the form itself still works.
  }
}
