"""The units in which the tables gave sizes and limited columns, for the reports to show."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from ovenplan.files.tables.figures import name_and_unit
from ovenplan.files.tables.table import Sheet

# What a capacity counts, as in "Capacity (trays)"; "Capacity (max)" names no unit.
_COUNTED = re.compile(r"[(\[]([^\W\d_]{2,15}[^\Ws]s)[)\]]")


def units_of(
    sheets: Mapping[str, Sheet], of_size: Collection[str], of_columns: Mapping[str, Collection[str]]
) -> dict[str, str]:
    """As `Problem.units`, from those that reading met. A column whose header names its unit needs none."""
    found = {
        column: unit
        for column, units in of_columns.items()
        for unit in units
        if name_and_unit(column)[1] is None
    }
    size = (
        next(iter(of_size), None)
        or _in_header(sheets, "ovens", "capacity")
        or _in_header(sheets, "jobs", "size")
    )
    return found | {"size": size} if size else found


def _in_header(sheets: Mapping[str, Sheet], role: str, meaning: str) -> str | None:
    if role not in sheets or (header := sheets[role].headers.get(meaning)) is None:
        return None
    counted = _COUNTED.search(header.text)
    return name_and_unit(header.text)[1] or (counted[1] if counted else None)
