"""Run groups of benchmarks and print a Markdown table for each. Exit with 1 if a figure misses its must."""

import argparse
import os
import pkgutil
import platform
import sys
from importlib import import_module
from importlib.metadata import version

from benchmarks import groups
from benchmarks.table import header, row
from benchmarks.timing import Figure, duration, rounded


def _line(figure: Figure) -> str:
    sign = ">= " if figure.at_least else "<= "
    must, aim = ("" if limit is None else sign + rounded(limit) for limit in (figure.must, figure.aim))
    if not figure.meets(figure.must):
        verdict = "MISSED"
    elif figure.aim is not None:
        verdict = "aim met" if figure.meets(figure.aim) else "must met"
    else:
        verdict = "" if figure.must is None else "met"
    seconds = "" if figure.seconds is None else duration(figure.seconds)
    value = "" if figure.value is None else f"{rounded(figure.value)} {figure.unit}"
    return row(figure.work.strip(), seconds, value, must, aim, verdict)


def main() -> int:
    names = [module.name for module in pkgutil.iter_modules(groups.__path__)]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"{', '.join(names)} (default: all)")
    chosen = parser.parse_args().groups or names
    for name in chosen:
        if name not in names:
            parser.error(f"there is no group {name!r}; choose from {', '.join(names)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
    missed = False
    for name in chosen:
        group = import_module(f"{groups.__name__}.{name}")
        print(f"\n### {name}\n\n{(group.__doc__ or '').splitlines()[0]}\n")
        print(header("Work", "Time", "Figure", "Must", "Aim", "Verdict"))
        for figure in group.run():
            print(_line(figure), flush=True)
            missed |= not figure.meets(figure.must)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
