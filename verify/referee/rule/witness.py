"""From a law that seems to overspend to a refutation that can be checked by hand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, frexp, ldexp

import numpy as np
from numpy.random import Generator

from proofs.oracle.laws import Law, Point, point_mass, rejection_profile, states, two_point
from verify.referee.rule import proposals
from verify.referee.rule.calls import Rule
from verify.referee.rule.nulls import Allowance, excesses, profiles, state_counts, tidy
from verify.referee.rule.search import FAINT_RATIO

REPEATS = 6


@dataclass(frozen=True)
class Witness:
    """Under independent `laws`, P(rule <= alpha) is `probability`, which exceeds alpha."""

    laws: tuple[Law, ...]
    alpha: Fraction
    probability: Fraction
    rejected: tuple[tuple[Point, Fraction, float], ...]
    """Each rejected point, with its probability and the value that the rule returned."""


def exact_laws(law: np.ndarray) -> tuple[Law, ...]:
    return tuple(two_point(a, b) if b > 1 else point_mass(a) for a, b in law.tolist())


def stronger(rule: Rule, law: np.ndarray, allowance: Allowance, rng: Generator) -> Iterator[np.ndarray]:
    """Laws of ever larger excess, which leaves room to round the atoms."""
    best = excesses(rule, law[None], allowance)[0]
    for _ in range(40):
        if best > 0.01:
            break
        brood = int(np.clip(1024 // state_counts(law[None])[0], 8, 96))
        trials = proposals.mutate(rng, np.repeat(law[None], brood, axis=0))
        scores = excesses(rule, trials, allowance)
        if scores.max() > best:
            law, best = trials[scores.argmax()], scores.max()
            yield law


def _length(atom: float) -> int:
    ratio = Fraction(atom)
    return ratio.numerator.bit_length() + 2 * ratio.denominator.bit_length()


def _complexity(law: np.ndarray) -> tuple[int, int]:
    return int((law[:, 1] > 1).sum()), sum(map(_length, law.ravel().tolist()))


def _roundings(atom: float) -> list[float]:
    mantissa, exponent = frexp(atom)
    bits = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 28, 40)
    near = [ldexp(cut(ldexp(mantissa, k)), exponent - k) for k in bits for cut in (floor, ceil)]
    usual = (
        [0.0, 0.5, 0.25, 0.75] if atom < 1 else [2.0, 3.0, 4.0, 10.0, float(floor(atom)), float(ceil(atom))]
    )
    return [value for value in dict.fromkeys(usual + near) if _length(value) < _length(atom)]


def _neighbours(law: np.ndarray) -> Iterator[np.ndarray]:
    for i, (a, _) in enumerate(law.tolist()):
        for mass in (1.0, 0.0, a):
            yield np.where(np.arange(len(law))[:, None] == i, [mass, 1.0], law)
    for bits in range(9):
        for cut in (np.round, np.ceil, np.floor):
            yield cut(law * 2**bits) / 2**bits
    for atom in np.unique(law[law != 1]).tolist():
        places = np.argwhere(law == atom)
        for value in _roundings(atom):
            yield np.where(law == atom, value, law)
            for i, side in places if 1 < len(places) <= 3 else ():
                single = law.copy()
                single[i, side] = value
                yield single


def simpler(rule: Rule, law: np.ndarray, allowance: Allowance) -> Iterator[np.ndarray]:
    """Laws with ever fewer and shorter atoms, while a fair part of the excess remains."""
    enough = min(excesses(rule, law[None], allowance)[0] / 4, 1e-3)
    while True:
        size = _complexity(law)
        near = np.unique(tidy(np.array(list(_neighbours(law)))), axis=0)
        trials = sorted((trial for trial in near if _complexity(trial) < size), key=_complexity)
        for start in range(0, len(trials), 16):
            good = excesses(rule, np.array(trials[start : start + 16]), allowance) > max(enough, 0)
            if good.any():
                law = trials[start + int(good.argmax())]
                yield law
                break
        else:
            return


def is_steady(rule: Rule, law: np.ndarray, level: float) -> bool:
    """Whether an excess at a level below the absolute allowance is the rule's own, not cancellation's.

    Make any one high atom of the deciding state 10^18 times larger. A value that came from a difference of
    nearly equal numbers then sticks or drops to 0; a wrong formula overspends by much the same factor.
    """
    [start] = profiles(rule, law[None])
    at = int(np.where(start.levels[0] == level, start.spent[0], 0).argmax())
    point, ratio = start.points[0, at], start.spent[0, at] / max(level, 1e-300)
    if level < 1e-250 or point.max() <= 1:
        return False
    for i in np.flatnonzero(point > 1):
        far, moved = law.copy(), point.copy()
        far[i, 1] = moved[i] = law[i, 1] * 1.2345e18
        [end] = profiles(rule, far[None])
        value = end.levels[0, (end.points[0] == moved).all(axis=1).argmax()]
        spent = end.spent[0, end.levels[0] <= value].max()
        if not max(FAINT_RATIO, ratio / 2) * value < spent < 2 * ratio * value:
            return False
    return True


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    if ceil(low) <= high:
        return Fraction(ceil(low))
    whole = floor(low)
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))


def _plain_level(value: Fraction, ceiling: Fraction) -> Fraction:
    """A short level that rejects the same states, whether a reader compares in doubles or exactly."""
    room = (ceiling - value) / 8
    if value.denominator <= 4096 or room < value / 2**40:
        return value
    return _simplest_between(value + room / 64, value + room)


def repeated_values(rule: Rule, points: np.ndarray, allowance: Allowance, rng: Generator) -> Sequence[float]:
    """The rule's values, asked for in several orders and in two processes. Halts if they disagree."""
    runs = np.empty((REPEATS + 1, len(points)))
    runs[0] = rule(points)
    rule.sandbox.stop()
    for run in runs[1:]:
        order = rng.permutation(len(points))
        run[order] = rule.one_by_one(points[order])
    low, high = np.fmin.reduce(runs), runs.max(axis=0)
    for i in np.flatnonzero(allowance.exceeds(high, low) | (np.isnan(high) != np.isnan(low))):
        rule.unrepeatable(points[i], low[i], high[i])
    # Threaded sums may differ in the last bit. The largest value is the one kindest to the rule.
    return runs[1:].max(axis=0).tolist()


def confirm(rule: Rule, law: np.ndarray, allowance: Allowance, rng: Generator) -> Witness | None:
    """Decide in rationals, from the values that the rule returns."""
    laws = exact_laws(law)
    masses = dict(states(laws))
    returned = repeated_values(rule, np.array(list(masses), dtype=float), allowance, rng)
    if np.isnan(returned).any():
        return None
    values = dict(zip(masses, returned, strict=True))
    profile = rejection_profile(lambda point: Fraction(min(values[point], 1.0)), laws)
    slope, offset = 1 + Fraction(allowance.rtol), Fraction(allowance.atol)
    excess, at = max((spent - slope * level - offset, i) for i, (level, spent) in enumerate(profile))
    if excess <= 0:
        return None
    level, probability = profile[at]
    alpha = _plain_level(level, min([probability, *(above for above, _ in profile[at + 1 :])]))
    rejected = sorted((values[point], point) for point in masses if values[point] <= alpha)
    return Witness(
        laws, alpha, probability, tuple((point, masses[point], value) for value, point in rejected)
    )
