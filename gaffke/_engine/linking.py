"""A kernel together with all that it calls: copied for one way of running it, or digested to name its cache.

Both work from the functions in memory. The files on disk may have changed since they were imported.
"""

from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any


def is_kernel(value: object) -> bool:
    return isinstance(value, FunctionType) and hasattr(value, "kernel_kind")


def _globals_of(function: Any) -> dict[str, Any]:
    known = function.__globals__
    return {name: known[name] for name in function.__code__.co_names if name in known}


def link(entry: Any, copied: Callable[[Any, Any], Any], translated: Callable[[Any], Any]) -> Any:
    """A copy of `entry` that calls copies of its kernels.

    `copied(original, copy)` returns what stands for a kernel, and `translated` for any other global value.
    """
    done: dict[Any, Any] = {}

    def visit(value: Any) -> Any:
        if not is_kernel(value):
            return translated(value)
        if value not in done:
            space = {"__name__": value.__module__}
            done[value] = copied(value, FunctionType(value.__code__, space))
            space.update({name: visit(used) for name, used in _globals_of(value).items()})
        return done[value]

    return visit(entry)


def _parts(value: Any, seen: set[Any]) -> Iterator[Any]:
    """What decides the meaning of `value`, in a form whose repr is the same in every process."""
    if isinstance(value, CodeType):
        yield value.co_name, value.co_argcount, value.co_code, value.co_names, value.co_exceptiontable
        for constant in value.co_consts:
            yield from _parts(constant, seen)
    elif is_kernel(value) and value not in seen:
        seen.add(value)
        yield value.__module__, value.kernel_kind
        for part in (value.__code__, *_globals_of(value).values()):
            yield from _parts(part, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif callable(value):
        yield value.__module__, value.__qualname__, getattr(value, "_fields", ())
    else:
        yield sorted(map(repr, value)) if isinstance(value, frozenset) else value


def fingerprint(*values: Any) -> str:
    """A digest of constants, of code, and of kernels with every function and constant that they reach."""
    import hashlib

    seen: set[Any] = set()
    parts = [part for value in values for part in _parts(value, seen)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]
