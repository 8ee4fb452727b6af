"""What the page says about each of the plant's tables. Their columns are the readers' own."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from ovenplan.files.output.template import COLUMN_HINTS
from ovenplan.files.tables.headers import recognise
from ovenplan.files.tables.schema import TABLES


class Guide(NamedTuple):
    title: str
    help: str
    example: tuple[tuple[str, ...], ...] = ()
    """Made-up rows under the usual columns. A table without any is shown only if the plant has it."""


GUIDES = {
    "ovens": Guide(
        "Ovens",
        "A row for each oven. Only its capacity is needed: in pieces, or in the unit of your list's sizes.",
        (("F1", "600"), ("F2", "400", "100", "", "0.5")),
    ),
    "recipes": Guide(
        "Recipes",
        "How long each recipe takes, for jobs that give no time. Add a row for an oven where it differs.",
        (("Anneal", "4"), ("Harden", "90 min", "2", "F1"), ("Harden", "2:15", "3", "F2")),
    ),
    "staffed": Guide(
        "Shifts",
        "When staff can load and unload; ovens run on in between. With no rows, staff are always there.",
        (("Mon-Fri", "06:00", "22:00"), ("Sat", "06:00", "12:00", "F1")),
    ),
    "holidays": Guide(
        "Holidays",
        "Days without staff.",
        (("2027-05-01",), ("2027-12-24", "2027-12-31")),
    ),
    "maintenance": Guide(
        "Maintenance",
        "Times when an oven must be empty.",
        (("F1", "2027-03-04 06:00", "2027-03-04 14:00"), ("F2", "2027-03-08", "2027-03-09")),
    ),
    "changeovers": Guide(
        "Changeovers",
        "The time that an oven needs between two recipes, such as to cool down.",
        (("Harden", "Anneal", "1.5"), ("*", "Harden", "45 min", "", "F2")),
    ),
    "limits": Guide(
        "Limits",
        "What else limits a load, beside the capacity. Each row names a column of numbers in your job list.",
        (("Height", "", "800", "", "F2"), ("Thickness", "", "", "20")),
    ),
    "routes": Guide(
        "Routes",
        "For orders that pass several ovens: a row for each step. Your job list names the route.",
        (("Gear", "10", "Harden"), ("Gear", "20", "Temper", "2", "", "", "", "0.5", "4")),
    ),
    "windows": Guide(
        "Running hours",
        "Only for ovens that must not run unattended: each of their loads lies wholly inside these hours.",
        (("Mon-Fri", "06:00", "18:00", "F2"),),
    ),
    "fixed": Guide("Fixed loads", "Loads that stay as they are. They are not kept for the next list."),
    "settings": Guide("Saved choices", "How lists are read and planned. Delete a row to take a choice back."),
}


class Usual(NamedTuple):
    header: str
    hint: str


@cache
def usual_columns(role: str) -> dict[str, Usual]:
    """By meaning: every column that is read, as the workbook to fill in has it. A unit goes in a header."""
    hints = COLUMN_HINTS.get(role.title(), {})
    named = {
        recognise(header, role).meaning or header.lower(): Usual(header, hint)
        for header, hint in hints.items()
    }
    return named | {
        meaning: Usual(meaning.capitalize(), "")
        for meaning in TABLES[role]
        if meaning not in (*named, "unit")
    }
