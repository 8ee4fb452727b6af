"""A plant's Settings table, which can hold every reading option: read, and written."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from ovenplan.files.cells.dates import zone_named
from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.grid import Cell, Grid, Unreadable, text_of
from ovenplan.files.errors import Findings, quoted
from ovenplan.files.tables.columns import yes_or_no
from ovenplan.files.tables.option_text import filter_text
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.time_columns import start_in
from ovenplan.model import InputError, Objective
from ovenplan.model.numbers import above_zero, count, decimal_places, show

# Each setting's name in the table, by the option that it stands for.
_ONCE = {
    "start": "Start",
    "unit": "Unit",
    "timezone": "Time zone",
    "objective": "Objective",
    "decimal": "Decimal",
    "priority": "Priority",
    "dayfirst": "Dates",
    "capacity": "Capacity",
    "ovens": "Ovens",
    "encoding": "Encoding",
    "sheet": "Sheet",
    "split": "Split",
    "may_wait": "May wait",
    "skip_hidden": "Skip hidden",
}
_REPEATED = {
    "where": "Where",
    "skip": "Skip",
    "lookup": "Lookup",
    "on": "On",
    "columns": "Column",
    "set": "Set",
    "accept": "Accept",
}
_ORDERS = {"dayfirst": True, "monthfirst": False}
_OPTION_NAMED = {
    **{key_of(name): option for option, title in (_ONCE | _REPEATED).items() for name in (option, title)},
    **dict.fromkeys(_ORDERS, "dayfirst"),
    "lookups": "lookup",
}
_ESCAPED = ("'=", "'+", "'-", "'@", "''")  # Kept from being run as a formula.
_SWITCHES = ("split", "may_wait", "skip_hidden")


class Settings(NamedTuple):
    """What a Settings table says, as options."""

    options: ReadOptions
    objective: Objective | None = None
    sheet: Sheet | None = None

    def under(self, given: ReadOptions) -> ReadOptions:
        """The given options, with these where they are silent."""
        saved, merged = self.options, dict[str, Any]()
        for option in _ONCE.keys() - {"objective"}:
            stated = getattr(given, option)
            if stated is None or (option in _SWITCHES and not stated):
                merged[option] = getattr(saved, option)

        def silent(entries: Any, stated: Any) -> list[tuple[str, Any]]:
            names = {key_of(name) for name in stated}
            return [(name, value) for name, value in entries if key_of(name) not in names]

        # A --skip adds to the plant's: whoever skips one more status does not want the others back.
        merged["skip"] = [*silent(saved.skip.items(), given.where), *given.skip.items()]
        merged["where"] = [*silent(saved.where.items(), given.where), *given.where.items()]
        merged["columns"] = [*silent(saved.columns.items(), given.columns), *given.columns.items()]
        merged["set"] = {**saved.set, **given.set}
        merged["accept"] = [*dict.fromkeys((*saved.accept, *given.accept))]
        merged["lookup"] = given.lookup or saved.lookup
        merged["on"] = given.on or saved.on
        return replace(given, **merged)


def read_settings(grid: Grid | None, options: ReadOptions, findings: Findings) -> Settings:
    if grid is None:
        return Settings(ReadOptions())
    sheet, objective = Sheet(_with_whole_filters(grid), "settings", options, findings), None
    stated: dict[str, Any] = {}
    for position, (name, cell) in enumerate(zip(sheet.cells("setting"), sheet.cells("value"), strict=True)):
        option = _OPTION_NAMED.get(key_of(text_of(name)))
        if cell == "":
            continue
        if option is None or (option in _ONCE and option in stated):
            every = ", ".join((_ONCE | _REPEATED).values()).lower()
            sheet.bad(
                "setting", position, "is given twice." if option else f"is not one of the settings: {every}."
            )
            continue
        try:
            order = _ORDERS.get(key_of(text_of(name)))
            value: Any = _value(option, cell, sheet) if order is None else yes_or_no(cell) == order
            if option == "objective":
                objective = Objective(value)
            else:
                ReadOptions(**{option: value})
            stated[option] = [*stated.get(option, ()), value] if option in _REPEATED else value
        except Unreadable as error:
            sheet.bad("value", position, str(error))
        except InputError as error:
            findings.bad(sheet.place("value", position), str(error))
    stated.pop("objective", None)
    return Settings(ReadOptions(**stated), objective, sheet)


def _with_whole_filters(grid: Grid) -> Grid:
    """In a CSV file of two columns, the commas in `Skip,Status=Done,Cancelled` part values, not cells."""
    if grid.delimiter != "," or len(grid.rows[0]) != 2:
        return grid
    rows = [
        [row[0], ",".join(map(text_of, row[1:])).rstrip(",")]
        if row[2:] and key_of(text_of(row[0])) in ("where", "skip")
        else row
        for row in grid.rows
    ]
    return replace(grid, rows=rows)


def _value(option: str, cell: Cell, sheet: Sheet) -> Any:
    text = text_of(cell)
    if sheet.grid.delimiter and text.startswith(_ESCAPED):
        text = text[1:]
    if option in _REPEATED and re.fullmatch(r'"[^"]*"', text):  # Copied from a command.
        text = text[1:-1]
    if option in _SWITCHES:
        return yes_or_no(cell)
    if option in ("capacity", "ovens"):
        number = number_in(cell, _refuse_two_ways)
        return (above_zero if option == "capacity" else count)(
            text if number is None else number, f"The {option}"
        )
    if option == "dayfirst":
        if key_of(text) not in _ORDERS:
            raise InputError(f"{quoted(text)} is neither day first nor month first.")
        return _ORDERS[key_of(text)]
    if option == "start":
        start_in(start := cell if isinstance(cell, date) else text)
        return start
    if option == "timezone":
        zone_named(text)
    return text.lower() if option in ("decimal", "priority") else text


def _refuse_two_ways(numeral: str) -> str:
    raise Unreadable(
        "can be read in two ways. Write it without a thousands separator, or with one more decimal."
    )


def setting_rows(options: ReadOptions, objective: Objective | None) -> Iterator[tuple[str, str]]:
    """The rows that `read_settings` takes back, without the start. Each look-up must be text."""
    if objective is not None:
        yield _ONCE["objective"], str(objective)
    for option, name in _ONCE.items():
        value = getattr(options, option, None)
        if option == "dayfirst" and value is not None:
            yield name, "day first" if value else "month first"
        elif option == "capacity" and value is not None:
            room = above_zero(value, "The capacity")
            yield name, show(room) + "0" * (decimal_places(room) == 3)  # 1.250 could be 1250.
        elif value and option != "start":
            yield name, "yes" if value is True else str(value)
    texts = {
        "where": [filter_text(*entry) for entry in options.where.items()],
        "skip": [filter_text(*entry) for entry in options.skip.items()],
        "lookup": [*map(str, options.lookup)],
        "on": [*map("=".join, options.on)],
        "columns": [*map("=".join, options.columns.items())],
        "set": [*map("=".join, options.set.items())],
        "accept": [*options.accept],
    }
    yield from ((name, text) for option, name in _REPEATED.items() for text in texts[option])
