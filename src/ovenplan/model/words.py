"""Counts and users' text, as messages and reports show them."""

from __future__ import annotations

import re

# What would steer a terminal, reorder the text around it, or is not allowed in XML.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """The text with its control characters spelled out."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def method_name(text: str) -> str:
    """A text that starts with a method, for people: to a planner, annealing is something a furnace does."""
    return re.sub(r"(?:^|(?<=; then ))annealing\b", "local search", text)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 job" or "2,000 jobs"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
