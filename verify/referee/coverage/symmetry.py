"""Whether the interval is a function of the sample's values alone, which is what an exact sum rests on."""

from itertools import product

import numpy as np
from numpy.random import Generator

from verify.referee.coverage.calls import Halt, Interval
from verify.referee.faults import Fault, abridge

REPEATS = 12
LARGEST_N_FOR_ALL_ORDERS = 12


class Unsteady(Exception):
    """The interval is randomized, or depends on the order of the sample. `evidence` shows which."""

    def __init__(self, evidence: Fault) -> None:
        super().__init__(str(evidence))
        self.evidence = evidence


def _differ(interval: Interval, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Sums round differently in another order, and ends beyond the same bound say the same thing."""
    first, second = (interval.claim.unit(ends).clip(-1e-3, 1 + 1e-3) for ends in (first, second))
    return (abs(first - second) > interval.claim.margin / interval.claim.span / 2).any(axis=-1)


def _shown(interval: Interval, ends: np.ndarray) -> str:
    side = {"two-sided": slice(None), "greater": 0, "less": 1}[interval.claim.alternative]
    return abridge(ends[side].tolist())  # type: ignore[call-overload]


def _explain(interval: Interval, samples: np.ndarray, ends: np.ndarray) -> Fault:
    """Two orders of one sample got different ends. Asking each again tells chance from order."""
    again = interval(np.repeat(samples, REPEATS, axis=0)).reshape(2, REPEATS, 2)
    for sample, first, later in zip(samples, ends, again, strict=True):
        if (changed := _differ(interval, first, later)).any():
            answers = f"{_shown(interval, first)} and then {_shown(interval, later[changed.argmax()])}"
            return Fault("randomized", f"is randomized: it returned {answers}", sample.tolist())
    first, second = (_shown(interval, row) for row in ends)
    if (samples[0] == samples[1]).all():
        return Fault(
            "randomized", f"is randomized: it returned {first} and then {second}", samples[0].tolist()
        )
    message = f"depends on the order of the sample: it returned {first} and {second}"
    return Fault("order", message, {"x": samples[0].tolist(), "reordered": samples[1].tolist()})


def require_same(
    interval: Interval, samples: np.ndarray, ends: np.ndarray, reordered: np.ndarray, others: np.ndarray
) -> None:
    if (changed := _differ(interval, ends, others)).any():
        i = changed.argmax()
        raise Unsteady(
            _explain(interval, np.array([samples[i], reordered[i]]), np.array([ends[i], others[i]]))
        )


def steady_ends(interval: Interval, samples: np.ndarray, orders: int, rng: Generator) -> np.ndarray:
    """The ends of samples in increasing order, once decreasing and random orders have given the same."""
    shuffled = [rng.permuted(samples, axis=1) for _ in range(orders - 2)]
    arranged = np.array([samples, samples[:, ::-1], *shuffled])
    ends = interval(arranged.reshape(-1, samples.shape[1])).reshape(orders, -1, 2)
    for other, other_ends in zip(arranged[1:], ends[1:], strict=True):
        require_same(interval, samples, ends[0], other, other_ends)
    return ends[0]


def varied_samples(interval: Interval, count: int, rng: Generator) -> np.ndarray:
    """Samples without ties, on the two extremes, and on three values, in turn; each is sorted."""
    unit = rng.random((count, interval.claim.n))
    unit[1::3] = unit[1::3] < rng.random((len(unit[1::3]), 1))
    unit[2::3] = np.floor(3 * unit[2::3]) / 2
    return np.sort(interval.claim.on_a_grid(unit, 10), axis=1)


def probe(interval: Interval, rng: Generator) -> None:
    """A first test, which halts on code that answers nothing. The search and the witness repeat it."""
    answered = False
    for count in (6, 24):
        answered |= not np.isnan(steady_ends(interval, varied_samples(interval, count, rng), 3, rng)).all()
        if answered and interval.affords() < 1000:
            return
    if not answered:
        raise Halt


def compare_orders(interval: Interval, values: np.ndarray, rng: Generator) -> None:
    """Ask the samples on two values in every order, or in many."""
    n = interval.claim.n
    ordered = values[(np.arange(n) >= n - np.arange(n + 1)[:, None]).astype(int)]
    most = min(2**LARGEST_N_FOR_ALL_ORDERS, interval.affords() / 4)
    if 2**n > most:
        orders = max(3, int(most) // (n + 1))
        steady_ends(interval, ordered, orders, rng)
        return
    picks = np.array(list(product((0, 1), repeat=n)))
    # A rare random draw would go unseen in the few samples of a small n, so they are asked again and again.
    picks = np.tile(picks, (int(most) // len(picks), 1))
    ones, ends = picks.sum(axis=1), interval(ordered)
    require_same(interval, ordered[ones], ends[ones], values[picks], interval(values[picks]))
