"""Compiling a function that only kernels call, without making machine code for it by itself.

Numba optimises every function together with all that it calls, and makes machine code for the whole. For a
kernel five calls deep, most of that work is done five times, and only the last result is ever run.
This reaches into Numba, so it is used only with the versions that it was tried with.
"""

from __future__ import annotations

from typing import Any

import numba
from llvmlite import binding
from numba.core import codegen, compiler

_TRIED = (0, 61) <= tuple(numba.version_info.short) <= (0, 68)


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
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


class _Compiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        super().__init__(
            typing_context, target_context, _Library(target_context.codegen(), "link only"), *rest
        )


LINK_ONLY = {"pipeline_class": _Compiler} if _TRIED else {}
"""Options for `numba.njit`."""
