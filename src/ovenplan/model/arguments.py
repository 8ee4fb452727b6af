"""Checks on the collections that callers hand to the model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeVar

from ovenplan.model.errors import InputError

_Item = TypeVar("_Item")


def all_of(kind: type[_Item], items: Iterable[_Item]) -> tuple[_Item, ...]:
    """The items, which must all be of one class."""
    if not isinstance(items, Iterable):
        raise InputError(f"Expected a list of {kind.__name__} objects, not {items!r}.")
    every = tuple(items)
    for item in every:
        if not isinstance(item, kind):
            raise InputError(f"Expected {kind.__name__} objects, but found {item!r}.")
    return every


def mapping(items: Mapping[str, _Item] | None, what: str) -> dict[str, _Item]:
    """A copy of a mapping; None is an empty one."""
    if items is None:
        return {}
    if not isinstance(items, Mapping):
        raise InputError(f"{what}: {items!r} is not a mapping from names to values.")
    return dict(items)
