"""One source for two speeds.

The recurrences are plain functions over columns of whole numbers. As they stand, on lists, they start at
once and take numbers of any size. Compiled by Numba, on 64-bit arrays, they run some 100 times faster.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeAlias, TypeVar, cast

from ovenplan.solvers.race import Race

Column: TypeAlias = list[int]
Table: TypeAlias = list[list[int]]
"""To a compiled function these are arrays, so index them and take their length, and nothing else."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Columns = TypeVar("_Columns", bound=tuple[Column, ...])

WORD = 2**60  # Compiled code may add up a few numbers of this size.
_MOST_CELLS = 160_000_000  # In one table or set of columns: 1.3 GB.
_MOST_PLAIN_CELLS = 30_000_000
_helpers: dict[Callable[..., Any], Callable[..., Any]] = {}  # Not yet known to Numba, with what to compile.
_lock = threading.Lock()


class GiveUpError(Exception):
    """The race is over, or the method would need too much memory. What it has posted stands."""


def helper(function: _Function) -> _Function:
    """Mark a function that compiled functions may call."""
    return compiled_as(function)(function)


def compiled_as(twin: _Function) -> Callable[[_Function], _Function]:
    """Mark a function that compiled functions may call, and that `twin` stands in for when they do."""

    def mark(function: _Function) -> _Function:
        _helpers[function] = twin
        return function

    return mark


@cache
def _compile(function: Callable[..., Any]) -> Callable[..., Any]:
    from numba.extending import overload

    from ovenplan.solvers.jit import INTERNAL, lean_kernel

    with _lock:
        while _helpers:
            called, twin = _helpers.popitem()
            overload(called, jit_options=INTERNAL | {"forceinline": True}, strict=False)(
                _whatever_the_types(twin)
            )
    return lean_kernel(function)


def _whatever_the_types(twin: _Function) -> Callable[..., _Function]:
    return lambda *types: twin


class Engine:
    """Makes columns and runs functions over them, compiled or not.

    `largest` bounds every number that the functions will meet; past `WORD`, nothing is compiled.
    """

    def __init__(self, race: Race, largest: int, *, worth_compiling: bool) -> None:
        self.race = race
        self.compiled = worth_compiling and largest < WORD
        self.steps = 4_000_000 if self.compiled else 30_000  # Of an inner loop, between looks at the clock.
        self._most_cells = _MOST_CELLS if self.compiled else _MOST_PLAIN_CELLS

    def run(self, function: _Function) -> _Function:
        """The function, ready to call for one slice of work. Gives up if the race is over."""
        if self.race.over():
            raise GiveUpError
        return cast(_Function, _compile(function)) if self.compiled else function

    def column(self, values: Iterable[int]) -> Column:
        """A column holding the values."""
        if not self.compiled:
            return list(values)
        import numpy as np

        return cast(Column, np.fromiter(values, np.int64))

    def zeros(self, length: int) -> Column:
        """A column of zeros."""
        if not self.compiled:
            return [0] * length
        import numpy as np

        return cast(Column, np.zeros(length, np.int64))

    def table(self, rows: int, length: int, value: int = 0) -> Table:
        """Rows filled with one value."""
        if rows * length > self._most_cells:
            raise GiveUpError
        if not self.compiled:
            return [[value] * length for _ in range(rows)]
        import numpy as np

        return cast(Table, np.full((rows, length), value, np.int64))

    def columns(self, kind: type[_Columns], length: int) -> _Columns:
        """A named tuple of columns of zeros."""
        return kind(*(self.zeros(length) for _ in kind._fields))  # type: ignore[arg-type, attr-defined]

    def doubled(self, columns: _Columns) -> _Columns:
        """The columns with twice the room."""
        length = len(columns[0])
        if 2 * length * len(columns) > self._most_cells:
            raise GiveUpError
        longer = self.columns(type(columns), 2 * length)
        for new, old in zip(longer, columns, strict=True):
            new[:length] = old
        return longer
