"""Jinja, set up so that users' text stays text, and the package's stylesheet and script."""

from __future__ import annotations

import json
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from ovenplan.model.words import counted, method_name, visible
from ovenplan.reports import directions, labels, words

if TYPE_CHECKING:
    from jinja2 import Environment


def macro(template: str, name: str, *arguments: object, package: str = "ovenplan.reports") -> str:
    """Call a macro of a template in the package's `templates` folder."""
    module = _environment(package).get_template(f"{template}.jinja").module
    return str(getattr(module, name)(*arguments)).strip()


def static(suffix: str) -> str:
    """All files of one kind in the `static` folder: the report's own first, then the others by name."""
    found = [file for file in (files("ovenplan.reports") / "static").iterdir() if file.name.endswith(suffix)]
    found.sort(key=lambda file: (file.name != f"report{suffix}", file.name))
    return "".join(file.read_text(encoding="utf-8") for file in found)


@cache
def _environment(package: str) -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined
    from markupsafe import Markup, escape

    def verbatim(name: str) -> Markup:
        """A name for a script to read back, with its control characters kept."""
        return Markup("".join(escape(c) if c.isprintable() else f"&#{ord(c)};" for c in name))

    environment = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: visible(value) if type(value) is str else value,
    )
    environment.filters.update(verbatim=verbatim, json=json.dumps, figure=words.figure, percent=words.percent)
    environment.globals.update(when=words.when, how_long=words.how_long, counted=counted)
    environment.globals.update(method_name=method_name, with_unit=words.with_unit)
    environment.globals.update(
        by_when=words.by_when, oven_title=words.oven_title, gauges=labels.gauges, directions=directions
    )
    return environment
