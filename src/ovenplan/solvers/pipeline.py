"""Numba's compiler, without the work that our kernels do not need.

Numba optimises every function together with all that it calls, and makes machine code for the whole. For a
kernel five calls deep, most of that work is done five times, and only the last result is ever run.
This reaches into Numba, so it is used only with the versions that it was tried with.
"""

from __future__ import annotations

from graphlib import TopologicalSorter
from typing import Any

import numba
from llvmlite import binding
from numba.core import codegen, compiler, types
from numba.core.types import misc

_TRIED = (0, 61) <= tuple(numba.version_info.short) <= (0, 68)


class _Part(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a function that only kernels call."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.called: list[Any] = []

    def add_linking_library(self, library: Any) -> None:
        """The kernel links each part once, however many others call it."""
        self.called.append(library)

    def _optimize_final_module(self) -> None:
        """The kernel that links it does this."""

    def _finalize_final_module(self) -> None:
        """Keep the code for linking. Numba writes to a function's environment, so that alone is loaded."""
        self._finalized, code = True, self._final_module  # type: ignore[has-type]
        self._get_module_for_linking()
        names = (variable.name for variable in code.global_variables if "NumbaEnv" in variable.name)
        self._final_module = binding.parse_assembly(
            "\n".join(f'@"{name}" = common global i64 0' for name in names)
        )
        super()._finalize_final_module()


class _Whole(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a kernel, with all that it calls."""

    def finalize(self) -> None:
        # Linking takes only the functions that are wanted so far, so callers must come first.
        calls, pending = {}, list(self._linking_libraries)  # type: ignore[has-type]
        while pending:
            if (library := pending.pop()) not in calls:
                calls[library] = getattr(library, "called", [])
                pending += calls[library]
        self._linking_libraries = [*TopologicalSorter(calls).static_order()][::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        """Knowing that nothing else calls the parts, LLVM drops their unused arguments and error checks."""
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = binding.Linkage.internal
        super()._optimize_final_module()


class _PartCompiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing_context, target_context, _Part(target_context.codegen(), "part"), *rest)


class _WholeCompiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        library = _Whole(target_context.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing_context, target_context, library, *rest)


PART = {"pipeline_class": _PartCompiler} if _TRIED else {}
WHOLE = {"pipeline_class": _WholeCompiler} if _TRIED else {}
"""Options for `numba.njit`."""


def widen_integers(dispatcher: Any) -> Any:
    """Pass all signed integers as 64 bits. Numba would compile anew for each width and for each constant."""
    if _TRIED:
        usual = dispatcher.get_call_template
        dispatcher.get_call_template = lambda kinds, named: usual(tuple(map(_widened, kinds)), named)
    return dispatcher


def _widened(kind: Any) -> Any:
    kind = misc.unliteral(kind)
    return types.int64 if kind in types.signed_domain else kind
