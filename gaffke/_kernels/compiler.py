"""How kernels are compiled and cached."""

import os
import threading
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba import types
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

REAL, INTEGER = types.float64, types.int64
_LOADING = threading.Lock()
if hasattr(os, "register_at_fork"):
    # A child forked in the middle of a compilation would wait for ever on locks that nobody will release.
    os.register_at_fork(
        before=_LOADING.acquire, after_in_parent=_LOADING.release, after_in_child=_LOADING.release
    )


def reads(dimensions: int, *, strided: bool = False) -> Any:
    """An input array. Declaring it read-only lets one compilation serve writable arrays too."""
    return types.Array(REAL, dimensions, "A" if strided else "C", readonly=True)


def writes(dimensions: int) -> Any:
    return types.Array(REAL, dimensions, "C")


def kernel(function: Function) -> Function:
    """A function that only compiled code calls."""
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function)


def inline(function: Function) -> Function:
    """A kernel that is small enough to be copied into each of its callers."""
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True, forceinline=True)(function)


def spliced(function: Function) -> Function:
    """A kernel with one caller, compiled as part of it.

    Numba optimizes and assembles a function together with all that it calls, so each level of calls above a
    large kernel would pay for that kernel again.
    """
    return numba.njit(error_model="numpy", inline="always")(function)


def _fingerprint(function: Any) -> str:
    folders = {Path(__file__).parent, Path(function.__code__.co_filename).parent}
    sources = sorted(path for folder in folders for path in folder.glob("*.py"))
    return f"{zlib.crc32(b''.join(path.read_bytes() for path in sources)):08x}"


def _compile(function: Any, signature: tuple[Any, ...]) -> Any:
    # Numba's cache watches only the entry point's own file. Its name carries the state of all the others.
    function.__qualname__ = f"{function.__name__}_{_fingerprint(function)}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit([signature], cache=True, **options)(function)
    except (RuntimeError, OSError):
        # There is no folder to cache in, or the disk is full.
        return numba.njit([signature], **options)(function)


def entry(*signature: Any) -> Callable[[Function], Function]:
    """A function that Python calls. It is compiled, or loaded from the cache, on its first call."""

    def decorate(function: Any) -> Any:
        compiled = None

        def call(*arguments: Any) -> Any:
            nonlocal compiled
            if compiled is None:
                with _LOADING:
                    compiled = compiled or _compile(function, signature)
            return compiled(*arguments)

        return call

    return decorate
