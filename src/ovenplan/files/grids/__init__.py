"""Bytes to a grid of cells: text files, workbooks and data frames."""
