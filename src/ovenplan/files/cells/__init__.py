"""One cell to a value: numbers, dates and lengths of time."""
