"""Jinja, set up so that users' text stays text, and the package's stylesheet and script."""

from __future__ import annotations

import json
import re
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from ovenplan.model.words import counted, method_name, visible
from ovenplan.reports import directions, labels, words

if TYPE_CHECKING:
    from jinja2 import Environment

_MARKUP = re.compile("[&<>\"']")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;"})


def macro(template: str, name: str, *arguments: object, package: str = "ovenplan.reports") -> str:
    """Call a macro of a template in the package's `templates` folder."""
    module = _environment(package).get_template(f"{template}.jinja").module
    return str(getattr(module, name)(*arguments)).strip()


def static(suffix: str) -> str:
    """All files of one kind in the `static` folder: the report's own first, then the others by name."""
    found = [file for file in (files("ovenplan.reports") / "static").iterdir() if file.name.endswith(suffix)]
    found.sort(key=lambda file: (file.name != f"report{suffix}", file.name))
    return "".join(file.read_text(encoding="utf-8") for file in found)


def escaped(text: str) -> str:
    """Users' text as markup that shows it."""
    if text.isprintable() and not _MARKUP.search(text):
        return text
    return visible(text).translate(_ENTITIES)


def verbatim(name: str) -> str:
    """A name as markup for a script to read back, with its control characters kept."""
    if name.isprintable():
        return escaped(name)
    return "".join(escaped(letter) if letter.isprintable() else f"&#{ord(letter)};" for letter in name)


@cache
def _environment(package: str) -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined
    from markupsafe import Markup

    def output(value: object) -> object:
        kind = type(value)
        return value if kind is int or kind is float or kind is Markup else escaped(str(value))

    # Every expression passes `output`, which escapes in a fraction of the time that `autoescape` takes.
    environment = Environment(
        loader=PackageLoader(package),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=output,
    )
    vars(environment)["concat"] = lambda parts: Markup("".join(parts))  # What a macro gives is markup.
    environment.filters.update(json=json.dumps, figure=words.figure, percent=words.percent)
    environment.filters["verbatim"] = lambda name: Markup(verbatim(name))
    environment.globals.update(when=words.when, how_long=words.how_long, counted=counted)
    environment.globals.update(method_name=method_name)
    environment.globals.update(
        by_when=words.by_when, oven_title=words.oven_title, gauges=labels.gauges, directions=directions
    )
    return environment
