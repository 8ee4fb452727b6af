"""A cache for compiled kernels that never runs stale or damaged code.

Numba's own cache notices only a change in the kernel's file, trusts what it reads, and keeps an index that
two writers can mix up. Here an entry is one file, named by a digest of all that its code depends on,
written whole or not at all, and checked against a digest of its own.
"""

from __future__ import annotations

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, config, serialize

from ovenplan.solvers import cache_folder

_SOLVERS = Path(__file__).parent
_SEAL_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """The machine code of one function, for each signature. If it cannot be written, it is only read."""

    def __init__(self, function: Callable[..., Any], context: Any) -> None:
        self._function, self._context = function, context
        self._folder = _folder(Path(function.__code__.co_filename).parent)

    def path(self, signature: Any) -> Path:
        """The file for these argument types, on this kind of processor."""
        function, processor = self._function, self._context.codegen().magic_tuple()
        key = (function.__module__, function.__qualname__, [str(kind) for kind in signature], processor)
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        return self._folder / f"{function.__name__}-{digest}.kernel"

    def has(self, signature: Any) -> bool:
        """Whether a sound entry is there."""
        return self._read(signature) is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        content = self._read(signature)
        try:
            return content and compiler.CompileResult._rebuild(context, *pickle.loads(content))
        except Exception:  # Such as a class that has moved. Compiling again mends it.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # If a later Numba saves otherwise, that costs only compiling again.
            if not compiled.library.has_dynamic_globals:  # Such addresses hold for this process alone.
                content = serialize.dumps(compiled._reduce())
                cache_folder.store(self.path(signature), hashlib.sha256(content).digest() + content)

    def _read(self, signature: Any) -> bytes | None:
        try:
            sealed = self.path(signature).read_bytes()
        except OSError:
            return None
        seal, content = sealed[:_SEAL_BYTES], sealed[_SEAL_BYTES:]
        return content if hashlib.sha256(content).digest() == seal else None


@cache
def _folder(source: Path) -> Path:
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    digest = hashlib.sha256(f"{versions} {config.BOUNDSCHECK}".encode())
    shared = [
        _SOLVERS / "jit.py",
        _SOLVERS / "pipeline.py",
        Path(__file__),
        *sorted((_SOLVERS / "kernels").glob("*.py")),
    ]
    above = sorted(source.parent.glob("*.py")) if source.parent.name == "kernels" else []
    for path in (*shared, *above, *sorted(source.glob("*.py"))):
        digest.update(path.read_bytes())
    return cache_folder.root() / f"{source.name}-{digest.hexdigest()[:16]}"
