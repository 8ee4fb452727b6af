// Where other parts of the page add their controls to the review step.

/** Called after each drawing of the step. */
export function reviewExtras(view) {}

/** Called with a fresh copy of one load's sheet, each time that load is chosen. */
export function loadExtras(sheet, number) {}
