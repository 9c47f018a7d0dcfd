"""The rule point by point: against K_n, under permutations, and as one input grows."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator

from proofs.oracle import rules
from verify.referee.rule import proposals
from verify.referee.rule.calls import Rule
from verify.referee.rule.corners import lowest_corners
from verify.referee.rule.nulls import Allowance, gaffke_k

Example = dict[str, Any]


@dataclass
class Survey:
    """What was seen. An example that is None was looked for at `points` or `pairs` places and not seen."""

    points: int = 0
    pairs: int = 0
    regions: list[dict[str, Any]] = field(default_factory=list)
    below: Example | None = None
    above: Example | None = None
    not_monotone: Example | None = None
    not_symmetric: Example | None = None


def _clearest(seen: np.ndarray, gap: np.ndarray) -> int | None:
    """The first place, as the simplest come first, whose gap is plain to the eye; else the widest gap."""
    return int(np.where(seen, np.minimum(gap, 1e-3), -1).argmax()) if seen.any() else None


def _against_k(points: np.ndarray, values: np.ndarray, at: int | None) -> Example | None:
    if at is None:
        return None
    point = points[at].tolist()
    return {"point": point, "value": float(values[at]), "k": float(rules.gaffke_k(point))}


def _pair(
    points: np.ndarray, values: np.ndarray, others: np.ndarray, theirs: np.ndarray, at: int | None
) -> Example | None:
    if at is None:
        return None
    return {
        "points": [points[at].tolist(), others[at].tolist()],
        "values": [float(values[at]), float(theirs[at])],
    }


def _raised(rng: Generator, points: np.ndarray, simple: int) -> np.ndarray:
    count, n = points.shape
    rows, i = np.arange(count), rng.integers(0, n, count)
    old, step = points[rows, i], 10 ** rng.uniform(-6, 1, count)
    new = np.where(rng.random(count) < 0.5, old + step, np.maximum(old * (1 + step), 1e-12))
    new = np.where((old < 1) & (rng.random(count) < 0.2), 1, new)
    new[:simple] = np.maximum(2 * old[:simple], 0.5)
    raised = points.copy()
    raised[rows, i] = new
    return raised


def take_survey(rule: Rule, survey: Survey, allowance: Allowance, rng: Generator, count: int) -> np.ndarray:
    """Fill in `survey` from about `count` more points; return points at which the rule is below K_n."""
    simple = proposals.round_points(rng, min(count // 2, 512), rule.n)
    points = np.vstack([simple, proposals.random_points(rng, count, rule.n)])
    values, k = rule(points), gaffke_k(points)
    below, above, answered = allowance.exceeds(k, values), allowance.exceeds(values, k), ~np.isnan(values)
    survey.points += int(answered.sum())
    survey.below = survey.below or _against_k(points, values, _clearest(below, k - values))
    survey.above = survey.above or _against_k(points, values, _clearest(above & (values <= 1), values - k))
    some_high, some_low = points.max(axis=1) > 1, points.min(axis=1) < 1
    regions = {
        "none above 1": ~some_high,
        "mixed": some_high & some_low,
        "none below 1": some_high & ~some_low,
    }
    tallies = {"below": below, "equal": answered & ~below & ~above, "above": above}
    old = survey.regions or [dict.fromkeys(tallies, 0)] * len(regions)
    survey.regions = [
        {
            "inputs": name,
            **{side: before[side] + int((where & inside).sum()) for side, where in tallies.items()},
        }
        for before, (name, inside) in zip(old, regions.items(), strict=True)
    ]

    some = slice(len(simple) + count // 6)
    base, own = points[some], values[some]
    raised, shuffled = _raised(rng, base, len(simple)), rng.permuted(base, axis=1)
    shuffled = np.where((shuffled == base).all(axis=1)[:, None], np.roll(base, 1, axis=1), shuffled)
    higher, permuted = rule(raised), rule(shuffled)
    survey.pairs += int((~np.isnan(own + higher + permuted)).sum())
    own, higher, permuted = (np.where(v <= 1, v, np.nan) for v in (own, higher, permuted))
    rose = _clearest(allowance.exceeds(higher, own), higher - own)
    moved = _clearest(
        allowance.exceeds(permuted, own) | allowance.exceeds(own, permuted), abs(permuted - own)
    )
    survey.not_monotone = survey.not_monotone or _pair(base, own, raised, higher, rose)
    survey.not_symmetric = survey.not_symmetric or _pair(base, own, shuffled, permuted, moved)

    unlike = (below | above) & (values < 1)
    corners, heights = lowest_corners(rule, points[unlike], values[unlike], rng, count // 3)
    corners = corners[allowance.exceeds(gaffke_k(corners), heights)]
    # The likeliest points for their value come first, as a short search sees only the head of the list.
    leads = points[below]
    leads = leads[np.argsort(values[below] * np.maximum(leads, 1).prod(axis=1), kind="stable")]
    # Corners are few but the best leads, so they are repeated until they are drawn as often as the rest.
    return np.vstack([corners, leads, np.repeat(corners, len(leads) // max(len(corners), 1), axis=0)])
