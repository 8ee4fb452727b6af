"""Compiling kernels: a cache, a notice on stderr, and a stopped clock meanwhile.

A kernel may call those of its own folder, of a `kernels/` folder directly above it, and of
`solvers/kernels/`, as the cache watches no others.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event

from ovenplan.solvers import stopwatch
from ovenplan.solvers.kernel_cache import attach_cache, cache_root
from ovenplan.solvers.link_only import LINK_ONLY

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached on disk, and releases the GIL."""
    return _cached(function)


def lean_kernel(function: _Function) -> _Function:
    """Like `kernel`, for a function that allocates nothing: it skips reference counting on arrays."""
    return _cached(function, _nrt=False)


def subroutine(function: _Function) -> _Function:
    """Compile a function that only kernels call and that allocates nothing."""
    return cast(_Function, numba.njit(**_INTERNAL)(function))


def inline(function: _Function) -> _Function:
    """Like `subroutine`, but always merged into its caller."""
    return cast(_Function, numba.njit(forceinline=True, **_INTERNAL)(function))


_uncached: list[object] = []
_INTERNAL = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    **LINK_ONLY,
}


def _cached(function: _Function, **options: bool) -> _Function:
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy", **options)(function)
    if not config.DISABLE_JIT and not attach_cache(dispatcher):
        _uncached.append(function)
    return cast(_Function, dispatcher)


@cache
def _announce() -> None:
    words = "Compiling the solver; this happens once and does not count against the time limit."
    if _uncached:
        words = (
            f"Compiling the solver, as on every run: {cache_root()} cannot be written. "
            "Set NUMBA_CACHE_DIR to a folder that can."
        )
    print(words, file=sys.stderr)


class _CompileWatch(event.Listener):  # type: ignore[misc]
    def on_start(self, happening: Any) -> None:
        if self._is_ours(happening):
            stopwatch.pause()
            _announce()

    def on_end(self, happening: Any) -> None:
        if self._is_ours(happening):
            stopwatch.resume()

    @staticmethod
    def _is_ours(happening: Any) -> bool:
        return str(happening.data["dispatcher"].py_func.__module__).startswith("ovenplan.")


event.register("numba:compile", _CompileWatch())
