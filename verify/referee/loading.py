"""Finding the function that FILE.py:FUNCTION names. `load` executes the file, so only a sandbox calls it."""

import codecs
import sys
import traceback
from collections.abc import Callable
from functools import reduce
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from verify.referee.faults import BadRequest, one_line

Target = Callable[..., Any] | str
OUR_PACKAGES = ("gaffke", "proofs", "properties", "verify")
OUR_ROOT = Path(__file__).parents[2]


def locate(target: str) -> tuple[Path, str]:
    file, _, name = target.rpartition(":")
    if not file or not name:
        raise BadRequest(f"name the code as FILE.py:FUNCTION, not {target!r}")
    path = Path(file).expanduser()
    if not path.is_file():
        raise BadRequest(
            f"{file} is a folder, not a Python file" if path.is_dir() else f"no such file: {file}"
        )
    return path, name


def _source(path: Path) -> str | bytes:
    """Python itself reads UTF-8 marks and coding lines from bytes, but not what PowerShell's `>` writes."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data:
        raise ValueError("it is not UTF-8 text; save it as UTF-8")
    return data


def _execute(path: Path) -> ModuleType:
    """Run the file as an import would: its neighbours, and its own package if it has one, are in reach."""
    root, package = path.parent, list[str]()
    while (root / "__init__.py").is_file() and root != root.parent:
        root, package = root.parent, [root.name, *package]
    sys.path[:0] = [str(root), str(path.parent)] if package else [str(root)]
    sys.argv = [str(path)]
    # A gaffke.py beside the file must win over ours, or we would referee ourselves.
    theirs = {name for name in OUR_PACKAGES if PathFinder.find_spec(name, [str(root), str(path.parent)])}
    for loaded in [name for name in sys.modules if name.partition(".")[0] in theirs]:
        del sys.modules[loaded]
    name = ".".join([*package, path.stem.replace(".", "_")])
    spec = ModuleSpec(f"{name}_refereed" if name in sys.modules else name, None, origin=str(path))
    spec.has_location = True
    module = sys.modules[spec.name] = module_from_spec(spec)
    exec(compile(_source(path), str(path), "exec", dont_inherit=True), module.__dict__)
    return module


def load(target: Target) -> Callable[..., Any]:
    if not isinstance(target, str):
        return target
    path, name = locate(target)
    try:
        module = _execute(path.resolve())
    except BaseException as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path.resolve())
        ]
        where = f" (line {lines[-1]})" if lines else ""
        raise BadRequest(
            f"cannot load {path}: {type(error).__name__}: {one_line(str(error))}{where}"
        ) from None
    try:
        function: Any = reduce(getattr, name.split("."), module)
    except AttributeError:
        own = [k for k, v in vars(module).items() if getattr(v, "__module__", None) == module.__name__]
        offer = one_line(", ".join(k for k in own if not k.startswith("_")))
        raise BadRequest(
            f"{path} has no function {name!r}" + (f"; it defines {offer}" if offer else "")
        ) from None
    if not callable(function):
        raise BadRequest(f"{name} in {path} is of type {type(function).__name__}, not a function")
    return function
