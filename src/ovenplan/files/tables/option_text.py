"""Options as people write them: "HEADER=A,B", a list of such, or a mapping."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from ovenplan.files.contents.grid import text_of
from ovenplan.files.errors import flag
from ovenplan.model import InputError

Pairs: TypeAlias = str | Iterable[str | tuple[str, Any]] | Mapping[str, Any]

_FORMS = {
    "column": 'HEADER=MEANING, such as --column "Soak time=duration"',
    "where": 'HEADER=VALUE,VALUE, such as --where "Work centre=HT-1"',
    "skip": 'HEADER=VALUE,VALUE, such as --skip "Status=done,cancelled"',
    "set": "MEANING=VALUE, such as --set duration=48h",
    "on": 'LIST HEADER=ITS HEADER, such as --on "Part=Item number"',
}
# SAP puts an equals sign in some headers: "Unit of measure (=GMEIN)".
_FIRST_EQUALS = re.compile(r"((?:\(=|[^=])*+)=(.*)", re.DOTALL)


def pairs_in(given: Pairs | None, option: str) -> Iterator[tuple[str, Any]]:
    """Each name with its value, which is text unless it came in a mapping."""
    entries: Any = (
        given.items() if isinstance(given, Mapping) else [given] if isinstance(given, str) else given
    )
    if not isinstance(entries, Iterable | None):
        entries = [entries]
    for entry in entries or ():
        is_pair = isinstance(entry, tuple | list) and len(entry) == 2
        name, value = entry if is_pair else _halves(str(entry), option)
        if not str(name).strip() or (option not in ("where", "skip") and value in ("", None)):
            shown = f"{name}={value}" if is_pair else str(entry)
            raise InputError(f"{flag(option, shown)}: write {_FORMS[option]}.")
        yield str(name).strip(), value


def _halves(text: str, option: str) -> tuple[str, str]:
    if option == "column":
        name, _, value = text.rpartition("=")
    elif match := _FIRST_EQUALS.fullmatch(text):
        name, value = match.groups()
    else:  # A header that both tables have needs saying only once.
        name = value = text if option == "on" else ""
    return name, value.strip()


def filters_in(given: Pairs | None, option: str) -> dict[str, tuple[str, ...]]:
    """The values for each header. Text is parted at commas, unless they are in quotes."""
    filters: dict[str, tuple[str, ...]] = {}
    for name, value in pairs_in(given, option):
        header = next((known for known in filters if known.casefold() == name.casefold()), name)
        if isinstance(value, str):
            try:
                values = next(csv.reader([" ".join(value.split())], skipinitialspace=True), None) or [""]
            except csv.Error:
                raise InputError(f"{flag(option, header)}: the values are too long.") from None
        else:
            values = [*value] if isinstance(value, Iterable) else [value]
        texts = ("" if item is None else text_of(item).strip() for item in values)
        filters[header] = tuple(dict.fromkeys((*filters.get(header, ()), *texts)))
    return filters


def filter_text(header: str, values: Iterable[str]) -> str:
    """A filter as `filters_in` takes it back."""
    cells = ('"' + value.replace('"', '""') + '"' if re.search(r',|^"', value) else value for value in values)
    return f"{header}={','.join(cells)}"
