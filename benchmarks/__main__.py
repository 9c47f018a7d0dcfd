"""Run groups of benchmarks and print a Markdown table for each. Exit with 1 if a figure misses its must."""

import argparse
import os
import pkgutil
import platform
import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.metadata import version
from types import ModuleType

import llvmlite.binding

from benchmarks import groups
from benchmarks.table import header, row
from benchmarks.timing import Figure, duration, rounded
from gaffke import execution


def _line(figure: Figure) -> str:
    sign = ">= " if figure.at_least else "<= "
    must, aim = ("" if limit is None else sign + rounded(limit) for limit in (figure.must, figure.aim))
    seconds = "" if figure.seconds is None else duration(figure.seconds)
    value = "" if figure.value is None else f"{rounded(figure.value)} {figure.unit}"
    return row(figure.work.strip(), seconds, value, must, aim)


def _processor() -> str:
    return f"{platform.machine()} ({llvmlite.binding.get_host_cpu_name()})"


def _figures(group: ModuleType) -> Iterator[Figure]:
    """Within this process, speed is that of compiled kernels. The group `startup` times the first answers."""
    with execution.using("compiled"):
        yield from group.run()


def main() -> int:
    names = [module.name for module in pkgutil.iter_modules(groups.__path__)]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"{', '.join(names)} (default: all)")
    chosen = parser.parse_args().groups or names
    for name in chosen:
        if name not in names:
            parser.error(f"there is no group {name!r}; choose from {', '.join(names)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    print(f"{_processor()}, {os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
    missed = []
    for name in chosen:
        group = import_module(f"{groups.__name__}.{name}")
        print(f"\n### {name}\n\n{(group.__doc__ or '').splitlines()[0]}\n")
        print(header("Work", "Time", "Figure", "Must", "Aim"))
        for figure in _figures(group):
            print(_line(figure), flush=True)
            if not figure.meets(figure.must):
                missed.append(f"{name}: {figure.work}")
    for work in missed:
        print(f"Missed its must: {work}", file=sys.stderr)
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
