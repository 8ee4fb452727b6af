"""The reader's doubts, faults and warnings as questions to the planner, each with its answers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from ovenplan import files
from ovenplan.files.contents.grid import text_of
from ovenplan.files.errors import quoted
from ovenplan.files.problems.finished_orders import finished_orders_warning
from ovenplan.files.tables.filters import values_listed
from ovenplan.files.tables.schema import key_of
from ovenplan.model.words import counted
from ovenplan.web import wording
from ovenplan.web.reading.grid_rows import table_holding
from ovenplan.web.reading.inputs import Inputs, sheets_of
from ovenplan.web.schema.reading import Added, Choice, Control, Guidance, LeftOut, OpenPoint
from ovenplan.web.wording import on_page

_UNREADABLE = "This keeps the list from being read"
_NO_DURATIONS = 'There is no "duration" column'
# The question that a message raises, by the words that the reader uses for it. The first that fits counts.
_QUESTIONS: dict[str, tuple[str, tuple[Control, ...]]] = {
    r'--where "[^"]*=\.\.\."': ("Which of these work centres are your ovens?", ("rows",)),
    _NO_DURATIONS: (
        "How long does each order stay in the oven?",
        ("part-master", "recipes", "column", "duration"),
    ),
    "^Priority 1 could be": ("Which way do the priorities run?", ()),
    "could each be the": ("Which column is meant?", ()),
    "^The job list could be any of": ("Which sheet holds the orders?", ()),
    " here, but .* in row ": ("Which of these rows is right?", ()),
    "no header to join on|does not name one column": ("Which columns of the two tables match?", ("join",)),
    "is a duplicate": ("Why do several rows have the same name?", ()),
    "^Finished or cancelled": ("Should finished and cancelled orders be left out?", ()),
    "hidden or filtered out": ("Should the hidden rows be left out?", ()),
    "^No column was read as the due": ("Is this the due date?", ()),
    "looks like a mass|capacities are masses": ("Does this weight limit a load?", ("plant",)),
    "holds units of time": ("Is this the unit of the time in the oven?", ()),
    "looks like a (?:longest wait|time between)": ("Must the plan keep to this time?", ()),
    "^The jobs were taken from": ("Which sheet holds the orders?", ()),
    "^The table .* not read": ("Does this table hold rules for the plan?", ("plant",)),
    "looks like a rule": ("Must the plan keep this rule?", ("meaning", "plant")),
    "(?:looks like the|of the look-up) .*was not used": ("Should this column be used?", ()),
    "assembly or a branch|look like branches|between an order's steps": ("Can it be planned that way?", ()),
    "Planned without the look-up": ("Can these orders do without the part master?", ("part-master",)),
    "takes its duration from": ("Should the recipe's time be used?", ()),
    "Check the spelling": ("Is this the same value, spelled another way?", ()),
    "has no summer time": ("Do the clocks change at your plant?", ("timezone",)),
}
_BY_ROWS = re.compile(r'--where "([^"]*)=\.\.\."')
_DUE = re.compile(r'^No column was read as the due.*--column "(.*)=due"')
_ACCEPT = re.compile(r' [^."]*\badd --accept "[^\n]*$')
_HEADERS = re.compile(rf"^.*{_NO_DURATIONS}\. The headers are .*?\.(?= A column of routes|$)", re.DOTALL)
_OF_ITS_TEXT = re.compile(r'"[^#].*" is not an? ')
_UNTIMED = re.compile(r'^"(.*)" is not among the recipes, and|no duration, and recipe "(.*)" gives none')
_MOST_LINES, _MOST_PARTS, _FEWEST_MISREAD = 10, 100, 3


def of_error(error: files.ReadError, questions: Sequence[OpenPoint], inputs: Inputs) -> list[OpenPoint]:
    """Those that choose the rows come first, as most other faults go with the rows that are left out."""
    points, plain, advised = [*questions], [], dict[str, files.BadCell]()
    for cell in error.cells:
        if advice := wording.fact_and_advice(cell.message)[1]:
            advised.setdefault(advice, cell)
        elif not table_holding(cell, error.tables):
            plain.append(on_page(str(cell)))
    points += [
        _asked(str(cell), inputs.hints, "What should be done about this?")
        for cell in [*advised.values()][:_MOST_LINES]
    ]
    if not any("rows" in point.controls for point in points):
        points += [point for jobs in error.tables[:1] for point in _finished_orders(jobs, error, inputs)]
    points += [point for master in error.tables for point in _missing_parts(master, error, inputs)]
    points += [point for table in error.tables for point in _misread_columns(table, error, inputs.hints)]
    points += _untimed_recipes(error)
    if plain:
        more = [f"… and {len(plain) - _MOST_LINES:,} more."] * (len(plain) > _MOST_LINES)
        text = "\n".join(plain[:_MOST_LINES] + more)
        points.append(OpenPoint(question=_UNREADABLE, text=text, controls=["list"]))
    return sorted(points, key=lambda point: "rows" not in point.controls)


def of_question(question: files.Question, choices: list[Choice]) -> OpenPoint:
    asked = _question_for(question.text)
    title, controls = asked or (on_page(question.text), ())
    text = f"{question.place}: {question.text}" if asked else str(question.place)
    hint = None if choices else question.option
    return OpenPoint(question=title, text=on_page(text), choices=choices, controls=[*controls], hint=hint)


def of_refusal(message: str, inputs: Inputs) -> OpenPoint:
    """For files of which no table could be read."""
    for master in inputs.part_masters:
        if message.startswith(f"{master.name}: the look-up could be any of"):
            chosen = inputs.hints.master_sheets
            choices = [
                Choice(
                    label=title, hints=inputs.with_hints(master_sheets=chosen | {master.name: title}).hints
                )
                for title in sheets_of(master)
            ]
            return OpenPoint(question="Which sheet is the part master?", text=master.name, choices=choices)
    return OpenPoint(question=_UNREADABLE, text=on_page(message), controls=["list"])


def of_reading(warnings: Mapping[str, str], notes: Sequence[str], hints: Guidance) -> list[OpenPoint]:
    """A list without due dates is planned for something else, so that doubt is asked too."""
    points = []
    for topic, text in warnings.items():
        point = _asked(_ACCEPT.sub("", text), hints, "Is this as it should be?")
        if topic == "set duration" and (rest := _without_duration(hints)) != hints:
            point.choices.append(Choice(label="Use the recipes' times", hints=rest))
        point.choices.append(Choice(label="It does not matter", hints=hints.adding("accept", [topic])))
        points.append(point.model_copy(update={"column": point.column or topic, "blocks": False}))
    for due in filter(None, map(_DUE.search, notes)):
        point = _asked(due.string, hints, "")
        point.choices.append(Choice(label="It is not", hints=hints.adding("columns", [f"{due[1]}=ignore"])))
        points.append(point.model_copy(update={"blocks": False}))
    return points


def _without_duration(hints: Guidance) -> Guidance:
    return hints.model_copy(update={"set": [e for e in hints.set if not e.startswith("duration=")]})


def _question_for(message: str) -> tuple[str, tuple[Control, ...]] | None:
    return next((asked for words, asked in _QUESTIONS.items() if re.search(words, message)), None)


def _asked(message: str, hints: Guidance, otherwise: str) -> OpenPoint:
    """The message's advice is left out where the answers give it."""
    title, controls = _question_for(message) or (otherwise, ())
    choices, column = wording.remedies([message], hints), _BY_ROWS.search(message)
    is_answerable = choices or column or _NO_DURATIONS in message
    text = wording.fact_and_advice(message)[0] if is_answerable else message
    if column and "is a duplicate" in text:
        text = f"Some orders have several rows, and {quoted(column[1])} names more than one place."
    elif _NO_DURATIONS in text:  # The grid shows the headers.
        text = _HEADERS.sub("No column was read as the time in the oven.", text)
    return OpenPoint(
        question=title,
        text=on_page(text),
        choices=choices,
        controls=[*controls],
        column=column and column[1],
    )


def _finished_orders(jobs: files.Table, error: files.ReadError, inputs: Inputs) -> Iterator[OpenPoint]:
    """The reader warns of them only once all can be read, but their faults are not worth mending."""
    faulty = sorted({cell.place.row or 0 for cell in error.cells if table_holding(cell, [jobs])})
    where, settled = inputs.options().where, {*map(key_of, inputs.hints.accept)}

    def warning(column: files.Column, rows: Sequence[int]) -> str | None:
        cells = [next(iter(jobs.rows[row - 1][column.number - 1 : column.number]), "") for row in rows]
        return finished_orders_warning(column.header, cells, rows, where)

    for column in jobs.columns if jobs.role == "jobs" else ():
        is_open = not column.meaning and key_of(column.header) not in settled
        if is_open and warning(column, faulty) and (text := warning(column, jobs.kept)):
            yield from of_reading({column.header: text}, (), inputs.hints)


def _misread_columns(table: files.Table, error: files.ReadError, hints: Guidance) -> Iterator[OpenPoint]:
    """A column that fails in every row more likely means something else than needs retyping."""
    if table.role not in ("jobs", "lookup") or len(table.kept) < _FEWEST_MISREAD:
        return
    own = (cell for cell in error.cells if table_holding(cell, [table]) and _OF_ITS_TEXT.match(cell.message))
    faults = {(cell.place.row, cell.place.column): cell.message for cell in own}
    for column in table.columns:
        meaning = wording.MEANING_NAMES.get(column.meaning or "")
        if meaning and column.header and all((row, column.number) in faults for row in table.kept):
            fact = wording.fact_and_advice(faults[table.kept[0], column.number])[0]
            yield OpenPoint(
                question=f"Does the column {quoted(column.header)} mean “{meaning}”?",
                text=f"It cannot be read so in any row. {on_page(fact)}",
                controls=["meaning"],
                column=column.header,
            )


def _untimed_recipes(error: files.ReadError) -> Iterator[OpenPoint]:
    found = filter(None, (_UNTIMED.search(cell.message) for cell in error.cells))
    if recipes := dict.fromkeys(match[1] or match[2] for match in found):
        text = f"Your plant has no time for {values_listed(recipes)}."
        yield OpenPoint(question="How long do these recipes take?", text=text, controls=["recipes"])


def _missing_parts(master: files.Table, error: files.ReadError, inputs: Inputs) -> Iterator[OpenPoint]:
    """For the list's rows that a part master has no row for."""
    jobs, hints, name = error.tables[0], inputs.hints, files.Place(master.file, master.sheet)
    own = (cell for cell in error.cells if table_holding(cell, error.tables) is jobs)
    rows = [cell.place.row or 0 for cell in own if f" is not in {name}." in cell.message]
    if not rows or not master.links:
        return
    keys = [*dict.fromkeys(_key(jobs, row, master) for row in rows)]
    left_out = [*hints.left_out, *(LeftOut(sheet=jobs.sheet, row=row) for row in rows)]
    choices = [Choice(label="Leave these orders out", hints=inputs.with_hints(left_out=left_out).hints)]
    if len(keys) <= _MOST_PARTS:
        added = [*hints.added, *(_new_part(key, master, inputs) for key in keys)]
        choices.append(
            Choice(label="Add them to the part master", hints=inputs.with_hints(added=added).hints)
        )
    lacking = values_listed(" / ".join(key) for key in keys)
    on = ", ".join(_header(jobs, ours) for ours, _ in master.links)
    yield OpenPoint(
        question="What about the orders whose part is not in the part master?",
        text=f"{name} lacks {lacking}, for {counted(len(rows), 'row')} of the list. It is joined on {on}.",
        choices=choices,
        controls=["join"],
    )


def _key(jobs: files.Table, row: int, master: files.Table) -> tuple[str, ...]:
    cells = jobs.rows[row - 1]
    return tuple(text_of(cells[ours - 1]) if ours <= len(cells) else "" for ours, _ in master.links)


def _new_part(key: Sequence[str], master: files.Table, inputs: Inputs) -> Added:
    texts = {theirs: text for (_, theirs), text in zip(master.links, key, strict=True)}
    cells = [texts.get(column, "") for column in range(1, max(texts) + 1)]
    return Added.model_construct(file=inputs.file_of(master), sheet=master.sheet, cells=cells)


def _header(table: files.Table, number: int) -> str:
    return next((quoted(column.header) for column in table.columns if column.number == number), "")
