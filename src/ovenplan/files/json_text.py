"""JSON in which numbers are exact decimals, and never pass through binary floating point."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from itertools import accumulate
from json.encoder import encode_basestring_ascii
from typing import Any

from ovenplan.files.errors import quoted
from ovenplan.files.grids.sources import MAX_NESTING
from ovenplan.model import InputError
from ovenplan.model.numbers import show

FORMAT_VERSION = 1
NEWEST_VERSION = 2
"""Only a file that a reader of version 1 would misread or refuse says this."""
ENDLESS_PLACES = 12
_SCALARS: dict[type, Callable[[Any], str]] = {
    str: encode_basestring_ascii,
    int: str,
    Fraction: partial(show, endless_places=ENDLESS_PLACES),
}
_LISTS = list, tuple
_key = lru_cache(256)(json.dumps)
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def dumps(value: object) -> str:
    """Write plain data, in which numbers may be fractions, with one batch or job to a line."""
    return _spread(value, 0) + "\n"


def _spread(value: object, depth: int) -> str:
    if depth < 2 and isinstance(value, Mapping) and value and (depth == 0 or "batches" in value):
        lines, ends = [f"{json.dumps(key)}: {_spread(item, depth + 1)}" for key, item in value.items()], "{}"
    elif isinstance(value, _LISTS) and value and isinstance(value[0], Mapping):
        lines, ends = [_spread(item, depth + 1) for item in value], "[]"
    else:
        return _inline(value)
    indent = "\n" + "  " * depth
    return f"{ends[0]}{indent}  " + f",{indent}  ".join(lines) + indent + ends[1]


def _inline(value: object) -> str:
    if scalar := _SCALARS.get(type(value)):
        return scalar(value)
    if isinstance(value, dict):
        find = _SCALARS.get
        members = [f"{_key(key)}: {find(type(item), _inline)(item)}" for key, item in value.items()]
        return "{" + ", ".join(members) + "}"
    if isinstance(value, _LISTS):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value)


def load_document(text: str) -> dict[str, object]:
    """Parse one of our JSON files, and refuse one that is too deep or from a newer version."""
    brackets = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text))
    if any(depth > MAX_NESTING for depth in accumulate(1 if mark in "[{" else -1 for mark in brackets)):
        raise InputError(f"the JSON is nested deeper than the limit of {MAX_NESTING} levels.")
    try:
        document = json.loads(text, parse_float=Decimal, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}."
        ) from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("a number has too many digits.") from None
    if not isinstance(document, dict):
        raise InputError('expected a JSON object, such as {"format_version": 1, ...}.')
    check_version(document.get("format_version", FORMAT_VERSION))
    return document


def check_version(version: object) -> int:
    """Refuse a format version that this release does not know."""
    if isinstance(version, str) and re.fullmatch(r"[0-9]{1,9}(?:[.,]0+)?", version):
        version = int(re.split("[.,]", version)[0])
    if isinstance(version, bool) or not isinstance(version, int | float | Decimal) or version < 1:
        raise InputError(f"format_version {quoted(str(version))} is not a version number.")
    if version > NEWEST_VERSION:
        raise InputError(
            f"the file has format version {version}, but this ovenplan reads up to version {NEWEST_VERSION}. "
            "Install a newer ovenplan."
        )
    return int(version)


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quoted(key)} is given twice in one object.")
        members[key] = value
    return members
