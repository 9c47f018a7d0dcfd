"""The shape of the improvement, as the library computes it: the paper's first figure and the gap's peak."""

from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize

import gaffke
from proofs.evidence import Evidence, require
from proofs.two_inputs.gap import PRINTED_MAXIMUM, PRINTED_PLACE
from properties.rounding import RTOL, require_close
from verify.exhibits import Figure, Heatmap, Lines, Series

LEVELS = (0.5, 0.05, 1e-3, 0.9)
"""The caption names no level. The figure shows the first."""


def _gap(a: Any, b: Any) -> Any:
    return gaffke.bivariate.k2(a, b) - gaffke.bivariate.k2_admissible(a, b)


def _least_rejected(rule: Any, a: float, level: float) -> float:
    return float(brentq(lambda b: rule(a, b) - level, 1, 4 / level, xtol=1e-15, rtol=1e-15))


def _rounded(values: Any) -> Any:
    return np.round(values, 6).tolist()


def redraw(levels: int = 2, meeting: tuple[float, ...] = (0.0, 1.0)) -> Evidence:
    """The boundaries, found by root-finding on each rule, meet just at the `meeting` values of a."""
    lows, curves = np.arange(33) / 32, []
    for level in LEVELS[:levels]:
        old = [_least_rejected(gaffke.bivariate.k2, a, level) for a in lows]
        new = [_least_rejected(gaffke.bivariate.k2_admissible, a, level) for a in lows]
        for a, plain, improved in zip(lows, old, new, strict=True):
            require_close(gaffke.bivariate.boundary(a, level), improved, a=a, alpha=level)
            drop = 1 - improved / plain
            holds = abs(drop) <= RTOL if a in meeting else drop > RTOL
            require(
                holds, "the boundaries are not as the caption says", a=a, alpha=level, b=[plain, improved]
            )
        curves.append((old, new))
    highs = 1 + np.arange(41) / 10
    surface = _gap(lows, highs[:, None])
    inside = (lows > 0) & (lows < 1) & (highs[:, None] > 1)
    require(np.all(np.where(inside, surface > 0, surface == 0)), "the reduction has the wrong sign somewhere")
    series = [
        Series(name, _rounded(lows), _rounded(b)) for name, b in zip(("K2", "K2 ad"), curves[0], strict=True)
    ]
    panels = [
        Lines(f"Rejection boundaries at level {LEVELS[0]}", "smaller input a", "larger input b", series),
        Heatmap(
            "Reduction in the p-value",
            "smaller input a",
            "larger input b",
            "K2 - K2 ad",
            _rounded(lows),
            _rounded(highs),
            _rounded(surface),
        ),
    ]
    caption = (
        r"Left: each rule rejects on and above its curve. Right: $K_2 - K_2^{\mathrm{ad}}$, which vanishes "
        "along $a = 0$, $a = 1$ and $b = 1$."
    )
    return {
        "summary": "The improved boundary is lower for $0 < a < 1$ and meets the other at both ends; the "
        f"reduction drawn reaches {surface.max():.4f}.",
        "cases": levels * lows.size + surface.size,
        "figures": [Figure(caption, panels)],  # type: ignore[arg-type]
    }


def search_for_the_peak(distortion: float = 0.0) -> Evidence:
    """A search that is not told the answer ends at the printed value, times 1 + distortion, and place."""
    axis = np.concatenate([[0], np.geomspace(1e-3, 1e3, 120)])
    grid = _gap(axis[:, None], axis)
    start = np.sort(axis[list(np.unravel_index(np.argmax(grid), grid.shape))])
    options = {"xatol": 1e-8, "fatol": 1e-15}
    found = minimize(lambda z: -_gap(*np.abs(z)), start, method="Nelder-Mead", options=options)
    place = np.abs(found.x).tolist()
    require_close(-found.fun, float(PRINTED_MAXIMUM) * (1 + distortion), at=place)
    # The peak is flat: values good to 1e-16 fix its place to about 1e-8.
    close = np.allclose(place, [float(value) for value in PRINTED_PLACE], rtol=0, atol=1e-6)
    require(close, "the search ends elsewhere", at=place)
    return {
        "summary": f"The search ends at ({place[0]:.5f}, {place[1]:.5f}) with the gap {-found.fun:.12f}.",
        "cases": grid.size,
    }
