// The library's objectives in a planner's words: a title, and a line that explains it.

export const OBJECTIVES = {
  "weighted-tardiness": ["Least delay, important jobs first", "Time late counts more for an important job."],
  tardiness: ["Least delay in total", "Time late counts the same for every job."],
  "late-jobs": ["Fewest late jobs", "However late those few then are."],
  "weighted-late-jobs": ["Fewest late jobs, important ones first", "An important late job counts more."],
  "max-lateness": ["No job very late", "The worst delay is as small as it can be."],
  makespan: ["Everything done soonest", "The last batch comes out early; due dates do not count."],
  "weighted-completion": ["Jobs out quickly", "Short waits, above all for important jobs."],
};

/** Those that the list can be planned for, the most usual first. */
export const usable = (contents) => Object.keys(OBJECTIVES).filter((term) => contents.objectives.includes(term));

export const titleOf = (objective) => OBJECTIVES[objective]?.[0] ?? objective;
