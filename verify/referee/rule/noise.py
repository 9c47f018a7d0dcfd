"""Whether an excess is only cancellation, as in a right formula that divides by the gap of two close inputs.

Such a value jumps about from one double to the next. A threshold that was meant jumps once.
"""

import numpy as np

from verify.referee.faults import Fault
from verify.referee.rule.calls import Rule
from verify.referee.rule.nulls import Allowance, profiles

CLOSE = 0.25
STEPS = 64
MEANT_JUMPS = 2
MARGIN = 32


def _crowded(points: np.ndarray) -> np.ndarray:
    """The points with inputs that nearly tie with each other, with 0 or with 1."""
    knots = np.sort(np.hstack([points, np.tile([0.0, 1.0], (len(points), 1))]), axis=1)
    gaps = np.diff(knots, axis=1)
    return ((gaps > 0) & (gaps < CLOSE * np.maximum(knots[:, 1:], 1))).any(axis=1)


def _swings(rule: Rule, points: np.ndarray) -> np.ndarray:
    """How far the value keeps jumping as the inputs move away from 1, by up to 1e-11 of themselves."""
    # Even steps could meet the same rounding error each time, and short ones alone might not change it.
    longest = np.geomspace(4, 4096, STEPS).astype(int)[:, None, None]
    ulps = np.random.default_rng(0).integers(1, longest, (STEPS, 1, rule.n)).cumsum(axis=0)
    ulps[0] = 0
    paths = np.maximum(points + np.sign(points - 1) * ulps * np.spacing(points), 0)
    values = np.nan_to_num(rule(paths.reshape(-1, rule.n)).reshape(STEPS, -1), nan=1).clip(0, 1)
    return np.sort(abs(np.diff(values, axis=0)), axis=0)[-1 - MEANT_JUMPS]


def is_noise(rule: Rule, law: np.ndarray, allowance: Allowance) -> bool:
    """Whether every excess under `law` is within the noise of the values. If so it goes on record."""
    if not allowance.rtol:
        return False
    [(_, [points], [levels], [spent])] = profiles(rule, law[None])
    excess, swings = spent - levels - allowance.slack(levels), np.zeros(len(points))
    if excess.max() <= 0:
        return False
    # The states are in order of value, so those up to each level are the ones that it rejects.
    crowded = _crowded(points) & (levels <= levels[excess > 0].max())
    swings[crowded] = _swings(rule, points[crowded])
    if (excess > MARGIN * np.maximum.accumulate(swings)).any():
        return False
    at = swings.argmax()
    message = f"overspends a level by cancellation: it jumps by {swings[at]:.1g} between neighbouring doubles"
    rule.remarks.add(Fault("cancellation", message, points[at].tolist()))
    return True
