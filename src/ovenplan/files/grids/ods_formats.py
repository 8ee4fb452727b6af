"""The number formats of an ods workbook, which spells each out in XML, turned into format codes."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree

from ovenplan.files.contents.number_formats import NumberFormat, number_format
from ovenplan.files.grids.package import Package

_CODES = {  # Short and long.
    "year": ("yy", "yyyy"),
    "month": ("m", "mm"),
    "day": ("d", "dd"),
    "day-of-week": ("ddd", "dddd"),
    "hours": ("h", "hh"),
    "minutes": ("m", "mm"),
    "seconds": ("s", "ss"),
    "am-pm": ("AM/PM", "AM/PM"),
    "scientific-number": ("0.00E+00", "0.00E+00"),
    "fraction": ("?/?", "?/?"),
}
_BODY = re.compile(rb"<office:body[\s>]")
_MOST_DIGITS = 30
_MOST_PARENTS = 20


def cell_formats(package: Package, content: bytes) -> dict[str, NumberFormat]:
    """The format of each cell style that has one, or inherits one."""
    body = _BODY.search(content)
    parts = [package.read("styles.xml")] if "styles.xml" in package else []
    data_styles: dict[str, ElementTree.Element] = {}
    cell_styles: dict[str, dict[str, str]] = {}
    for part in *parts, content[: body.start() if body else 0]:
        for element in _elements(part):
            if (settings := _settings(element)).get("family") == "table-cell":
                cell_styles[settings.get("name", "")] = settings
            elif "datastyle" in element.tag and element.tag.endswith("-style"):
                data_styles[settings.get("name", "")] = element
    formats = {}
    for name, settings in cell_styles.items():
        for _ in range(_MOST_PARENTS):
            if "data-style-name" not in settings:
                settings = cell_styles.get(settings.get("parent-style-name", "?"), {})
        if (style := data_styles.get(settings.get("data-style-name", "?"))) is not None:
            # A style with cases shows negative numbers itself, and names another for positive ones.
            first = next(
                (_settings(case).get("apply-style-name", "") for case in style.iterfind("{*}map")), "?"
            )
            formats[name] = number_format(_code(data_styles.get(first, style)))
    return formats


def _elements(xml: bytes) -> Iterator[ElementTree.Element]:
    """The elements as far as the XML goes and is sound. A cell without a style is told by its text."""
    with suppress(ElementTree.ParseError):
        for _, element in ElementTree.iterparse(io.BytesIO(xml.lstrip())):
            yield element


def _settings(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _count(settings: dict[str, str], key: str) -> int:
    return min(int(settings[key]), _MOST_DIGITS) if settings.get(key, "").isdecimal() else 0


def _literal(text: str | None) -> str:
    return "".join(f"\\{character}" for character in text or "")


def _code(style: ElementTree.Element) -> str:
    whole_style, code = _settings(style), ""
    runs_on = whole_style.get("truncate-on-overflow") == "false"
    for element in style:
        name, settings = element.tag.rpartition("}")[2], _settings(element)
        if name in ("text", "currency-symbol"):
            text = _literal(element.text)
            code += text.replace("\\%", "%") if style.tag.endswith("}percentage-style") else text
        elif name == "number":
            code += _digits(element, settings)
        elif name in _CODES:
            part = "mm" * (settings.get("textual") == "true") + _CODES[name][settings.get("style") == "long"]
            code += f"[{part}]" if runs_on else part
            runs_on = False
            if name == "seconds" and (places := _count(settings, "decimal-places")):
                code += "." + "0" * places
    if whole_style.get("automatic-order") == "true" and re.fullmatch(r"(?:(?:dd?|mm?|y+)(?:\\.)?){3}", code):
        return "yyyy-mm-dd"  # The order follows the reader's country.
    return code


def _digits(element: ElementTree.Element, settings: dict[str, str]) -> str:
    least = _count(settings, "min-integer-digits")
    if "decimal-places" not in settings and least <= 1:
        return "General"
    inserted = {
        _count(_settings(text), "position"): text.text for text in element.iterfind("{*}embedded-text")
    }
    whole = "".join(
        ("0" if place < least else "#") + _literal(inserted.get(place))
        for place in reversed(range(max(least, 1, *(place + 1 for place in inserted))))
    )
    places = _count(settings, "min-decimal-places" if "min-decimal-places" in settings else "decimal-places")
    return whole + "." * bool(places) + "0" * places + "," * ("display-factor" in settings)
