"""Compiling kernels: a cache, a notice on stderr, and a stopped clock meanwhile.

A kernel may call those of its own folder, of a `kernels/` folder directly above it, and of
`solvers/kernels/`, as the cache watches no others. Each kernel that Python calls needs a list in
`samples.py` that reaches it.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import config
from numba.core.compiler_lock import global_compiler_lock

from ovenplan.solvers import cache_folder, stopwatch
from ovenplan.solvers.kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"no_cfunc_wrapper": True, "error_model": "numpy"}
INTERNAL = {"_nrt": False, "no_cpython_wrapper": True, **_OPTIONS}
"""Numba's options for a function that only kernels call."""
_IS_TRIED = (0, 62) <= tuple(numba.version_info.short) <= (0, 68)
if _IS_TRIED:  # Other versions get Numba's own compiler, which is several times slower.
    from ovenplan.solvers import pipeline

    _OPTIONS["pipeline_class"], INTERNAL["pipeline_class"] = pipeline.KernelCompiler, pipeline.PartCompiler
_PATIENCE_SECONDS = 120  # With another process that compiles the same kernel, and may have been suspended.


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached on disk, and releases the GIL."""
    return _cached(function)


def lean_kernel(function: _Function) -> _Function:
    """Like `kernel`, for a function that allocates nothing: it skips reference counting on arrays."""
    return _cached(function, _nrt=False)


def subroutine(function: _Function) -> _Function:
    """Compile a function that only kernels call and that allocates nothing."""
    # Left unsaid, `forceinline` would be inherited from the first caller.
    return cast(_Function, _internal(function, forceinline=False))


def inline(function: _Function) -> _Function:
    """Like `subroutine`, but always merged into its caller. Each copy takes time to compile."""
    return cast(_Function, _internal(function, forceinline=True))


def _internal(function: Callable[..., Any], **options: bool) -> Any:
    dispatcher = numba.njit(**INTERNAL, **options)(function)
    if _IS_TRIED and not config.DISABLE_JIT:
        pipeline.widen_integers(dispatcher)
    return dispatcher


def _cached(function: _Function, **options: bool) -> _Function:
    if config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    dispatcher._cache = kept = KernelCache(function, dispatcher.targetctx)
    load_or_compile = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        with global_compiler_lock:
            if signature in dispatcher.overloads or kept.has(signature):
                return load_or_compile(signature)
            _announce()
            with stopwatch.paused(), cache_folder.turn(kept.path(signature), _PATIENCE_SECONDS):
                return load_or_compile(signature)

    dispatcher.compile = compile_in_turn
    return cast(_Function, dispatcher)


@cache
def _announce() -> None:
    words = "Compiling the solver; this happens once."
    if not cache_folder.is_writable():
        words = (
            f"Compiling the solver, as on every run: {cache_folder.root()} cannot be written. "
            "Set NUMBA_CACHE_DIR to a folder that can."
        )
    print(words, file=sys.stderr)
