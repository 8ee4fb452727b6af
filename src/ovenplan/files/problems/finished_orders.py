"""The warning that finished or cancelled orders are being planned, by whatever column says so."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import TypeAlias

from ovenplan.files.contents.grid import Cell, text_of
from ovenplan.files.errors import flag, quoted
from ovenplan.files.tables.filters import folded, status_codes, unpadded, values_listed
from ovenplan.files.tables.fit import fit, is_nothing
from ovenplan.files.tables.option_text import filter_text
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_status, words_of
from ovenplan.model.words import counted

_CANCELLED = r"cancel(?:l?ed)?|storniert|annulée?|cancelad[ao]|anulad[ao]|annullat[ao]|geannuleerd|anulowane"
_ENDED = (
    rf"{_CANCELLED}|done|finished|completed?|closed?|ended|stopped|shipped|dispatched|despatched|delivered"
    r"|invoiced|scrapped|void(?:ed)?|deleted|aborted|rejected|archived|comp|cmpl?|cmplt|canc|cncl|cxl"
    r"|erledigt|fertig(?:gemeldet)?|(?:ab)?geschlossen|beendet|abgebrochen|geliefert"
    r"|terminée?|clôturée?|fermée?|soldée?|fait|livrée?|(?:termin|cerr|finaliz|complet|entreg|fech)ad[ao]"
    r"|hecho|concluíd[ao]|chius[ao]|(?:complet|termin)at[ao]|evaso|gereed|voltooid|afgesloten|zakończone"
)
_OVER = re.compile(
    rf"(?:\w{{1,3}} ?[-:.)] ?|\d+ )?(?:fully |technically |technisch |reported ?(?:as ?)?|to |order |job )?"
    rf"(?:{_ENDED})(?: (?:[-(/&]|by |on |and |\d).*|[.!])?"
)
_PENDING = ("open", "new", "released", "planned", "in progress", "in process", "wip", "offen", "en cours")
# "Complete by" and "Cancel date" lie ahead.
_TARGET = re.compile(r"(?<![a-z])(?:by|to|(?:complete|close|cancel).?date)(?![a-z])", re.IGNORECASE)
_SHARE = frozenset(("percent", "pct", "progress"))
_SAP_OVER = ("TECO", "CLSD", "DLFL", "DLV", "CNF", "TABG", "ABGS", "LÖVM", "GLFT", "RÜCK")
_JOBBOSS_STATES = frozenset("osct")  # Open, started, complete, transferred.
_YES = frozenset(("x", "yes", "y", "true", "1", "ja", "wahr", "oui", "✓", "✔"))
_NO = frozenset(("no", "n", "false", "0", "nein", "falsch", "non"))
_BESIDE_A_FLAG = frozenset(("is", "job", "order", "operation", "flag", "indicator"))
_WHAT_IS_LEFT = frozenset(("remaining", "rem", "open", "outstanding", "balance"))
_DATED = ""

_Signs: TypeAlias = dict[Cell, str]
"""The cells that say an order is over, each with the value that --skip takes, or else `_DATED`."""


def warn_of_finished_orders(header: str, cells: list[Cell], jobs: Sheet) -> None:
    if warning := finished_orders_warning(header, cells, jobs.row_numbers, jobs.options.where):
        jobs.findings.warn(header, warning)


def finished_orders_warning(
    header: str, cells: Sequence[Cell], numbers: Sequence[int], where: Collection[str]
) -> str | None:
    """For a column's cells in the rows with these numbers. The user chose the rows by the headers `where`."""
    find_signs = _finder_for(header)
    if not find_signs or key_of(header) in map(key_of, where):
        return None
    distinct = dict.fromkeys(cells)
    if not (signs := find_signs([cell for cell in distinct if not is_nothing(cell)])):
        return None
    rows = [row for row, cell in zip(numbers, cells, strict=True) if cell in signs]
    values = [*dict.fromkeys(signs.values())]
    if values == [_DATED]:
        pending = sorted({"", *(text_of(cell) for cell in distinct if cell not in signs)})
        says, remedy = "has a date", flag("where", filter_text(header, pending))
    else:
        says, remedy = f"says {values_listed(values)}", flag("skip", filter_text(header, values))
    return (
        f"Finished or cancelled orders are being planned: {quoted(header)} {says} in "
        f"{counted(len(rows), 'row')}, from row {rows[0]} on. To leave them out, add {remedy}."
    )


def _finder_for(header: str) -> Callable[[list[Cell]], _Signs] | None:
    """What finds the signs among the filled cells under such a header."""
    words = words_of(header) - _BESIDE_A_FLAG
    ended = {word for word in words if word == "deletion" or re.fullmatch(_ENDED, word)}
    if is_status(header):
        return _final_states
    if not words or _TARGET.search(header):
        return None
    if ("%" in header or words & _SHARE) and words - ended <= {*_SHARE, "finish"}:
        return lambda cells: _among(("100", "100%", "100 %"), cells) or _final_states(cells)
    if words - {"date"} == {"actual", "finish"}:
        return _dates
    if ended and words - ended <= {"date", "actual"}:
        return _ticks_or_dates
    if words in ({"open"}, {"active"}):
        return lambda cells: _among(_NO, cells) if _are_flags(cells) else {}
    if "quantity" in words and len(words) == 2 and words & _WHAT_IS_LEFT:
        return partial(_among, ("0",))
    if words <= {"note", "notes", "remark", "remarks", "comment", "comments"}:
        return lambda cells: {c: text_of(c) for c in cells if re.fullmatch(_CANCELLED, folded(c))}
    if words <= {"stage", "phase", "situation", "stand"}:  # A status only if "Done" stands beside "Open".
        return lambda cells: _final_states(cells) if _among(_PENDING, cells) else {}
    return None


def _among(texts: Collection[str], cells: list[Cell]) -> _Signs:
    return {cell: text_of(cell) for cell in cells if unpadded(folded(cell)) in texts}


def _are_flags(cells: list[Cell]) -> bool:
    return (_YES | _NO).issuperset(map(folded, cells))


def _dates(cells: list[Cell]) -> _Signs:
    """Some systems write zeros for no date."""
    return {cell: _DATED for cell in cells if text_of(cell).strip("0.-/: ")}


def _ticks_or_dates(cells: list[Cell]) -> _Signs:
    if fit([*(dates := _dates(cells))][:20], "date") == 1:
        return dates
    counts_pieces = _among(("1",), cells) and not _are_flags(cells)
    return {} if counts_pieces else _among(_YES, cells) or _final_states(cells)


def _final_states(cells: list[Cell]) -> _Signs:
    if "O" in cells and _JOBBOSS_STATES.issuperset(map(folded, cells)):
        return _among(("c",), cells)
    final: _Signs = {}
    for cell in cells:
        codes = status_codes(cell)
        if code := next((code for code in _SAP_OVER if code in codes), None):
            final[cell] = code
        elif _OVER.fullmatch(folded(cell).replace("_", " ")):
            final[cell] = text_of(cell)
    return final
