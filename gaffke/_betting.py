"""The KL-inf p-value and confidence bound, and the product rule."""

import math

import numpy as np

from gaffke._arguments import Floats
from gaffke._kernels.betting import klinf, products
from gaffke._samples import NO_COUNTS
from gaffke._symmetric import logarithm
from gaffke._threads import split_rows


def klinf_bound(rows: Floats, counts: Floats, bound: float, alpha: float) -> Floats:
    """The lower confidence bound at level `alpha`."""
    out = np.empty(len(rows))

    def work(part: slice) -> None:
        klinf(rows[part], counts[part] if len(counts) > 1 else counts, bound, alpha, out[part])

    klinf.expect(rows, counts, bound, alpha, out)
    split_rows(work, len(rows), rows.shape[1] * (200 if alpha else 30))
    return out


def klinf_pvalues(rows: Floats, log: bool) -> Floats:
    log_wealth = klinf_bound(rows, NO_COUNTS, 0.0, 0.0)
    log_wealth[np.isinf(rows).any(axis=1)] = math.inf
    with np.errstate(under="ignore"):
        return 0.0 - log_wealth if log else np.exp(-log_wealth)


def product_pvalues(rows: Floats, log: bool) -> Floats:
    mantissas, exponents = np.empty(len(rows)), np.empty(len(rows))
    products(rows, mantissas, exponents)
    small = (mantissas == 0) | (exponents < 1)
    mantissas[small], exponents[small] = 1, 0
    mantissas[np.isinf(rows).any(axis=1)] = math.inf
    if log:
        return 0.0 - logarithm(mantissas, exponents)
    with np.errstate(under="ignore"):
        return np.ldexp(1 / mantissas, -np.minimum(exponents, 2000).astype(np.intc))
