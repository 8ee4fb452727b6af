"""Merged cells: one value that is shown beside several rows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from ovenplan.files.contents.grid import Cell
from ovenplan.files.grids.markup import Block

HeaderOf: TypeAlias = Callable[[Sequence[Sequence[Cell]]], tuple[int, list[bool]]]
"""Gives the index of the header among some rows, and which of its cells have a meaning."""
_MOST_OVERLAP = 4


def spread(rows: list[list[Cell]], merged: Sequence[Block], header_of: HeaderOf) -> list[Block]:
    """Give a block's value to each of its rows, in one column, in a sheet of equally long rows.

    A row with nothing of its own stays empty: it only makes a title or a job taller.
    Returns the blocks that lie under several of the job list's headers, and are read under the first.
    """
    width = len(rows[0]) if rows else 0
    blocks = [
        Block(top, min(bottom, len(rows) - 1), left, min(right, width - 1))
        for top, bottom, left, right in merged
        if 0 <= top <= bottom and top < len(rows) and 0 <= left <= right and left < width
    ]
    if not blocks:
        return []
    if (
        sum((b.bottom - b.top + 1) * (b.right - b.left + 1) for b in blocks)
        > _MOST_OVERLAP * len(rows) * width
    ):
        raise ValueError("The merged cells overlap.")
    values = [rows[block.top][block.left] for block in blocks]
    for (top, bottom, left, right), value in zip(blocks, values, strict=True):
        for row in rows[top : bottom + 1]:
            row[left : right + 1] = [""] * (right - left + 1)  # What lies under a block is not shown.
        rows[top][left] = value
    filled = [width - row.count("") for row in rows]
    header_index, meant = header_of(rows)
    header, straddling = rows[header_index], []
    for block, value in zip(blocks, values, strict=True):
        column = block.left
        if block.top > header_index and filled[block.top] > 1 and value != "":
            if header[column] == "":
                column = next((at for at in range(column, block.right + 1) if header[at] != ""), column)
                rows[block.top][block.left], rows[block.top][column] = "", value
            is_label = isinstance(value, str) and not any(cell != "" for cell in rows[block.top][:column])
            if any(meant[column + 1 : block.right + 1]) and not is_label:
                straddling.append(block)
        for index in range(block.top + 1, block.bottom + 1):
            if filled[index]:
                rows[index][column] = value
    return straddling
