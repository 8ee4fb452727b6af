"""The JSON routes, by topic."""
