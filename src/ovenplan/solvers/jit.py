"""Compiling kernels: a cache that cannot go stale, a notice on stderr, and a stopped clock meanwhile.

Numba's own cache notices only a change in the kernel's file. Ours is filed under a digest of all
the source in the kernel's folder, so a kernel may call any kernel of the same folder, but no other.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event
from platformdirs import user_cache_path

from ovenplan.solvers import stopwatch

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


_CONFIG_LOCK = threading.Lock()
_INTERNAL = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def _cached(function: _Function, **options: bool) -> _Function:
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy", **options)(function)
    if not config.DISABLE_JIT:
        folder = _cache_folder(Path(function.__code__.co_filename).parent)
        with _CONFIG_LOCK:
            usual, config.CACHE_DIR = config.CACHE_DIR, folder
            with contextlib.suppress(RuntimeError):  # Nowhere to write: compile each time.
                dispatcher.enable_caching()
            config.CACHE_DIR = usual
    return cast(_Function, dispatcher)


@cache
def _cache_folder(source: Path) -> str:
    digest = hashlib.sha256(f"{numba.__version__} {config.BOUNDSCHECK}".encode())
    for path in [Path(__file__), *sorted(source.glob("*.py"))]:
        digest.update(path.read_bytes())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("ovenplan", appauthor=False))
    return str(root / f"{source.name}-{digest.hexdigest()[:16]}")


@cache
def _announce() -> None:
    print(
        "Compiling the solver; this happens once and does not count against the time limit.", file=sys.stderr
    )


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
