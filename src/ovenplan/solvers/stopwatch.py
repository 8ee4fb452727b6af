"""A clock that stands still while kernels compile, so that compiling does not eat a time limit."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.RLock()
_compilers = 0
_paused_at = 0.0
_paused_for = 0.0
_counted_before = 0.0
_counted = 0.0, 0.0  # Between these readings of `paused_seconds`, the clock runs all the same.


def now() -> float:
    """Seconds from an arbitrary origin, less those spent compiling."""
    with _lock:
        return (_paused_at if _compilers else time.perf_counter()) - _paused_for + _counted_seconds()


def paused_seconds() -> float:
    """The time spent compiling so far."""
    with _lock:
        return _paused_for + (time.perf_counter() - _paused_at if _compilers else 0.0)


def is_paused() -> bool:
    """Whether a kernel is being compiled."""
    return _compilers > 0


@contextmanager
def paused() -> Iterator[None]:
    """Stand still during a compilation. They may nest."""
    global _compilers, _paused_at, _paused_for
    with _lock:
        if not _compilers:
            _paused_at = time.perf_counter()
        _compilers += 1
    try:
        yield
    finally:
        with _lock:
            _compilers -= 1
            if not _compilers:
                _paused_for += time.perf_counter() - _paused_at


@contextmanager
def counting_compilation(*, after: float, at_most: float) -> Iterator[None]:
    """Once compiling has taken `after` seconds, count the next `at_most`. It holds for the whole process."""
    global _counted, _counted_before
    with _lock:
        first = paused_seconds() + after
        _counted = first, first + at_most
    try:
        yield
    finally:
        with _lock:
            _counted_before, _counted = _counted_seconds(), (0.0, 0.0)


def _counted_seconds() -> float:
    first, last = _counted
    return _counted_before + (min(max(paused_seconds(), first), last) - first if last > first else 0.0)
