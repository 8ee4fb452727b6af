"""Keeping and leaving out rows by what stands in a column."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from ovenplan.files.contents.grid import Cell, text_of, typed_text
from ovenplan.files.errors import Findings, Place, flag, quoted
from ovenplan.files.tables.headers import Header
from ovenplan.files.tables.option_text import filter_text
from ovenplan.files.tables.schema import key_of
from ovenplan.model.words import counted

_WHOLE_NUMBER = re.compile(r"0*(\d+)(?:[.,]0{1,2})?")
# SAP lists all of an order's statuses in one cell: "REL CNF TECO".
_SAP_STATUS = re.compile(r"\b(?:CRTD|REL|PREL|PCNF|CNF|PDLV|DLV|TECO|CLSD|DLFL|SETC|EROF|FREI|TABG|ABGS)\b")
_MOST_LISTED = 12


def folded(cell: Cell) -> str:
    """A cell without its letter case and stray spaces."""
    text = text_of(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(text.casefold().split())


def unpadded(text: str) -> str:
    """The same for 000123, 123 and 123.0, as which systems and spreadsheets write one number."""
    return number[1] if (number := _WHOLE_NUMBER.fullmatch(text)) else text


def status_codes(cell: Cell) -> list[str]:
    """The codes in a cell that lists SAP's statuses; none for any other cell."""
    is_codes = isinstance(cell, str) and cell.isupper() and _SAP_STATUS.search(cell)
    return re.findall(r"\w+", str(cell)) if is_codes else []


class RowFilter:
    """One --where or --skip, on its column."""

    def __init__(self, header: Header, values: Sequence[str], *, keeps: bool) -> None:
        self.header, self.keeps, self._values = header, keeps, values
        self._wanted = [unpadded(folded(value)) for value in values]
        self._matches: dict[Cell, list[str]] = {}
        self._flag = flag("where" if keeps else "skip", filter_text(header.text, values))

    def passes(self, row: Sequence[Cell]) -> bool:
        return bool(self._named_by(self.header.cell_in(row))) == self.keeps

    def report(self, rows: Sequence[Sequence[Cell]], place: Place, findings: Findings) -> None:
        """Count the rows that it leaves out, and point out values that none has."""
        seen = Counter(map(self.header.cell_in, rows))
        left_out = sum(count for cell, count in seen.items() if bool(self._named_by(cell)) != self.keeps)
        matched = {value for cell in seen for value in self._named_by(cell)}
        absent = [value for value, key in zip(self._values, self._wanted, strict=True) if key not in matched]
        there = [*dict.fromkeys(text_of(cell).strip() for cell, _ in seen.most_common())]
        listed = f"The column holds {values_listed(there)}."
        if rows and left_out == len(rows):
            findings.bad(place, f"{self._flag} leaves no row. {listed}")
            return
        note = f"{self._flag} leaves out {left_out:,} of {counted(len(rows), 'row')}."
        is_telling = rows and absent and (self.keeps or not left_out)
        findings.note(f"{note} No row has {values_listed(absent)}. {listed}" if is_telling else note)
        spelled = {key_of(text): text for text in there[:1000] if not self._named_by(text)}
        for value in absent:
            key = key_of(value)
            # HT-2 is no slip for HT-1, nor "unplanned" for "planned".
            close = get_close_matches(key, spelled, 1, 0.88) if key.isalpha() else {key} & spelled.keys()
            for near in close if key else ():
                findings.warn(
                    f"{self.header.text} {value}",
                    f"No row has {quoted(value)} under {quoted(self.header.text)}, but some have "
                    f"{quoted(spelled[near])}. Check the spelling in {self._flag}.",
                )

    def _named_by(self, cell: Cell) -> list[str]:
        if (found := self._matches.get(cell)) is None:
            text, wanted = folded(cell), self._wanted
            # A number or a date is also found as one would type it, whatever its format.
            typed = (
                [] if isinstance(cell, str) else [typed_text(cell), typed_text(cell).removesuffix(" 00:00")]
            )
            found = [
                key for key in (unpadded(text), *typed, *map(folded, status_codes(cell))) if key in wanted
            ]
            if "," in text:  # "Acme, Inc." came in as two values.
                parts = [unpadded(part.strip()) for part in text.split(",")]
                found += (
                    parts if any(wanted[at : at + len(parts)] == parts for at in range(len(wanted))) else []
                )
            self._matches[cell] = found
        return found


def values_listed(values: Iterable[str]) -> str:
    """The values of a column, for a message."""
    every = [*values]
    shown = ", ".join(quoted(value) if value else "empty cells" for value in every[:_MOST_LISTED])
    return shown + (f" and {len(every) - _MOST_LISTED:,} more" if every[_MOST_LISTED:] else "")
