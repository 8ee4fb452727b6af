"""A clock that stands still while kernels compile, so that compiling is not charged to a time limit."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_compilers = 0
_paused_at = 0.0
_paused_for = 0.0


def now() -> float:
    """Seconds from an arbitrary origin, less those spent compiling."""
    with _lock:
        return (_paused_at if _compilers else time.perf_counter()) - _paused_for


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
