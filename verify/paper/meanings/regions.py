"""The meanings of Section 3 as algebra, from the closed forms that `proofs.two_inputs.forms` derives."""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from proofs.two_inputs import forms
from proofs.two_inputs.forms import a, b, s, t
from verify.paper.deciding.proof import Region

_ALPHA = 1 - s**2


def _level() -> dict[Any, Any]:
    boundaries = {("B", _ALPHA, low): forms.boundary().xreplace({a: sp.S(low)}) for low in (a, 0, 1)}
    return {"s": s, "alpha": _ALPHA, ("s", _ALPHA): s, "T": forms.tau_at_level(), **boundaries}


def _point(high: Any, root: Any) -> dict[Any, Any]:
    """The mixed point (a, high), whose tau is `root`."""
    return {
        **{"a": a, "b": high, "t": root, ("tau", a, high): root},
        ("K", 2, a, high): forms.at(forms.k2("mixed"), a, high),
        **dict.fromkeys([("K^ad", 2, a, high), ("K^ad", 2)], forms.k2_on_axis(root)),
    }


def _on_mixed() -> Region:
    """The mixed quadrant in terms of a and tau, which clears the radical."""
    return Region(_point(forms.b_at_tau(), t), [a >= 0, a < 1, t > 1, forms.b_at_tau() > 1])


def _any_pair() -> list[Region]:
    """Each quadrant, with the inputs x and y in either order."""
    quadrants = [_on_mixed()]
    for name in ("lower", "upper"):
        values = {("K", 2, a, b): forms.k2(name), ("K^ad", 2, a, b): forms.k2_admissible(name)}
        # Off the mixed quadrant tau is undefined, so nothing may depend on its value.
        quadrants.append(Region({"a": a, "b": b, ("tau", a, b): t, **values}, forms.QUADRANTS[name]))
    found = []
    for symbols, given in quadrants:
        pair = symbols["a"], symbols["b"]
        for x, y in (pair, pair[::-1]):
            rules = {(rule, 2, x, y): symbols[rule, 2, *pair] for rule in ("K", "K^ad")}
            found.append(Region({**symbols, **rules, "x": x, "y": y}, given))
    return found


def _mixed() -> list[Region]:
    return [Region({**_level(), **_on_mixed().symbols}, [*_on_mixed().given, *forms.LEVELS])]


def _at_root() -> list[Region]:
    high = forms.boundary()
    symbols = {**_level(), **_point(high, forms.tau_at_level())}
    gap = symbols["K", 2, a, high] - symbols["K^ad", 2]
    return [Region({**symbols, "Delta": gap, ("Delta", a, s): gap}, [a >= 0, a < 1, *forms.LEVELS])]


def _states(*rejected: int) -> list[Region]:
    """If any indices are given, the side states with these are rejected and the others are not."""
    lows, highs = sp.symbols("a_1 a_2", real=True), sp.symbols("b_1 b_2", real=True)
    given = [
        *forms.LEVELS,
        *(c for low, high in zip(lows, highs, strict=True) for c in (low >= 0, low < 1, high > 1)),
    ]
    for i in (1, 2) if rejected else ():
        edge = forms.boundary().xreplace({a: lows[2 - i]})
        given.append(highs[i - 1] >= edge if i in rejected else highs[i - 1] < edge)
    symbols = _level()
    for i, (low, high) in enumerate(zip(lows, highs, strict=True), 1):
        mass = forms.at(forms.high_mass(), low, high)
        symbols |= {("a", i): low, ("b", i): high, ("p", i): mass, ("r", i): 1 - mass}
        symbols |= {f"a_{i}": low, f"b_{i}": high}
    return [Region({**symbols, "i": sp.S(i)}, given) for i in (1, 2)]


def _witness() -> list[Region]:
    lost = (1 - forms.at(forms.high_mass(), a, t)) * (1 - forms.at(forms.high_mass(), sp.S.Zero, b))
    symbols = {"a": a, "b": b, "t": t, ("K", 2, 0, t): forms.k2_on_axis(t), ("pi", t): 1 - lost}
    return [Region(symbols, [*forms.MIXED, t > 1])]


def _constants() -> list[Region]:
    half, two = sp.S.Half, sp.S(2)
    return [Region({("K^ad", 2, half, two): forms.at(forms.k2_admissible("mixed"), half, two)}, [])]


_BUILDERS: dict[str, Callable[[], list[Region]]] = {
    "any_pair": _any_pair,
    "mixed": _mixed,
    "at_root": _at_root,
    "four_states": _states,
    "one_side": lambda: _states(1),
    "both_sides": lambda: _states(1, 2),
    "witness": _witness,
    "constants": _constants,
}


@cache
def regions(meaning: str) -> list[Region]:
    """Parts that together make up the range of this meaning. There are none if it is beyond algebra."""
    return _BUILDERS[meaning]() if meaning in _BUILDERS else []
