"""Finding the header row, and what each of its cells means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import islice, pairwise

from ovenplan.files.cells.durations import UNIT_SPELLED
from ovenplan.files.errors import Choice, Findings, Place, quoted
from ovenplan.files.grids.grid import Cell, Grid, text_of
from ovenplan.files.tables.schema import TABLES, key_of
from ovenplan.model import InputError

_SIZE_SPELLINGS = {"kg": "kg kgs", "g": "g", "t": "t to ton tons tonne tonnes", "lb": "lb lbs"}
_SIZE_SPELLINGS |= {"l": "l litres liters", "m2": "m2", "m3": "m3"}
SIZE_UNITS = {word: unit for unit, words in _SIZE_SPELLINGS.items() for word in words.split()}

_ROWS_SEARCHED = 100
_LONGEST_HEADER = 80
_BRACKETS = re.compile(r"([^(\[]*)[(\[]([^)\]]*)[)\]]\W*")
_LAST_WORD = re.compile(r"(.+?)(?:[ _]in)?[ _,/-]+(\w+)\.?")
_UNITS = (*UNIT_SPELLED, *SIZE_UNITS, "pcs")
_NAMING = ("job", "oven", "recipe", "from")
_MASSES = ("kg", "kgs", "lb", "lbs", "tons", "tonnes")
_PHYSICAL = re.compile(r"weight|gewicht|^(?:mass|masse|poids|volume|kg)$")
_ABSTRACT = ("", "importance", "priority", "w", "wj")
_TELLING = re.compile(r"\b(due|deadline|release)\b")
_ROOM = "The room that one piece takes, in the unit of the capacity"
_ROOM_FOR_ALL = "The room that the whole order takes, which then goes in as one piece"
_SIZE_OR_IMPORTANCE = (
    "This could be the room that a piece takes in the oven, or the job's importance.",
    {"size": _ROOM, "weight": "How important the job is"},
)
_GIVEN, _USUAL, _WEAK = range(3)


@dataclass(frozen=True, slots=True)
class Header:
    """A header cell: its meaning, how sure that is, and what it adds in brackets, such as a unit."""

    index: int
    text: str
    meaning: str | None = None
    rank: int = _WEAK
    remark: str = ""

    @property
    def time_unit(self) -> str | None:
        return UNIT_SPELLED.get(self.remark)


@cache
def _aliases(role: str) -> dict[str, tuple[str, int]]:
    fields = TABLES[role].items()
    weak = {key_of(name): (meaning, _WEAK) for meaning, field in fields for name in field.weak.split(",")}
    usual = {
        key_of(name): (meaning, _USUAL)
        for meaning, field in fields
        for name in (meaning, *field.usual.split(","))
    }
    return {key: found for key, found in (usual | weak).items() if key}


def _split(text: str) -> tuple[str, str]:
    """The name and the remark of "Processing time (h)" or "duration_min"."""
    text = unicodedata.normalize("NFKC", text)
    if match := _BRACKETS.fullmatch(text):
        return key_of(match[1]), key_of(match[2].lower().removeprefix("in "))
    if (match := _LAST_WORD.fullmatch(text)) and key_of(match[2]) in _UNITS:
        return key_of(match[1]), key_of(match[2])
    key = key_of(text)
    return key, key if len(key) > 1 and key in UNIT_SPELLED else ""


@lru_cache(maxsize=4096)
def recognise(text: str, role: str) -> Header:
    """What a header usually means in this kind of table."""
    if len(text) > _LONGEST_HEADER:
        return Header(0, text)
    aliases, (name, remark) = _aliases(role), _split(text)
    if name != key_of(text) and key_of(text) in aliases:
        name, remark = key_of(text), ""
    meaning, rank = aliases.get(name, (None, _WEAK))
    return Header(0, text, meaning, rank, remark)


def find_header(rows: Sequence[Sequence[Cell]], role: str, given: Mapping[str, str]) -> tuple[int, int]:
    """The index of the likeliest header row, and the number of meanings in it."""
    named = {key_of(str(header)) for header in given}
    best, best_score = 0, (-1, False)
    filled = (pair for pair in enumerate(rows) if any(cell != "" for cell in pair[1]))
    for index, row in islice(filled, _ROWS_SEARCHED):
        texts = [cell.strip() for cell in row if isinstance(cell, str) and cell.strip()]
        meanings = {
            text if named and key_of(text) in named else recognise(text, role).meaning for text in texts
        }
        score = (len(meanings - {None}), len(texts) > 1)
        if score > best_score:
            best, best_score = index, score
    return best, max(best_score[0], 0)


class HeaderRow:
    """Gives each meaning to one column at most, and asks wherever that would be a guess."""

    def __init__(
        self, grid: Grid, index: int, role: str, given: Mapping[str, str], findings: Findings
    ) -> None:
        self._place, self._role, self._findings = Place(grid.file, grid.sheet, index + 1), role, findings
        texts = [" ".join(text_of(cell).split()) for cell in grid.rows[index]]
        self.headers = [replace(recognise(text, role), index=at) for at, text in enumerate(texts)]
        self.in_doubt: set[str] = set()
        self.last_index = index + self._take_units(grid.rows[index + 1] if index + 1 < len(grid.rows) else [])
        for name, meaning in given.items():
            self._assign(str(name), str(meaning))
        if role == "jobs":
            self._pair_due_time()
            self._doubt_weights()
        for meaning in TABLES[role]:
            self._keep_one(meaning)
        if role not in ("plan", "batches"):
            self._doubt_spelling()

    def need(self, meaning: str) -> None:
        """Ask for a column that is missing."""
        if meaning in self.in_doubt or self._claiming(meaning):
            return
        self.in_doubt.add(meaning)
        seen = ", ".join(quoted(header.text) for header in self.headers[:20] if header.text)
        words = f'There is no "{meaning}" column. The headers are {seen}.'
        free = [header for header in self.headers if header.text and not header.meaning]
        if free and self._role not in ("plan", "batches"):
            choices = [self._choice(f"{quoted(h.text)} is the {meaning}", h, meaning) for h in free[:6]]
            self._findings.ask(self._place, words, "columns", choices)
        else:
            self._findings.bad(self._place, words)

    def doubt_weight(self) -> None:
        """Ask about a weight column, for a plant whose capacities are masses."""
        for header in self._claiming("weight"):
            if header.rank != _GIVEN and key_of(header.text) == "weight" and not self._claiming("size"):
                self._ask(header, *_SIZE_OR_IMPORTANCE)

    def _take_units(self, row: Sequence[Cell]) -> bool:
        """Whether the row under the header holds only units, which are then the headers' remarks."""
        words = [key_of(text_of(cell)[:_LONGEST_HEADER]) for cell in row]
        pairs = [(header, word) for header, word in zip(self.headers, words, strict=False) if word]
        measured = [
            word
            for header, word in pairs
            if header.meaning and TABLES[self._role][header.meaning].kind != "text"
        ]
        if any(header.meaning in _NAMING and word not in ("unit", "units") for header, word in pairs):
            return False
        if not any(word in _UNITS for word in measured) or any(word[0].isdigit() for _, word in pairs):
            return False
        for header, word in pairs:
            self.headers[header.index] = replace(header, remark=header.remark or word)
        self._findings.note(f"{self._place}: the row under it was read as units.")
        return True

    def _claiming(self, *meanings: str) -> list[Header]:
        return [header for header in self.headers if header.meaning in meanings]

    def _set(self, header: Header, meaning: str | None, rank: int = _WEAK) -> None:
        self.headers[header.index] = replace(header, meaning=meaning, rank=rank)

    def _assign(self, name: str, meaning: str) -> None:
        known = {key_of(choice): choice for choice in (*TABLES[self._role], "ignore")}
        if key_of(meaning) not in known:
            raise InputError(
                f"A column cannot mean {quoted(meaning)}. Write HEADER=MEANING, where the meanings are "
                f"{', '.join(known.values())}."
            )
        found = [header for header in self.headers if name in (header.text, f"#{header.index + 1}")]
        found = found or [
            header for header in self.headers if header.text and key_of(header.text) == key_of(name)
        ]
        if not found:
            seen = ", ".join(quoted(header.text) for header in self.headers[:20] if header.text)
            self._findings.bad(self._place, f"There is no column {quoted(name)}. The headers are {seen}.")
        for header in found:
            self._set(header, None if key_of(meaning) == "ignore" else known[key_of(meaning)], _GIVEN)

    def _name(self, header: Header) -> str:
        """How an option names this column."""
        is_unique = sum(other.text == header.text for other in self.headers) == 1
        prefix = "" if self._role == "jobs" else f"{self._role}:"
        is_usable = is_unique and header.text and header.text.isprintable()
        return prefix + (header.text if is_usable else f"#{header.index + 1}")

    def _choice(self, label: str, header: Header, meaning: str, rivals: Sequence[Header] = ()) -> Choice:
        overruled = {self._name(r): "ignore" for r in rivals if r != header and r.rank == _GIVEN}
        return Choice(label, "columns", {self._name(header): meaning, **overruled})

    def _ask(self, header: Header, words: str, answers: Mapping[str, str]) -> None:
        choices = [self._choice(label, header, meaning) for meaning, label in answers.items()]
        if "size" in answers and (counts := self._claiming("quantity")):
            whole = {self._name(header): "size", **{self._name(count): "ignore" for count in counts}}
            choices.insert(1, Choice(_ROOM_FOR_ALL, "columns", whole))
            words += " If it is for the whole order, ignore the quantity."
        choices.append(self._choice("Ignore the column", header, "ignore"))
        place = replace(self._place, column=header.index + 1, header=header.text)
        self._findings.ask(place, words, "columns", choices)
        self.in_doubt.update(answers)
        self._set(header, None, _GIVEN)

    def _pair_due_time(self) -> None:
        dues = self._claiming("due")
        for header in dues if len(dues) == 2 else ():
            if key_of(header.text) == "duetime" and header.rank != _GIVEN:
                self._set(header, "due_time")
        for due, after in pairwise(self.headers):
            is_dated = due.meaning == "due" and "date" in key_of(due.text)
            if is_dated and key_of(after.text) == "time" and after.rank != _GIVEN:
                answers = {"due_time": "The time of day at which the job is due"}
                if self._claiming("duration") == [after]:
                    answers["duration"] = "The time in the oven"
                self._ask(after, "This could be the time of day for the due date.", answers)

    def _doubt_weights(self) -> None:
        for header in list(self.headers):
            if header.rank == _GIVEN:
                continue
            name = _split(header.text[:_LONGEST_HEADER])[0]
            if header.meaning == "weight" and name.startswith("w") and header.remark not in _ABSTRACT:
                self._ask(header, *_SIZE_OR_IMPORTANCE)
            elif (
                not header.meaning
                and not self._claiming("size")
                and (header.remark in _MASSES or _PHYSICAL.search(name))
            ):
                self._ask(header, "This could be the room that a piece takes in the oven.", {"size": _ROOM})

    def _keep_one(self, meaning: str) -> None:
        rivals = self._claiming(*(("weight", "priority") if meaning == "weight" else (meaning,)))
        best = min((header.rank for header in rivals), default=_WEAK)
        tied = [header for header in rivals if header.rank == best]
        for header in rivals:
            if len(tied) > 1 or header not in tied:
                self._set(header, None, _GIVEN)
        if len(tied) > 1:
            self.in_doubt.add(meaning)
            listed = " and ".join(quoted(header.text) for header in tied[:6])
            words = f"The columns {listed} could each be the {meaning}."
            choices = [
                self._choice(f"Use {quoted(h.text)} (column {h.index + 1})", h, h.meaning or meaning, tied)
                for h in tied[:6]
            ]
            self._findings.ask(self._place, words, "columns", choices)

    def _doubt_spelling(self) -> None:
        """A "Dedline" or a "Customer due date" must not pass for one of the user's own columns."""
        for header in list(self.headers):
            if header.meaning or header.rank == _GIVEN or len(header.text) > _LONGEST_HEADER:
                continue
            aliases = _aliases(self._role)
            telling = _TELLING.findall(header.text.lower().replace("_", " ")) if self._role == "jobs" else []
            for close in get_close_matches(_split(header.text)[0], aliases, 1, 0.87) or telling[:1]:
                meaning, rank = aliases[close]
                is_open = meaning not in self.in_doubt and not self._claiming(meaning)
                if is_open and rank == _USUAL and meaning not in ("job", "ovens", "oven"):
                    self._ask(header, f"This could be the {meaning}.", {meaning: f"It is the {meaning}"})
