"""The wealth of constant bets: the best one (KL-inf) and the boldest (the product)."""

import math

import numpy as np

from gaffke._arguments import Floats
from gaffke._engine.kernels import REAL, entry, kernel, reads, writes

_HUGE = 1.7976931348623157e308


@kernel
def _best_bet(x: Floats, counts: Floats, bound: float, t: float, bet: float) -> float:
    """The fraction in [0, 1] that maximizes wealth, for the e-values (x - bound) / (t - bound)."""
    stake = t - bound
    at_zero = at_one = 0.0
    for i in range(len(x)):
        weight = counts[i] if len(counts) else 1.0
        if weight > 0:
            at_zero += weight * ((x[i] - t) / stake)
            at_one += weight * ((x[i] - t) / (x[i] - bound))
    if not at_zero > 0:
        return 0.0
    if at_one >= 0:
        return 1.0
    low, high = 0.0, 1.0
    if not low < bet < high:
        bet = 0.5
    for _ in range(200):
        slope = curvature = 0.0
        for i in range(len(x)):
            weight = counts[i] if len(counts) else 1.0
            gain = (x[i] - t) / ((1 - bet) * stake + bet * (x[i] - bound))
            slope += weight * gain
            curvature += weight * gain * gain
        if slope > 0:
            low = bet
        else:
            high = bet
        step = slope / curvature
        if abs(step) <= 1e-9 * min(bet, 1 - bet):
            return bet + step
        following = bet + step if low < bet + step < high else (low + high) / 2
        if not low < following < high:
            break
        bet = following
    return bet


@kernel
def _log_wealth(x: Floats, counts: Floats, bound: float, t: float, bet: float) -> float:
    stake = t - bound
    total = lost = 0.0
    for i in range(len(x)):
        weight = counts[i] if len(counts) else 1.0
        if weight > 0 and bet > 0:
            gain = bet * ((x[i] - t) / stake)
            if gain > _HUGE:
                term = math.log(bet * (x[i] - t)) - math.log(stake)
            elif gain > -0.5:
                term = math.log1p(gain)
            else:
                term = math.log((1 - bet) + bet * ((x[i] - bound) / stake))
            term *= weight
            updated = total + term
            lost += (total - updated) + term if abs(total) > abs(term) else (term - updated) + total
            total = updated
    return max(total + lost, 0.0)


@kernel
def _lower_bound(x: Floats, counts: Floats, bound: float, alpha: float) -> float:
    """The mean at which the best wealth is 1 / alpha.

    Log wealth is convex and decreasing in log(t - bound), with slope -n * bet, so Newton's method cannot fail
    from the left of the root.
    """
    n = mean = top = 0.0
    for i in range(len(x)):
        weight = counts[i] if len(counts) else 1.0
        n += weight
        top = max(top, x[i] - bound if weight > 0 else 0.0)
    for i in range(len(x)):
        mean += (counts[i] if len(counts) else 1.0) / n * (x[i] - bound)
    # A step from the right can overshoot the whole range of doubles. A bet of 1 / n gains at least
    # top / (e n (t - bound)), so the root is above this floor unless it is within a double of the bound.
    floor = max(bound + top / (3 * n) * alpha, np.nextafter(bound, math.inf))
    t, bet = max(bound + mean / 2, floor), 0.5
    for _ in range(200):
        bet = _best_bet(x, counts, bound, t, bet)
        excess = _log_wealth(x, counts, bound, t, bet) + math.log(alpha)
        if t == floor and excess < 0:
            return bound
        if bet == 0:
            break
        step = min(excess / (n * bet), 700.0)
        previous = t
        t = t + (t - bound) * math.expm1(step) if step > -0.5 else bound + (t - bound) * math.exp(step)
        t = max(t, floor)
        if t == previous or abs(excess) < -1e-9 * math.log(alpha):
            break
    return t


def _seconds(rows: Floats, counts: Floats, bound: float, alpha: float, out: Floats) -> float:
    return rows.size * (5e-5 if alpha else 1e-5)


@entry(reads(2), reads(2), REAL, REAL, writes(1), interpreting=_seconds, compiling=3)
def klinf(rows: Floats, counts: Floats, bound: float, alpha: float, out: Floats) -> None:
    """Each row's lower confidence bound at level `alpha`; if that is 0, its best log wealth as e-values."""
    for row in range(len(rows)):
        x = rows[row]
        weights = counts[min(row, len(counts) - 1)] if len(counts) else x[:0]
        if alpha > 0:
            out[row] = _lower_bound(x, weights, bound, alpha)
        else:
            out[row] = _log_wealth(x, weights, bound, 1.0, _best_bet(x, weights, bound, 1.0, 0.5))


@entry(reads(2), writes(1), writes(1), interpreting=lambda rows, *_: 1e-6 * rows.size, compiling=1)
def products(rows: Floats, mantissas: Floats, exponents: Floats) -> None:
    """Each row's product, as mantissas * 2^exponents."""
    for row in range(len(rows)):
        product, power = 1.0, 0
        for value in rows[row]:
            factor, shift = math.frexp(value)
            product, carry = math.frexp(product * factor)
            power += shift + carry
        mantissas[row], exponents[row] = product, power
