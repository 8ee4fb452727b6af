// The plant's tables.

export function draw() {}
