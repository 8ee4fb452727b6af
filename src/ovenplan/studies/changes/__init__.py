"""Changes to try on a problem: an oven down, an extra shift, a rush order.

Each kind is a module with the patterns of its `SENTENCES`, its `KEYS`, and a function that `applied` it.
A sentence's groups are the keys that the same change has as a mapping.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ovenplan.files.errors import quoted
from ovenplan.model import InputError, Problem
from ovenplan.model.names import listing
from ovenplan.studies.changes import down, order, shift
from ovenplan.studies.changes.changed import Changed, Keys

ChangeLike: TypeAlias = str | Mapping[str, object]


class _Kind(NamedTuple):
    title: str
    sentences: Sequence[str]
    keys: Sequence[str]
    applied: Callable[[Problem, Keys], Changed]


# In the order in which they are applied: no shift may open an oven that is down.
_KINDS = {
    "shift": _Kind("The extra shift", shift.SENTENCES, shift.KEYS, shift.applied),
    "down": _Kind("The oven down", down.SENTENCES, down.KEYS, down.applied),
    "order": _Kind("The rush order", order.SENTENCES, order.KEYS, order.applied),
}
_FORMS = (
    '"oven F2 down from TIME until TIME", "shift Sat 06:00-14:00", "shift from TIME until TIME" or '
    '"order NAME: recipe=Harden, quantity=20, due=TIME"'
)


class Change(NamedTuple):
    """A change whose form is right. Its times and names mean something only beside a problem."""

    what: str
    keys: Keys
    said: str


Case: TypeAlias = tuple[Change, ...]


def cases(given: Iterable[ChangeLike] | ChangeLike) -> list[Case]:
    """No change, each of these alone, and then all of them together."""
    several = [given] if isinstance(given, str | Mapping) or not isinstance(given, Iterable) else list(given)
    changes = [_read(one, place if len(several) > 1 else None) for place, one in enumerate(several, 1)]
    return [(), *((change,) for change in changes), *([tuple(changes)] if len(changes) > 1 else [])]


def apply(problem: Problem, case: Case) -> Changed:
    """The problem with all of these changes."""
    whole = Changed(problem, "")
    for change in sorted(case, key=lambda change: [*_KINDS].index(change.what)):
        try:
            one = _KINDS[change.what].applied(whole.problem, change.keys)
        except InputError as error:
            raise InputError(f"{change.said}: {error}") from None
        whole = one._replace(notes=(*whole.notes, *one.notes), orders=(*whole.orders, *one.orders))
    return whole._replace(label=together(case)) if len(case) > 1 else whole


def together(case: Case) -> str:
    """What to call a case of several changes."""
    return "Both changes together" if len(case) == 2 else f"All {len(case)} changes together"


def _read(given: object, place: int | None) -> Change:
    if isinstance(given, str):
        said = f"The change {quoted(given)}"
        for what, kind in _KINDS.items():
            for pattern in kind.sentences:
                if found := re.fullmatch(pattern, given.strip(), re.IGNORECASE | re.DOTALL):
                    return Change(what, Keys.of_sentence(found.groupdict(), kind.keys), said)
        raise InputError(f"{said} is not understood. Write it as {_FORMS}.")
    if not isinstance(given, Mapping):
        raise InputError(f"The change {given!r} is neither a sentence nor a mapping.")
    keys = Keys({key: value for key, value in given.items() if value is not None and value != ""})
    if (what := str(keys.pop("what", ""))) not in _KINDS:
        raise InputError(f'The change {given!r}: "what" must be one of {listing(_KINDS)}.')
    said, allowed = _KINDS[what].title + (f" (change {place})" if place else ""), _KINDS[what].keys
    if strangers := [str(key) for key in keys if key not in allowed]:
        raise InputError(f"{said} takes {listing(allowed, len(allowed))}, and not {listing(strangers)}.")
    return Change(what, keys, said)
