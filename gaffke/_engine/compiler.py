"""Handing a kernel to Numba, or loading what Numba made of it before."""

import contextlib
import gc
import pickle
import sys
from collections.abc import Callable, Iterator
from typing import Any

import llvmlite
import numba
from numba import types
from numba.core import config, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from gaffke._engine import cache, intrinsics, lanes
from gaffke._engine.linking import fingerprint, link

CODE = sys._getframe().f_code
"""This module as it was loaded, which its file may no longer be."""

_SETTINGS = (
    "BOUNDSCHECK", "DEBUG_JIT", "DEBUG_NRT", "DEBUGINFO_DEFAULT", "EXTEND_VARIABLE_LIFETIMES",
    "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE",
)  # fmt: skip
"""Numba's settings that change the machine code, beside those that name the processor."""


@contextlib.contextmanager
def _announced(seconds: float) -> Iterator[None]:
    """A line on the terminal, or in a notebook, for as long as the wait lasts."""

    def show(text: str) -> None:
        # Standard error may be missing or closed, and that must not cost the caller a result.
        with contextlib.suppress(AttributeError, OSError, ValueError):
            if sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"):
                print(text, end="", file=sys.stderr, flush=True)

    line = f"gaffke: compiling for speed, which takes about {seconds:g} s and is done once..."
    show(f"\r{line}")
    try:
        yield
    finally:
        show(f"\r{' ' * len(line)}\r")


@contextlib.contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is meant for the user's own functions. Obeying it would turn seconds into hours."""
    config.reload_config()
    disabled, config.DISABLE_JIT = config.DISABLE_JIT, 0
    try:
        yield
    finally:
        config.DISABLE_JIT = disabled


@contextlib.contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Numba makes many objects that live until it is done, and searching them for garbage slows it."""
    young, *older = gc.get_threshold()
    gc.set_threshold(young and max(young, 200_000), *older)
    try:
        yield
    finally:
        gc.set_threshold(young, *older)


class _Cache(NullCache):
    """What a dispatcher asks before it compiles, and tells afterwards.

    The two methods of Numba that it needs are private. Without them, every process compiles for itself.
    """

    def __init__(self, name: str, compiling: Callable[[], object]) -> None:
        self._name, self._compiling = name, compiling

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if (payload := cache.read(self._name)) is not None:
            with contextlib.suppress(AttributeError, TypeError):
                return CompileResult._rebuild(context, *pickle.loads(payload))
        self._compiling()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if hasattr(result, "_reduce") and not result.library.has_dynamic_globals:
            cache.write(self._name, serialize.dumps(result._reduce()))


def _numba_type(kind: Any) -> Any:
    if isinstance(kind, str):
        return getattr(types, kind)
    return types.Array(types.float64, kind.dimensions, kind.layout, readonly=kind.readonly)


def _translated(value: Any) -> Any:
    is_operation = callable(value) and value.__module__ == lanes.__name__
    return getattr(intrinsics, value.__name__) if is_operation else value


def _dispatcher(entry: Any, suffix: str) -> Any:
    options = {"error_model": "numpy", "no_cfunc_wrapper": True}

    def copied(original: Any, copy: Any) -> Any:
        # Machine code is linked by name, so two versions of a kernel in one process must not share one.
        copy.__qualname__ = f"{original.__name__}_{suffix}"
        if original is entry:
            return numba.njit(nogil=True, **options)(copy)
        if original.kernel_kind == "spliced":
            return numba.njit(error_model="numpy", inline="always")(copy)
        return register_jitable(forceinline=original.kernel_kind == "inline", **options)(copy)

    return link(entry, copied, _translated)


def compile_entry(entry: Any, signature: tuple[Any, ...], name: str, seconds: float) -> Callable[..., Any]:
    """The machine code of `entry`. `name` stands for its source, and compiling takes about `seconds`."""
    with global_compiler_lock, _jit_enabled(), _collecting_seldom(), contextlib.ExitStack() as waiting:
        dispatcher = _dispatcher(entry, fingerprint(name, CODE, intrinsics.CODE))
        toolchain = fingerprint(
            CODE,
            intrinsics.CODE,
            (sys.version, numba.__version__, llvmlite.__version__),
            dispatcher.targetctx.codegen().magic_tuple(),
            [getattr(config, setting, None) for setting in _SETTINGS],
        )
        dispatcher._cache = _Cache(f"{name}-{toolchain}", lambda: waiting.enter_context(_announced(seconds)))
        dispatcher.compile(tuple(map(_numba_type, signature)))
        dispatcher.disable_compile()
    return dispatcher
