"""A grid to a table: its role, its header, its rows and its typed columns."""
