"""Saving a plant with every choice made in reading a list, so that the next list needs no options."""

from __future__ import annotations

import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from ovenplan.files.cells.dates import Numbered, date_in
from ovenplan.files.cells.numerals import marks_shown, number_in
from ovenplan.files.contents.formatted import Formatted, format_of
from ovenplan.files.contents.grid import Cell, Grid, Unreadable, text_of, typed_text
from ovenplan.files.errors import Findings
from ovenplan.files.grids.sources import Source, Upload
from ovenplan.files.output.atomic import check_output, write_atomically
from ovenplan.files.output.workbook import writing
from ovenplan.files.problems.load import read_all
from ovenplan.files.reading import Reading, Table
from ovenplan.files.tables.containers import Container, has_content
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.roles import Gathered
from ovenplan.files.tables.schema import TABLES, key_of, role_named
from ovenplan.files.tables.settings import setting_rows
from ovenplan.model import InputError, Objective
from ovenplan.model.objective import ObjectiveLike

_LONGEST_TITLE = 31
_WIDEST = 60
_DAY_0 = datetime(1899, 12, 30)
_TWO_WAYS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")  # 1.250 could be 1250.


def check_new_plant(path: str | os.PathLike[str]) -> None:
    """Refuse a path that is not that of a new workbook or folder."""
    target = Path(path)
    if target.suffix.lower() not in ("", ".xlsx"):
        raise InputError(f"{target}: a plant is saved as a workbook (.xlsx), or as a folder of CSV tables.")
    if os.path.lexists(target):
        raise InputError(
            f"{target}: this exists, and will not be overwritten. Give a new name; all that --plant holds is "
            "copied to it."
        )
    check_output(target)


def plant_workbook(source: Source, options: ReadOptions, objective: ObjectiveLike | None = None) -> bytes:
    """Read a job list, and return its plant, look-ups and options, but for the start, as one workbook."""
    own = Container(source)
    reading, tables = _plant(own, options, objective, None)
    content = workbook_of(tables)
    _try_out(Upload("the plant", content), own, reading, options)
    return content


def save_plant(
    source: Source, options: ReadOptions, path: str | os.PathLike[str], objective: ObjectiveLike | None = None
) -> None:
    """The same as a new workbook or folder, in which look-ups on disk are named by their paths from there."""
    check_new_plant(path)
    own, target = Container(source), Path(path)
    is_folder = not target.suffix
    reading, tables = _plant(own, options, objective, target if is_folder else target.parent)
    # The draft lies beside the target, so that its paths lead to the same files.
    draft = target.with_name(f".ovenplan-{secrets.token_hex(6)}{target.suffix}")
    try:
        if is_folder:
            draft.mkdir()
            for title, grid in tables.items():
                _write_table(draft, title.lower() if role_named(title) else title, grid)
        else:
            write_atomically(draft, workbook_of(tables))
        _try_out(draft, own, reading, options)
        check_new_plant(target)
        draft.rename(target)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}.") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        with suppress(OSError):
            draft.unlink()


def _plant(
    own: Container, options: ReadOptions, objective: ObjectiveLike | None, home: Path | None
) -> tuple[Reading, dict[str, Grid]]:
    reading, gathered = read_all(own, options)
    if gathered is None:
        raise InputError("This file is a whole problem, and has no separate plant to save.")
    tables = _tables(gathered)
    lookups = tuple(_lookups(gathered, home, tables))
    saved = replace(_with_what_the_list_shows(reading, gathered.options), lookup=lookups)
    chosen = gathered.settings.objective if objective is None else Objective(objective)
    rows = [list[Cell](row) for row in (("Setting", "Value"), *setting_rows(saved, chosen))]
    return reading, {"Settings": Grid("", "Settings", _with_remarks(rows, gathered)), **tables}


def _tables(gathered: Gathered) -> dict[str, Grid]:
    """All of the plant, read or not, and the tables beside the list, but for today's fixed batches."""
    plant, options = gathered.plant, gathered.options
    grids = plant.grids(lambda _: True, options, Findings()) if plant else []
    held = {role_named(grid.title) for grid in grids if has_content(grid)}
    beside = {role: grid for role, grid in gathered.grids.items() if role not in (*held, "jobs", "fixed")}
    grids = [grid for grid in grids if role_named(grid.title) not in (*beside, "settings")]
    tables: dict[str, Grid] = {}
    for grid in *grids, *beside.values():
        tables[free_title((role_named(grid.title) or "").title() or grid.title, tables)] = grid
    return tables


def free_title(wanted: str, taken: Mapping[str, Grid]) -> str:
    """A name that a sheet and a file can have."""
    stem = re.sub(r"[\\/:*?\"<>|\[\]'\x00-\x1f]", " ", wanted).strip(" .~")[: _LONGEST_TITLE - 3] or "Table"
    keys, title, count = {*map(key_of, taken)}, stem, 1
    while key_of(title) in keys:
        count += 1
        title = f"{stem} {count}"
    return title


def _lookups(gathered: Gathered, home: Path | None, tables: dict[str, Grid]) -> Iterator[str]:
    """How the plant names each look-up. One that has no lasting path is added to the `tables`."""
    for (container, _), grid in gathered.lookups:
        held = [
            title for title, other in tables.items() if (other.file, other.sheet) == (grid.file, grid.sheet)
        ]
        if held or container is gathered.own:
            yield f"#{held[0] if held else grid.title}"
        elif container.path and home:
            try:
                path = Path(os.path.relpath(container.path.resolve(), home.resolve())).as_posix()
            except ValueError:  # On another drive.
                path = str(container.path.resolve())
            path = f"./{path}" if path.startswith("#") else path
            yield f"{path}#{grid.title}" if len(container.titles()) > 1 else path
        else:
            title = free_title(f"{grid.title} lookup" if role_named(grid.title) else grid.title, tables)
            rows = [row for number, row in enumerate(grid.rows, 1) if number not in grid.left_out]
            tables[title] = replace(grid, rows=rows, hidden_rows=frozenset()) if grid.left_out else grid
            yield f"#{title}"


def _with_what_the_list_shows(reading: Reading, options: ReadOptions) -> ReadOptions:
    """Today's list may show the order of its dates and its decimal mark, and tomorrow's not."""
    own, *others = reading.tables
    days = [day for text in _texts(own, ("moment",)) if isinstance(day := _date_or_none(text), Numbered)]
    orders = {day.monthfirst is None for day in days if not (day.dayfirst and day.monthfirst)}
    if options.dayfirst is None and len(orders) == 1:
        options = replace(options, dayfirst=orders.pop())
    marks = {mark for text in _numerals(own) for mark in marks_shown(text)}
    # The setting is for every table, so it must not decide a 1.250 in another.
    is_open = any(_TWO_WAYS.search(text) for table in others for text in _texts(table, ("number", "length")))
    if options.decimal is None and len(marks) == 1 and not is_open:
        options = replace(options, decimal=marks.pop())
    return options


def _texts(table: Table, kinds: tuple[str, ...]) -> set[str]:
    fields = TABLES.get(table.role, TABLES["jobs"])
    indices = [c.number - 1 for c in table.columns if c.meaning in fields and fields[c.meaning].kind in kinds]
    cells = (row[index] for row in table.rows[table.header_row :] for index in indices if index < len(row))
    return {cell.strip() for cell in cells if isinstance(cell, str)}


def _numerals(table: Table) -> set[str]:
    return {text for text in _texts(table, ("number", "length")) if re.fullmatch(r"[\d.,]+", text)}


def _date_or_none(text: str) -> object:
    try:
        return date_in(text)
    except Unreadable:
        return None


def _with_remarks(rows: list[list[Cell]], gathered: Gathered) -> list[list[Cell]]:
    """The new settings, with the title and the planner's own columns of the old ones."""
    if (old := gathered.settings.sheet) is None or not len(old):
        return rows
    names = [key_of(text_of(name)) for name in old.cells("setting")]
    values = [*map(text_of, old.cells("value"))]
    for header, cells in old.others():
        exact, by_name = (
            dict(zip(zip(names, values, strict=True), cells, strict=True)),
            dict(zip(names, cells, strict=True)),
        )
        rows[0].append(header)
        for row in rows[1:]:
            name = key_of(str(row[0]))
            row.append(
                exact.get((name, str(row[1])), by_name.get(name, "") if names.count(name) == 1 else "")
            )
    return [*old.grid.rows[: old.layouts[0].header_index], *rows]


def workbook_of(tables: Mapping[str, Grid]) -> bytes:
    """A sheet for each title. Cells keep their number formats, which can say what they mean."""
    stream = io.BytesIO()
    with writing(stream) as book:
        for title, grid in tables.items():
            sheet, widths = book.sheet(title), dict[int, int]()
            for top, row in enumerate(grid.rows):
                for left, cell in enumerate(row):
                    if cell != "":
                        widths[left] = max(widths.get(left, 0), len(text_of(cell)))
                        looks = {"bold": True} if top == 0 else {}
                        if isinstance(cell, Formatted) and format_of(cell).parts:
                            style = book.style(num_format=format_of(cell).code, **looks)
                            sheet.write_number(top, left, _serial(cell), style)
                        else:
                            book.write(sheet, top, left, _for_workbook(cell, grid), **looks)
            for left, width in widths.items():
                sheet.set_column(left, left, min(_WIDEST, width + 8))
            if grid.hidden:
                sheet.hide()
            for index in grid.hidden_rows:
                sheet.set_row(index, None, None, {"hidden": True})
    return stream.getvalue()


def _serial(cell: Cell) -> float:
    """The number that a spreadsheet keeps for a cell."""
    if isinstance(cell, time):
        cell = datetime.combine(_DAY_0, cell)
    if isinstance(cell, date):
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - _DAY_0
    return cell / timedelta(days=1) if isinstance(cell, timedelta) else float(cell)


def _for_workbook(cell: Cell, grid: Grid) -> Any:
    if isinstance(cell, date) and cell.year > 1900:
        return cell
    text = _as_text(cell)
    is_plain = re.fullmatch(r"0|[1-9]\d{0,14}", text) or (
        re.fullmatch(r"(?:0|[1-9]\d*)\.\d*[1-9]", text)
        and (not isinstance(cell, str) or grid.delimiter == ",")
    )
    return number_in(text, lambda _: ".") if is_plain else text


def _as_text(cell: Cell) -> str:
    """A date or time is written in full, whatever its format shows of it."""
    return typed_text(cell) if isinstance(cell, date | time | timedelta) else text_of(cell)


def _write_table(folder: Path, title: str, grid: Grid) -> None:
    """A text file keeps its separator and its cells just as they are."""
    text = io.StringIO()
    rows = grid.rows if grid.delimiter else [[*map(_for_csv, row)] for row in grid.rows]
    csv.writer(text, delimiter=grid.delimiter or ",").writerows(rows)
    write_atomically(folder / f"{title}.csv", "\ufeff" + text.getvalue())


def _for_csv(cell: Cell) -> str:
    text = _as_text(cell)
    if not isinstance(cell, str):
        return text + "0" * bool(_TWO_WAYS.fullmatch(text))
    is_active = text.startswith(("=", "+", "-", "@", "'")) and not is_nothing(text)
    return f"'{text}" if is_active and not re.fullmatch(r"-[\d.,]+", text) else text


def _try_out(plant: Source, own: Container, reading: Reading, options: ReadOptions) -> None:
    """Nothing is saved that would not give the same problem again."""
    problem = reading.problem
    start = problem.clock.to_datetime(problem.start) if problem.clock.origin else problem.start
    try:
        edits = tuple(edit for edit in options.edits if edit.file is None)
        bare = ReadOptions(plant=plant, start=start, corrections=options.corrections, edits=edits)
        again = read_all(own, bare)[0].problem
    except InputError as error:
        raise InputError(f"The plant was not saved, as it could not be read back: {error}") from None
    if replace(again, objective=problem.objective) != problem:
        raise InputError("The plant was not saved, as its tables would not be read in the same way again.")
