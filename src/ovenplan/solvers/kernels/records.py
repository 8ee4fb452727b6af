"""Two things that Numba does at great length, done briefly.

It passes a tuple by value, which for a state is well over a hundred words in every call, and it copies a
record byte by byte. Either takes much of the time to compile, and some of the time to run.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, register_model

_Tuple = TypeVar("_Tuple")


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__module__})")

    @property
    def key(self) -> Any:
        return self.target


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        fields = reference.target.fields
        return reference.target[fields.index(name)] if name in fields else None


def _load_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))


def _refer(typing_context: Any, target: Any) -> Any:
    def on_the_stack(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(target)(target), on_the_stack


def _copy(typing_context: Any, target: Any, source: Any) -> Any:
    def move_bytes(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cgutils.raw_memmove(builder, *arguments, context.get_constant(types.intp, target.size), 1)
        return context.get_dummy_value()

    return (
        (types.none(target, source), move_bytes)
        if isinstance(target, types.Record) and target == source
        else None
    )


register_model(_Reference)(_Model)
infer_getattr(_Fields)
lower_getattr_generic(_Reference)(_load_field)

by_reference = cast(Callable[[_Tuple], _Tuple], intrinsic(_refer))
"""In a `lean_kernel`: a stand-in for the tuple, with the same fields, that lasts until the kernel returns."""
copy_record = cast(Callable[[Any, Any], None], intrinsic(_copy))
"""In a kernel: overwrite the first record with the second."""
