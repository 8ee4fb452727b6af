"""The page's saved work, in one SQLite file."""
