"""Finding the header row, and what a header means when seen alone."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, lru_cache
from itertools import islice

from ovenplan.files.cells.durations import UNIT_SPELLED
from ovenplan.files.contents.grid import Cell
from ovenplan.files.errors import quoted
from ovenplan.files.tables.schema import TABLES, key_of
from ovenplan.files.tables.vocabulary import meaning_by_words

_SIZE_SPELLINGS = {"kg": "kg kgs", "g": "g", "t": "t to ton tons tonne tonnes", "lb": "lb lbs"}
_SIZE_SPELLINGS |= {"l": "l litres liters", "m2": "m2", "m3": "m3"}
SIZE_UNITS = {word: unit for unit, words in _SIZE_SPELLINGS.items() for word in words.split()}

_ROWS_SEARCHED = 100
LONGEST_HEADER = 80
_BRACKETS = re.compile(r"([^(\[]*)[(\[]([^)\]]*)[)\]]\W*")
_LAST_WORD = re.compile(r"(.+?)(?:[ _]in)?(?:[ _,/-]+|(?<=[a-z])(?=H(?:ou)?rs|Min))([^\W_]+)\.?")
UNITS = (*UNIT_SPELLED, *SIZE_UNITS, "pcs")
_MOST_LISTED = 30


class Rank(IntEnum):
    """Why a header has its meaning, the best reason first."""

    GIVEN = 0
    USUAL = 1
    WEAK = 2
    WORDS = 3
    LIKELY = 4


@dataclass(frozen=True, slots=True)
class Header:
    """A header cell: its meaning, how sure that is, and what it adds in brackets, such as a unit."""

    index: int
    text: str
    meaning: str | None = None
    rank: Rank = Rank.WEAK
    remark: str = ""

    @property
    def name(self) -> str:
        return self.text or f"Column {self.index + 1}"

    @property
    def time_unit(self) -> str | None:
        return UNIT_SPELLED.get(self.remark)

    def cell_in(self, row: Sequence[Cell]) -> Cell:
        """Its column's cell, in a row that may be short."""
        return row[self.index] if self.index < len(row) else ""


@cache
def aliases_of(role: str) -> dict[str, tuple[str, Rank]]:
    fields = [(meaning, field) for meaning, field in TABLES[role].items() if field.by_header]
    weak = {key_of(name): (meaning, Rank.WEAK) for meaning, field in fields for name in field.weak.split(",")}
    usual = {
        key_of(name): (meaning, Rank.USUAL)
        for meaning, field in fields
        for name in (meaning, *field.usual.split(","))
    }
    # Only its cells tell whether a "Unit" is that of a time.
    return {key: found for key, found in (usual | weak).items() if key and (key != "unit" or role == "plan")}


def meaning_named(name: str, role: str) -> str:
    """The meaning that an option names by one of its usual headers, as "oven" does "ovens"."""
    meaning, rank = aliases_of(role).get(key_of(name), (name, Rank.USUAL))
    return meaning if rank == Rank.USUAL else name


def _split(text: str) -> tuple[str, str]:
    """The name and the remark of "Processing time (h)" or "duration_min"."""
    text = unicodedata.normalize("NFKC", text)
    if match := _BRACKETS.fullmatch(text):
        return key_of(match[1]), key_of(match[2].lower().removeprefix("in "))
    if (match := _LAST_WORD.fullmatch(text)) and key_of(match[2]) in UNITS:
        return key_of(match[1]), key_of(match[2])
    key = key_of(text)
    return key, key if len(key) > 1 and key in UNIT_SPELLED else ""


def stem_of(text: str) -> str:
    """A header's key, without any unit or remark."""
    return _split(text[:LONGEST_HEADER])[0]


@lru_cache(maxsize=4096)
def recognise(text: str, role: str) -> Header:
    """What a header usually means in this kind of table."""
    if len(text) > LONGEST_HEADER:
        return Header(0, text)
    aliases, (name, remark) = aliases_of(role), _split(text)
    if name != key_of(text) and key_of(text) in aliases:
        name, remark = key_of(text), ""
    meaning, rank = aliases.get(name, (None, Rank.WEAK))
    if meaning is None and role == "jobs" and (found := meaning_by_words(text)):
        meaning, rank = found[0], Rank.WORDS if found[1] else Rank.LIKELY
    return Header(0, text, meaning, rank, remark)


def find_header(rows: Sequence[Sequence[Cell]], role: str, given: Iterable[str]) -> tuple[int, int]:
    """The index of the likeliest header row, and the number of meanings in it, `given` headers included."""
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


def headers_named(headers: Sequence[Header], name: str) -> list[Header]:
    """The headers that an option means: by their text, by "#3" for the third, or spelled alike."""
    found = [header for header in headers if name in (header.text, f"#{header.index + 1}")]
    found = found or [header for header in headers if header.text and key_of(header.text) == key_of(name)]
    if not found and "(" not in name:  # "Order quantity" for "Order quantity (GMEIN)", if there is only one.
        spelled = key_of(name).replace("centre", "center")
        found = [h for h in headers if h.text and stem_of(h.text).replace("centre", "center") == spelled]
        return found if len(found) == 1 else []
    return found


def headers_listed(headers: Iterable[Header]) -> str:
    """The headers for a message."""
    texts = [*dict.fromkeys(quoted(header.text) for header in headers if header.text)]
    more = f" and {len(texts) - _MOST_LISTED} more" if texts[_MOST_LISTED:] else ""
    return ", ".join(texts[:_MOST_LISTED]) + more


def job_list_header(rows: Sequence[Sequence[Cell]]) -> tuple[int, list[bool]]:
    """The index of the header if the rows are a job list, and which of its cells have a meaning."""
    index = find_header(rows, "jobs", {})[0]
    return index, [
        isinstance(cell, str) and bool(recognise(cell.strip(), "jobs").meaning) for cell in rows[index]
    ]
