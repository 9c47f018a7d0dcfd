"""An error names the argument, the offending value and its position."""

from functools import partial as call
from math import inf, nan

import numpy as np
import pytest

from gaffke import (
    DirichletAverage,
    bivariate,
    combine_evalues,
    combine_evalues_randomized,
    mean_interval,
    mean_test,
    symmetric_means,
)

X = [0.2, 0.5]
interval = call(call, mean_interval)

BAD_VALUES = {
    "x[1] is -0.1": interval([0.5, -0.1]),
    "x[1, 0] is 2.0": interval([[0, 1], [2, 1]]),
    "x[0, 1] is 3.0": interval([[0, 3], [1, 1]], axis=1, method="kl-inf"),
    "x[1] is 7.0": interval([0.5, 7], counts=[1, 0]),
    "x[2] is 1.5": interval([nan, 0.5, 1.5], nan_policy="omit"),
    "x must be finite; x[1] is inf": interval([1, inf], bounds=(0, inf)),
    "x[0] is too large for a double": interval([10**400], bounds=(0, inf)),
    "got the single number 0.5": interval(0.5),
    "rows differ in length": interval([[0.5], X]),
    "x is empty in sample 1": interval([[0.5, nan]], nan_policy="omit"),
    "axis 1 is out of range for x": interval(X, axis=1),
    "axis 2 is out of range for x": interval([X], axis=(0, 2)),
    "each axis only once; got (1, -1)": interval([X], axis=(1, -1)),
    "axis must name an axis": call(symmetric_means, X, axis=()),
    "x[1] is 1.5": call(mean_test, [0.5, 1.5], 0.5),
    "counts[0] is 0.5": call(mean_test, X, 0.5, counts=[0.5, 1]),
    "counts[1] is -1.0": interval(X, counts=[3, -1]),
    "counts[1] is nan": interval(X, counts=[3, nan]),
    "counts[0] is inf": interval(X, counts=[inf, 1]),
    "counts are all 0": interval(X, counts=[0, 0]),
    "add up to at most 1e+19; got 2e+19": interval(X, counts=[1e19, 1e19]),
    "got shape (3,) for shape (2,)": interval(X, counts=[1, 2, 3]),
    "low < high; got (1.0, 0.0)": interval(X, bounds=(1, 0)),
    "bounds must have a finite end": interval(X, bounds=(-inf, inf)),
    "bounds[1] must be a number; got nan": interval(X, bounds=(0, nan)),
    "bounds must be a pair (low, high); got (0, 1, 2)": interval(X, bounds=(0, 1, 2)),
    "strictly between 0 and 1; got 1": interval(X, 1),
    "sum below 1; got (0.5, 0.5)": interval(X, tails=(0.5, 0.5)),
    "got (-0.1, 0.1)": interval(X, tails=(-0.1, 0.1)),
    "tails replaces confidence_level": interval(X, 0.9, tails=(0.1, 0.1)),
    "'greater'; got 'above'": interval(X, alternative="above"),
    "got 'gafke'": interval(X, method="gafke"),
    "nan_policy must be one of": interval(X, nan_policy="drop"),
    "rng is for method 'star' only": interval(X, rng=1),
    "exactly 2 observations; x has 3": interval([0, 1, 1], method="admissible"),
    "limited to 50,000 values; got 1,000,000,001": interval(X, counts=[10**9, 1], method="sympol"),
    "popmean is 1.5": call(mean_test, X, 1.5),
    "popmean[1] is nan": call(mean_test, X, [0.5, nan]),
    "popmean must be finite": call(mean_test, X, inf, bounds=(0, inf)),
    "popmean (3,) and samples (2,)": call(mean_test, [X, X], [0.1, 0.2, 0.3]),
    "e[1] is -1.0": call(combine_evalues, [inf, -1]),
    "e[0] is nan": call(combine_evalues, [nan, 2]),
    "e[299, 1] is -2.0": call(combine_evalues, [[1, 2]] * 299 + [[1, -2]], axis=1),
    "e[299, 0] is nan": call(combine_evalues, [[1, 2]] * 299 + [[nan, 2]], axis=1),
    "limited to 50,000 values; got 50,001": call(combine_evalues, np.ones(50_001), method="sympol"),
    "u is 1.5": call(combine_evalues_randomized, X, u=1.5),
    "pass u or rng, not both": call(combine_evalues_randomized, X, u=0.5, rng=1),
    "Generator; got -1": call(combine_evalues_randomized, X, rng=-1),
    "e must have no masked entries": call(symmetric_means, np.ma.array(X, mask=[0, 1])),
    "knots[1] is inf": call(DirichletAverage, [0, inf]),
    "got shape (0,)": call(DirichletAverage, []),
    "counts must be positive; counts[0] is 0.0": call(DirichletAverage, X, [0, 1]),
    "q[1] is 1.1": lambda: DirichletAverage(X).ppf([0.5, 1.1]),
    "there is no density": lambda: DirichletAverage([2, 2]).pdf(2),
    "y is -1.0": call(bivariate.k2, 1, -1),
    "b is 0.5": call(bivariate.tau, 0.5, 0.5),
    "alpha is 0.0": call(bivariate.boundary, 0.5, 0),
}

BAD_TYPES = {
    "x[1] must be a real number; got '0.5'": interval([0.5, "0.5"]),
    "got str": interval("data.csv"),
    "got set": interval({0.5}),
    "got dtype complex128": interval([0.5j]),
    "counts[0] must be a real number; got 'many'": interval([0.5], counts=["many"]),
    "axis must be an integer or None; got 0.0": interval(X, axis=0.0),
    "got (0, None)": interval([X], axis=(0, None)),
    "keepdims must be True or False; got 1": interval(X, keepdims=1),
    "bounds must be a pair (low, high); got 1": interval(X, bounds=1),
    "confidence_level must be a real number; got '95%'": interval(X, "95%"),
    "log must be True or False; got 'no'": call(combine_evalues, X, log="no"),
}


@pytest.mark.parametrize("words", [*BAD_VALUES, *BAD_TYPES])
def test_the_error_says_what_is_wrong(words):
    with pytest.raises(ValueError if words in BAD_VALUES else TypeError) as error:
        (BAD_VALUES | BAD_TYPES)[words]()
    assert words in str(error.value)


@pytest.mark.parametrize("size", [17, 100, 1000, 300_007])
@pytest.mark.parametrize("bad", [nan, inf, -1e-300, 1 + 2**-52])
def test_the_kernels_notice_a_bad_value_in_any_position(size, bad):
    x = np.random.default_rng(0).random(size)
    for position in (0, 15, size // 2, size - 1):
        with pytest.raises(ValueError, match=rf"x\[{position}\] is {bad!r}"):
            mean_interval(np.where(np.arange(size) == position, bad, x))
