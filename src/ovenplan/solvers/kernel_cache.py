"""A cache for compiled kernels that never runs stale or damaged code.

Numba's own cache notices only a change in the kernel's file, trusts what it reads, and moves elsewhere
if it cannot write. Ours is filed under a digest of all the source that the kernel may call, checks each
entry against a digest of its own, and is not used at all where it cannot be.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import pickle
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, config, serialize
from platformdirs import user_cache_path

_SOLVERS = Path(__file__).parent
_CONFIG_LOCK = threading.Lock()


class _CheckedCache(caching.FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        reduce, rebuild = self._impl.reduce, self._impl.rebuild
        self._impl.reduce = lambda compiled: _sealed(reduce(compiled))
        self._impl.rebuild = lambda context, entry: rebuild(context, _unsealed(*entry))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Damaged pickles fail in every way.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):  # A full disk costs only another compilation.
            super().save_overload(signature, compiled)


def _sealed(payload: object) -> tuple[bytes, bytes]:
    content = serialize.dumps(payload)
    return content, hashlib.sha256(content).digest()


def _unsealed(content: bytes, digest: bytes) -> object:
    if hashlib.sha256(content).digest() != digest:
        raise ValueError("The cached kernel is damaged.")
    return pickle.loads(content)


def attach_cache(dispatcher: Any) -> bool:
    """Let a compiled function keep its code on disk. False if the cache folder cannot be written."""
    function = dispatcher.py_func
    folder = _folder(Path(function.__code__.co_filename).parent)
    with _CONFIG_LOCK:
        usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            kept = _CheckedCache(function)
        except (RuntimeError, OSError):
            return False
        finally:
            config.CACHE_DIR = usual
    if not Path(kept.cache_path).is_relative_to(folder):
        return False
    dispatcher._cache = kept
    return True


def cache_root() -> Path:
    """The folder that holds all compiled kernels."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("ovenplan", appauthor=False))


@cache
def _folder(source: Path) -> Path:
    digest = hashlib.sha256(f"{numba.__version__} {config.BOUNDSCHECK}".encode())
    shared = [
        _SOLVERS / "jit.py",
        _SOLVERS / "link_only.py",
        Path(__file__),
        *sorted((_SOLVERS / "kernels").glob("*.py")),
    ]
    above = sorted(source.parent.glob("*.py")) if source.parent.name == "kernels" else []
    for path in (*shared, *above, *sorted(source.glob("*.py"))):
        digest.update(path.read_bytes())
    return cache_root() / f"{source.name}-{digest.hexdigest()[:16]}"
