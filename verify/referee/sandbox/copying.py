"""A function and what it refers to, as bytes that a new interpreter can load."""

import io
import site
import sys
import sysconfig
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from verify.referee.loading import OUR_PACKAGES, OUR_ROOT

_LOCKS = {type(threading.Lock()): threading.Lock, type(threading.RLock()): threading.RLock}


class _Pickler(cloudpickle.Pickler):
    """Locks and pools of threads belong to one process, so the copy gets new ones, free and idle."""

    def reducer_override(self, item: Any) -> Any:
        kind = type(item)
        if kind in _LOCKS:
            return _LOCKS[kind], ()
        if kind is ThreadPoolExecutor and not item._shutdown:
            return kind, (item._max_workers, "", item._initializer, item._initargs)
        if kind is ThreadPool:
            return kind, (item._processes, item._initializer, item._initargs)
        if isinstance(item, threading.Thread) or (kind is threading.Condition and item._waiters):
            raise TypeError("it works with a thread that is running here")
        return super().reducer_override(item)


def _users_modules() -> list[ModuleType]:
    """The modules that are neither installed nor ours: tests, scripts and their neighbours."""
    homes = (
        *(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")),
        *site.getsitepackages(),
        site.getusersitepackages(),
        *(str(OUR_ROOT / name) for name in OUR_PACKAGES),
    )
    return [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and vars(module).get("__name__") == name
        and (file := str(vars(module).get("__file__"))).endswith(".py")
        and not any(map(Path(file).is_relative_to, homes))
    ]


def copies(item: Any) -> Iterator[bytes]:
    """The ways in which `item` can be pickled, the most faithful first.

    The user's own modules go by value at first: pytest's cannot be imported again, and any may have been
    changed since it was imported. Then they go by name, which asks less of what they hold.
    """
    registered = cloudpickle.list_registry_pickle_by_value()
    for modules in ([m for m in _users_modules() if m.__name__ not in registered], []):
        file, done = io.BytesIO(), False
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            with suppress(Exception):  # Pickling runs the user's code, which may raise anything.
                _Pickler(file).dump(item)
                done = True
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)
        if done:
            yield file.getvalue()
