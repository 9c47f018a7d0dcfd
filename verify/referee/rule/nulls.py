"""Product nulls of Lemma 3.2 in bulk, and every level that a rule spends under them, in doubles.

An array of laws has shape (laws, n, 2). The pair (a, b) with a < 1 < b is the two-point law of mean one;
(a, 1) is the point mass at a <= 1. These doubles only steer the search: `witness` decides, in rationals.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from proofs.oracle.race import race_in_doubles
from verify.referee.rule.calls import Rule


@dataclass(frozen=True)
class Allowance:
    """What rounding may do to a value p: move it by rtol p + atol.

    If a valid rule is computed that well, P(computed <= alpha) <= P(true <= alpha + slack) <= alpha + slack.
    """

    rtol: float
    atol: float

    def slack(self, p: np.ndarray) -> np.ndarray:
        return self.rtol * p + self.atol

    def exceeds(self, p: np.ndarray, q: np.ndarray) -> np.ndarray:
        return p > q + self.slack(q)


def largest_atom(n: int) -> float:
    """Far enough from overflow that a product of all n inputs, or a square, is safe in a correct rule."""
    return 10.0 ** min(100, 240 // n)


def tidy(laws: np.ndarray) -> np.ndarray:
    """The nearest arrays that are laws."""
    top = largest_atom(laws.shape[1])
    a, b = laws[..., 0].clip(0, 1), laws[..., 1].clip(1, top)
    return np.stack([np.where(a < 1 / top, 0, a), np.where(a == 1, 1, b)], axis=-1)


def state_counts(laws: np.ndarray) -> np.ndarray:
    return 2 ** (laws[..., 1] > 1).sum(axis=1)


def gaffke_k(points: np.ndarray) -> np.ndarray:
    """K_n of each row by the positive recurrence, so that judging a rule never rests on production."""
    gains = [(gain, 1) for gain in np.maximum(points.T - 1, 0)]
    return race_in_doubles(gains, np.maximum(1 - points.T, 0), len(points))


class Profiles(NamedTuple):
    """Laws with equally many states; each row runs through one law's states by increasing value."""

    members: np.ndarray
    points: np.ndarray
    levels: np.ndarray
    spent: np.ndarray
    """P(rule <= level). It is 0 at all but the last of tied states, and throughout if a call failed."""


def _states(laws: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    a, b = laws[:, None, :, 0], laws[:, None, :, 1]
    split = b > 1
    bit = np.maximum(split.cumsum(axis=2) - 1, 0)
    high = split & (np.arange(count)[:, None] >> bit & 1).astype(bool)
    width = np.where(split, b - a, 1)
    mass = np.where(high, (1 - a) / width, np.where(split, (b - 1) / width, 1))
    return np.where(high, b, a), mass.prod(axis=2)


def profiles(rule: Rule, laws: np.ndarray) -> Iterator[Profiles]:
    counts = state_counts(laws)
    groups = [np.flatnonzero(counts == count) for count in np.unique(counts)]
    states = [_states(laws[index], counts[index[0]]) for index in groups]
    answers = rule(np.concatenate([points.reshape(-1, rule.n) for points, _ in states]))
    parts = np.split(answers, np.cumsum([mass.size for _, mass in states])[:-1])
    for index, (points, mass), part in zip(groups, states, parts, strict=True):
        values = part.reshape(mass.shape)
        order = np.arange(len(index))[:, None], values.argsort(axis=1, kind="stable")
        levels, spent = values[order], mass[order].cumsum(axis=1)
        spent[:, :-1][levels[:, :-1] == levels[:, 1:]] = 0
        spent[np.isnan(levels[:, -1])] = 0
        yield Profiles(index, points[order], np.fmin(levels, 1), spent)


def overspending(group: Profiles, allowance: Allowance) -> np.ndarray:
    return (group.spent - group.levels - allowance.slack(group.levels)).max(axis=1)


def excesses(rule: Rule, laws: np.ndarray, allowance: Allowance) -> np.ndarray:
    """For each law, the most by which a level is overspent beyond the allowance. Positive is a violation."""
    result = np.empty(len(laws))
    for group in profiles(rule, laws):
        result[group.members] = overspending(group, allowance)
    return result
