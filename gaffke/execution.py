"""Whether the library's numerical kernels are interpreted or compiled. Only the speed depends on it.

By default small work is interpreted, which starts at once, and a kernel is compiled when that pays.
"""

import contextlib
from collections.abc import Iterator
from importlib import import_module

from gaffke._arguments import choice
from gaffke._engine.kernels import Entry

__all__ = ["compile_all", "using"]

_MODES = ("auto", "compiled", "interpreted")
_USERS_OF_KERNELS = ("_evalues", "_interval", "certified", "comparators")


@contextlib.contextmanager
def using(mode: str) -> Iterator[None]:
    """Run the kernels in one way, on every thread, until the `with` block ends.

    Parameters
    ----------
    mode : {"auto", "compiled", "interpreted"}
        "compiled" compiles each kernel, or loads it from the cache, on its first call. "interpreted" never
        does, and is about a thousand times slower on large work. "auto" is the default.

    Returns
    -------
    context manager

    References
    ----------
    .. [1] Numba's documentation, "Notes on Caching", for the folders in which compiled code is kept.

    Examples
    --------
    >>> import gaffke
    >>> with gaffke.execution.using("interpreted"):
    ...     gaffke.combine_evalues([2, 4])
    0.125
    """
    before = Entry.mode
    Entry.set_mode(choice("mode", mode, _MODES))
    try:
        yield
    finally:
        Entry.set_mode(before)


def compile_all() -> None:
    """Compile every kernel, or load it from the cache, so that no later call waits for that.

    Call it when a container's image is built, when a server starts, or before a pool of processes is forked.

    Returns
    -------
    None

    References
    ----------
    .. [1] Numba's documentation, "Notes on Caching", for the folders in which compiled code is kept.

    Examples
    --------
    >>> import gaffke
    >>> gaffke.execution.compile_all()
    """
    for module in _USERS_OF_KERNELS:
        import_module(f"gaffke.{module}")
    for instance in Entry.instances:
        instance.compiled()
