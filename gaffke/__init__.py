"""Gaffke's p-value and the distribution-free interval for a bounded mean.

>>> import gaffke
>>> round(gaffke.combine_evalues([0.5, 2, 2]), 6)
0.388889
>>> [round(end, 4) for end in gaffke.mean_interval([0.2, 0.5, 0.9])]
[0.131, 0.9]
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gaffke import bivariate, certified, comparators
    from gaffke import execution as execution
    from gaffke._dirichlet import DirichletAverage
    from gaffke._ends import ConfidenceInterval
    from gaffke._evalues import combine_evalues, combine_evalues_randomized, symmetric_means
    from gaffke._interval import mean_interval
    from gaffke._mean_test import MeanTestResult, mean_test

    __version__: str

__all__ = [
    "ConfidenceInterval",
    "DirichletAverage",
    "MeanTestResult",
    "bivariate",
    "certified",
    "combine_evalues",
    "combine_evalues_randomized",
    "comparators",
    "mean_interval",
    "mean_test",
    "symmetric_means",
]

# Names are resolved on first use, so that the command line starts without NumPy and Numba.
_HOMES = {
    "ConfidenceInterval": "_ends",
    "DirichletAverage": "_dirichlet",
    "MeanTestResult": "_mean_test",
    "combine_evalues": "_evalues",
    "combine_evalues_randomized": "_evalues",
    "mean_interval": "_interval",
    "mean_test": "_mean_test",
    "symmetric_means": "_evalues",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        value = getattr(import_module(f"gaffke.{_HOMES[name]}"), name)
    elif name in __all__ or name == "execution":
        value = import_module(f"gaffke.{name}")
    elif name == "__version__":
        value = import_module("importlib.metadata").version("gaffke-verify")
    else:
        raise AttributeError(f"module 'gaffke' has no attribute {name!r}")
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__", "execution"]
