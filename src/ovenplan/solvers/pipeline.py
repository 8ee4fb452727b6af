"""Numba's compiler, without the work that our kernels do not need.

Numba optimises every function together with all that it calls, and makes machine code for the whole. For a
kernel five calls deep, most of that work is done five times, and only the last result is ever run.
This reaches into Numba, so `jit.py` imports it only with the versions that it was tried with.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from graphlib import TopologicalSorter
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler, types
from numba.core.types import misc

# A part has no closures, no expressions on whole arrays, and no references to release.
_NEEDLESS_IN_PARTS = {"InlineClosureLikes", "NopythonRewrites", "IRLegalization", "AnnotateTypes"}


class _Part(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a function that only kernels call."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.called: list[Any] = []

    def add_linking_library(self, library: Any) -> None:
        """The kernel links each part once, however many others call it."""
        self.called.append(library)

    def _optimize_functions(self, module: Any) -> None:
        """Only enough to make the code small."""
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.run(module, self._codegen._pass_builder())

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


class PartCompiler(compiler.Compiler):  # type: ignore[misc]
    """For a function that only kernels call."""

    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing_context, target_context, _Part(target_context.codegen(), "part"), *rest)

    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0].__name__ not in _NEEDLESS_IN_PARTS]
        pipeline.finalize()
        return [pipeline]


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    """For a function that Python calls."""

    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        library = _Whole(target_context.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing_context, target_context, library, *rest)

    def compile_extra(self, function: Any) -> Any:
        with _no_collecting(), _remembering_calls(self.state.typingctx):
            return _in_a_large_frame(super().compile_extra, function)


@contextmanager
def _no_collecting() -> Iterator[None]:
    """Compiling makes millions of objects, and nearly all of them stay."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def _remembering_calls(context: Any) -> Iterator[None]:
    """Work out the type of, say, `int64 + int64` once. Numba tries dozens of templates at every use."""
    usual, known = context.resolve_function_type, {}

    def resolve(function: Any, kinds: Any, named: Any) -> Any:
        are_types = not named and all(isinstance(kind, types.Type) for kind in kinds)
        if not are_types or isinstance(function, types.Dispatcher):
            return usual(function, kinds, named)
        if (key := (function, *kinds)) not in known:
            known[key] = usual(function, kinds, named)
        return known[key]

    context.resolve_function_type = resolve
    try:
        yield
    finally:
        context.resolve_function_type = usual


def _in_a_large_frame(work: Callable[[Any], Any], argument: Any) -> Any:
    """Python keeps its frames in small blocks, and maps and unmaps one whenever a call crosses an edge.

    A compiler recurses deeply, and can lose a third of its time so. A large frame gets a block with room.
    """
    return work(argument)


_in_a_large_frame.__code__ = _in_a_large_frame.__code__.replace(co_stacksize=2**17)


def widen_integers(dispatcher: Any) -> None:
    """Pass all signed integers as 64 bits. Numba would compile anew for each width and for each constant."""
    usual = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: usual(tuple(map(_widened, kinds)), named)


def _widened(kind: Any) -> Any:
    kind = misc.unliteral(kind)
    return types.int64 if kind in types.signed_domain else kind
