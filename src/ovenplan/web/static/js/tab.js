// The address holds this tab's workspace and step, so a reload or a reopened tab finds its work.
// A lock shows whether another tab has the same workspace, as happens when a tab is duplicated.

export const address = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export function setAddress(changes, { replace = false } = {}) {
  const entries = Object.entries({ ...address(), ...changes }).filter(([, value]) => value);
  const hash = `#${new URLSearchParams(entries)}`;
  if (hash !== location.hash) history[replace ? "replaceState" : "pushState"](null, "", hash);
}

/** Claim a workspace for as long as this page lives. False if another tab has it. */
export function claim(workspace) {
  // After a reload, the page before may take a moment to let go.
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  const patience = reloaded ? { signal: AbortSignal.timeout(5000) } : { ifAvailable: true };
  return new Promise((answer) => {
    const hold = (lock) => {
      answer(lock !== null);
      return lock && new Promise(() => {});
    };
    navigator.locks.request(`workspace ${workspace}`, patience, hold).catch(() => answer(false));
  });
}

/** Keep what is typed into a form, but not yet sent, across a reload. */
export const draft = {
  read: (name) => JSON.parse(sessionStorage.getItem(name)),
  clear: (name) => sessionStorage.removeItem(name),
  write(name, value) {
    try {
      sessionStorage.setItem(name, JSON.stringify(value));
    } catch {
      // Megabytes of pasted rows exceed the browser's store; the form itself still works.
    }
  },
};
