"""Number formats, such as 000, 0% or dd.mm.yyyy hh:mm: what they say a number is, and show."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

# Excel stores these by number alone. Those that follow the reader's country are given as ISO 8601.
_BUILT_IN = {
    **dict.fromkeys((2, 4, 39, 40), "0.00"),
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    **dict.fromkeys((14, *range(27, 32), *range(34, 37), *range(50, 59)), "yyyy-mm-dd"),
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    19: "h:mm:ss AM/PM",
    **dict.fromkeys((20, 32), "h:mm"),
    **dict.fromkeys((21, 33), "h:mm:ss"),
    22: "yyyy-mm-dd hh:mm",
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss.0",
}
_LONGEST_CODE = 255
_PART = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[\$(?P<currency>[^-\]]*)[^\]]*\]'
    r"|\[(?P<elapsed>h+|m+|s+)\]|(?P<condition>\[[<>=][^\]]*\])|(?P<padding>[_*].|\[[^\]]*\])"
    r"|(?P<general>general|standard|@)|(?P<half>am/pm|a/p)|(?P<exponent>e[-+])|(?P<decimals>(?<=[s\]])[.,]0+(?![#?]))"
    r"|(?P<time>y+|m+|d+|h+|s+)|(?P<digit>[0#?])|(?P<sign>[.,%/;])|(?P<era>[abeg])|(?P<plain>.)",
    re.IGNORECASE | re.DOTALL,
)
_MONTHS = "January February March April May June July August September October November December"
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_NAMES = {"m": _MONTHS.split(), "d": _WEEKDAYS.split()}
_MINUTES = "n"  # A code has m for both months and minutes.


class _Part(NamedTuple):
    kind: str
    text: str


class _Layout(NamedTuple):
    """How a format such as "WO-"000-000 lays out a number."""

    before: str
    least_digits: int
    inserted: tuple[tuple[int, str], ...]  # Each character among the digits, by its place from the right.
    least_decimals: int
    after: str


@dataclass(frozen=True, slots=True, eq=False)
class NumberFormat:
    """The first section of a format code, which is the one for positive numbers."""

    parts: tuple[_Part, ...] = ()
    shows_day: bool = False
    shows_hours: bool = False
    shows_minutes: bool = False
    shows_seconds: bool = False
    is_elapsed: bool = False
    """Whether the largest unit runs on, as in [h]:mm."""
    is_percent: bool = False
    is_scientific: bool = False
    layout: _Layout | None = None

    @property
    def suffix(self) -> str:
        """The words after a number, such as a unit."""
        return self.layout.after.strip(" .") if self.layout else ""

    @property
    def code(self) -> str:
        """A format code that gives this format again."""

        def written(kind: str, text: str) -> str:
            text = text.replace(_MINUTES, "m") if kind in ("time", "elapsed") else text
            forms = {"quoted": '"{}"', "escaped": "\\{}", "currency": "[${}]", "elapsed": "[{}]"}
            return forms.get(kind, "{}").format(text)

        return "".join(written(*part) for part in self.parts)

    @property
    def shows_time(self) -> bool:
        return self.shows_hours or self.shows_minutes or self.shows_seconds

    def number_text(self, digits: str) -> str:
        """A number as shown, but never rounded, and without the thousands separator of any one country."""
        if not digits.lstrip("-").replace(".", "").isdecimal():
            return digits
        if self.is_scientific:  # It stays so where that shows all of it: digits may have been lost.
            number = Decimal(digits)
            return text if number >= 10**11 and Decimal(text := f"{number:.5E}") == number else digits
        if (layout := self.layout) is None:
            return digits
        plain = f"{Decimal(digits).scaleb(2):f}" if self.is_percent else digits
        whole, _, decimals = plain.removeprefix("-").partition(".")
        whole, decimals = whole.zfill(layout.least_digits), decimals.ljust(layout.least_decimals, "0")
        for place, text in layout.inserted:
            whole = whole[:-place] + text + whole[-place:]
        sign = "-" if plain.startswith("-") else ""
        return f"{sign}{layout.before}{whole}{'.' if decimals else ''}{decimals}{layout.after}"

    def date_text(self, moment: datetime) -> str | None:
        """A date or a time of day as shown, with English names; None for the codes of other calendars."""
        kinds = {part.kind for part in self.parts}
        if not self.parts or kinds & {"era", "condition"}:
            return None
        hour = (moment.hour - 1) % 12 + 1 if "half" in kinds else moment.hour
        numbers = {"y": moment.year, "m": moment.month, "d": moment.day, "h": hour}
        numbers |= {_MINUTES: moment.minute, "s": moment.second}
        texts = []
        for kind, text in self.parts:
            if kind == "half":
                text = "AM" if moment.hour < 12 else "PM"
            elif kind == "decimals":
                text = text[0] + f"{moment.microsecond:06}"[: len(text) - 1]
            elif kind in ("time", "elapsed"):
                letter, width = text[0], len(text)
                if letter in _NAMES and width > 2:
                    name = _NAMES[letter][moment.month - 1 if letter == "m" else moment.weekday()]
                    text = name[:3] if width == 3 else name
                elif letter == "y" and width <= 2:
                    text = f"{moment.year % 100:02}"
                else:
                    text = str(numbers[letter]).zfill(min(width, 2))
            texts.append(text)
        return "".join(texts).strip()


GENERAL = NumberFormat()


def numbered_format(number: int, codes: Mapping[int, str]) -> NumberFormat:
    """The format of this number in an Excel workbook that defines these codes."""
    is_local = number in (14, 22)  # Whatever code is stored for them, Excel shows its own.
    return number_format(codes[number] if number in codes and not is_local else _BUILT_IN.get(number, ""))


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """What a format code says; GENERAL if it adds nothing to the number."""
    parts = list(_parts(code[:_LONGEST_CODE]))
    kinds = {part.kind for part in parts}
    first = next((kind for kind, _ in parts if kind in ("time", "elapsed", "digit", "general")), None)
    if first in ("time", "elapsed"):
        parts = _with_minutes(parts)
        letters = {text[0] for kind, text in parts if kind in ("time", "elapsed")}
        return NumberFormat(
            tuple(parts),
            shows_day=bool(letters & set("ymd")),
            shows_hours="h" in letters,
            shows_minutes=_MINUTES in letters,
            shows_seconds="s" in letters,
            is_elapsed="elapsed" in kinds,
        )
    if "".join(part.text for part in parts).strip().lower() in (
        "",
        "general",
        "standard",
        "@",
        "0",
        "#",
        "#,##0",
    ):
        return GENERAL
    return NumberFormat(
        tuple(parts),
        is_percent=("sign", "%") in parts,
        is_scientific="exponent" in kinds,
        layout=_layout(parts),
    )


def _layout(parts: list[_Part]) -> _Layout | None:
    """None for a format that shows another number than the cell's, such as a fraction or thousands only."""
    places = [at for at, part in enumerate(parts) if part.kind in ("digit", "general")]
    if not places or ("sign", "/") in parts or any(part.kind == "condition" for part in parts):
        return None
    first, end = places[0] - (("sign", ".") in parts[: places[0]][-1:]), places[-1] + 1
    if ("sign", ",") in parts[end : end + 1]:
        return None
    number = [part for part in parts[first:end] if part != ("sign", ",")]
    point = number.index(_Part("sign", ".")) if ("sign", ".") in number else len(number)
    whole, zero = number[:point][::-1], _Part("digit", "0")
    return _Layout(
        "".join(part.text for part in parts[:first]).lstrip(),
        whole.count(zero),
        tuple((at, part.text) for at, part in enumerate(whole) if part.kind not in ("digit", "general")),
        number[point:].count(zero),
        "".join(part.text for part in parts[end:]).rstrip(),
    )


def _parts(code: str) -> Iterator[_Part]:
    for match in _PART.finditer(code):
        kind = match.lastgroup or ""
        if match[0] == ";":
            return
        if kind == "quoted":
            yield from (_Part(kind, character) for character in match[kind])
        elif kind != "padding":
            yield _Part(kind, match[kind])


def _with_minutes(parts: list[_Part]) -> list[_Part]:
    """An m means minutes after hours or before seconds, and otherwise the month."""
    places = [at for at, part in enumerate(parts) if part.kind in ("time", "elapsed")]
    letters = ["", *(parts[at].text[0].lower() for at in places), ""]
    for at, before, letter, after in zip(places, letters, letters[1:], letters[2:], strict=False):
        kind, width = parts[at].kind, len(parts[at].text)
        is_minutes = letter == "m" and width <= 2 and (before == "h" or after == "s" or kind == "elapsed")
        parts[at] = _Part(kind, (_MINUTES if is_minutes else letter) * width)
    return parts
