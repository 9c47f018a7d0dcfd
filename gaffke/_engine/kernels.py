"""Marking functions as kernels, and choosing for each call whether to interpret or to compile.

Interpreted, a kernel starts at once and runs about a thousand times slower. It is compiled, or loaded from
the cache, as soon as one call would take about as long as that does, or the calls so far look like a loop.
"""

import logging  # noqa: F401
import os
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from gaffke._engine.interpreter import interpret
from gaffke._engine.linking import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

REAL, INTEGER = "float64", "int64"

LOADING_SECONDS = 0.8
"""The time to import Numba and load a first kernel from the cache. Further ones take next to none."""

PATIENCE_WITH_CACHE, PATIENCE_WITHOUT = 0.25, 1.5
"""The seconds that a process spends on interpreting a kernel before it is taken to be in a loop."""

_LOADING = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child forked in the middle of a compilation would wait for ever on locks that nobody will release.
    # `logging`, which Numba uses, also locks itself for a fork. Being imported first, it does so after this.
    os.register_at_fork(
        before=_LOADING.acquire, after_in_parent=_LOADING.release, after_in_child=_LOADING.release
    )


class Array(NamedTuple):
    dimensions: int
    layout: str
    readonly: bool


def reads(dimensions: int, *, strided: bool = False) -> Array:
    """An input array of doubles. Declaring it read-only lets one compilation serve writable arrays too."""
    return Array(dimensions, "A" if strided else "C", True)


def writes(dimensions: int) -> Array:
    return Array(dimensions, "C", False)


def _marked(function: Any, kind: str) -> Any:
    function.kernel_kind = kind
    return function


def kernel(function: Function) -> Function:
    """A function that only kernels call. It may not raise a float to a whole power: Python rounds that once,
    and Numba after each multiplication.
    """
    return _marked(function, "called")


def inline(function: Function) -> Function:
    """A kernel that is small enough to be copied into each of its callers."""
    return _marked(function, "inline")


def spliced(function: Function) -> Function:
    """A kernel with one caller, compiled as part of it.

    Numba optimizes and assembles a function together with all that it calls, so each level of calls above a
    large kernel would pay for that kernel again.
    """
    return _marked(function, "spliced")


def interpreted_as(in_numpy: Callable[..., Any]) -> Callable[[Function], Function]:
    """For a long loop: the same operations on whole arrays, which the interpreter runs in its place."""

    def decorate(function: Any) -> Any:
        function.in_numpy = in_numpy
        return function

    return decorate


class Entry:
    """A kernel that Python calls. The attribute `run` does the same as a call, and saves a little time."""

    mode = "auto"
    instances: list["Entry"] = []  # noqa: RUF012

    def __init__(
        self, function: Any, signature: tuple[Any, ...], interpreting: Callable[..., float], compiling: float
    ) -> None:
        self.function, self.signature = _marked(function, "entry"), signature
        self.interpreting, self.compiling = interpreting, compiling
        self.run: Callable[..., Any] = self._choose
        self._interpreted: Callable[..., Any] | None = None
        self._compiled: Callable[..., Any] | None = None
        self._cached: bool | None = None
        self._spent = 0.0
        Entry.instances.append(self)

    def __call__(self, *arguments: Any) -> Any:
        return self.run(*arguments)

    @classmethod
    def set_mode(cls, mode: str) -> None:
        with _LOADING:
            cls.mode = mode
            for instance in cls.instances:
                instance.run = instance._choose

    def _name(self) -> str:
        return f"{self.function.__name__.lstrip('_')}-{fingerprint(self.function, self.signature)}"

    def compiled(self) -> Callable[..., Any]:
        with _LOADING:
            if self._compiled is None:
                from gaffke._engine.compiler import compile_entry

                self._compiled = compile_entry(self.function, self.signature, self._name(), self.compiling)
            if Entry.mode != "interpreted":
                self.run = self._compiled
            return self._compiled

    def _is_cached(self) -> bool:
        # The lock also keeps a fork out of the imports.
        with _LOADING:
            if self._cached is None:
                from gaffke._engine import cache

                self._cached = cache.holds(self._name())
            return self._cached

    def _pays_to_compile(self, seconds: float) -> bool:
        """For a call that would take about so long if it were interpreted."""
        if Entry.mode != "auto":
            return Entry.mode == "compiled"
        # Few calls come alone, so a third of the time to compile is already too much.
        if self._compiled or self._spent > PATIENCE_WITHOUT or seconds > self.compiling / 3:
            return True
        loaded = any(instance._compiled for instance in Entry.instances)
        worth_loading = loaded or self._spent > PATIENCE_WITH_CACHE or seconds > LOADING_SECONDS
        return worth_loading and self._is_cached()

    def expect(self, *arguments: Any) -> None:
        """Judge work as a whole, before it is split into calls that would each look small."""
        if self.run is not self._compiled and self._pays_to_compile(self.interpreting(*arguments)):
            self.compiled()

    def _choose(self, *arguments: Any) -> Any:
        guess = self.interpreting(*arguments)
        if self._pays_to_compile(guess):
            return self.compiled()(*arguments)
        self._interpreted = self._interpreted or interpret(self.function)
        # The guess stands in for the call until it ends, so that other threads see what is under way.
        self._spent += guess
        start = time.thread_time()
        try:
            return self._interpreted(*arguments)
        finally:
            self._spent += time.thread_time() - start - guess


def entry(*signature: Any, interpreting: Callable[..., float], compiling: float) -> Callable[[Any], Entry]:
    """Make an `Entry`. `interpreting` guesses the seconds of a call from its arguments.

    `compiling` is the seconds that Numba takes. Only the ratio of the two matters, so any machine will do.
    """
    return lambda function: Entry(function, signature, interpreting, compiling)
