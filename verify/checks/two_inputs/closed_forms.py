"""The library against each derived form, which mpmath evaluates as it stands, cancellation and all."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from random import Random
from typing import Any

import mpmath
import sympy as sp

import gaffke
from proofs.evidence import Evidence, require
from proofs.two_inputs import forms
from proofs.two_inputs.forms import a, alpha, b, s, x, y
from properties.rounding import log_allowance, require_close
from verify.checks.mean_tests.samples import ABOVE, BELOW, EDGES

DIGITS = 400
"""1 - sqrt(1 - alpha) cancels 300 digits at alpha = 1e-300, which leaves 100."""

Case = tuple[float, ...]


@cache
def _derived(name: str) -> Callable[..., Any]:
    arguments, form = {
        "k1": lambda: ([x], forms.k1()),
        "k2": lambda: ([x, y], forms.everywhere(forms.k2("mixed"), x, y)),
        "k2_admissible": lambda: ([x, y], forms.everywhere(forms.k2_admissible("mixed"), x, y)),
        "tau": lambda: ([a, b], forms.roots()[1]),
        "boundary": lambda: ([a, alpha], forms.boundary().subs(s, sp.sqrt(1 - alpha))),
    }[name]()
    return sp.lambdify(arguments, form, "mpmath")


def mixed_points(seed: int, count: int) -> list[tuple[float, float]]:
    """Every pair of edges, then points whose distances from the edges span many orders of magnitude."""
    generator = Random(seed)

    def draw() -> tuple[float, float]:
        reach = generator.choice([1, 1, 15])
        near = 10 ** -generator.uniform(0.01, reach)
        return generator.choice([near, 1 - near]), 1 + 10 ** generator.uniform(-reach, reach)

    return [*product(BELOW, ABOVE), *(draw() for _ in range(count))]


def _cases(name: str, seed: int, count: int) -> list[Case]:
    mixed = mixed_points(seed, count)
    if name == "tau":
        return list(mixed)
    if name == "boundary":
        return [*((low, 1 / high) for low, high in mixed), *((1.0, 1 / high) for high in ABOVE)]
    if name == "k1":
        return [(value,) for value in dict.fromkeys([*EDGES, *(v for point in mixed for v in point)])]
    drawn = [
        point
        for low, high in mixed[-count:]
        for point in ((low, high), (high, low), (1 + low, high), (low, 1 / high))
    ]
    return [*product(EDGES, repeat=2), *drawn]


def _library(name: str, cases: list[Case]) -> Iterator[tuple[str, Any]]:
    """Each route by which the library reaches this form, with its values."""
    if name != "k1":
        yield f"bivariate.{name}", getattr(gaffke.bivariate, name)(*zip(*cases, strict=True))
    methods = {"k1": ["gaffke", "admissible"], "k2": ["gaffke"], "k2_admissible": ["admissible"]}
    for method in methods.get(name, []):
        yield method, gaffke.combine_evalues(cases, method=method, axis=1)
        yield f"log {method}", gaffke.combine_evalues(cases, method=method, axis=1, log=True)


def library_matches(*, seed: int, count: int, name: str, distortion: float = 0.0) -> Evidence:
    """The library computes the derived form `name`, times 1 + distortion."""
    cases, worst = _cases(name, seed, count), 0.0
    with mpmath.workdps(DIGITS):
        exact = [_derived(name)(*map(mpmath.mpf, case)) * (1 + mpmath.mpf(distortion)) for case in cases]
    for route, values in _library(name, cases):
        for case, computed, value in zip(cases, values, exact, strict=True):
            if route.startswith("log"):
                log = float(mpmath.log(value))
                close = abs(computed - log) <= log_allowance(log)
                require(close, "the logarithm is off", route=route, at=case, computed=computed, exact=log)
            else:
                worst = max(worst, require_close(computed, value, route=route, at=case))
    return {"summary": f"The largest relative error was {worst:.1e}.", "cases": len(cases), "digits": DIGITS}
