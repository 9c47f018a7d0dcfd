"""The distribution of a Dirichlet-weighted average."""

import math

import numpy as np
from numpy.typing import ArrayLike

from gaffke import _law
from gaffke._arguments import MAX_TOTAL_COUNT, Floats, Result, array_within, check_counts, reject, unwrap
from gaffke._samples import NO_COUNTS


class DirichletAverage:
    """The law of W = sum(knots * D), where D is Dirichlet with parameters `counts`.

    With unit counts its density is the B-spline on the knots, and it is the Bayesian bootstrap's posterior
    for a mean. The methods take numbers or arrays, as those of a frozen `scipy.stats` distribution do.

    Parameters
    ----------
    knots : array_like
        Finite numbers, in one dimension and in any order. Ties are allowed.
    counts : array_like, optional
        A positive real number for each knot; 1 by default. A count c far below 1 can add a relative error
        of about 3e-16 / c to a tail that rests on its knot.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.
    .. [2] Abraham, arXiv:2611.29512, for the contour integral for discrete data.

    Examples
    --------
    >>> law = DirichletAverage([0, 0.25, 0.5, 1])
    >>> round(law.cdf(7 / 16) * 512, 9), law.mean()
    (271.0, 0.4375)
    """

    def __init__(self, knots: ArrayLike, counts: ArrayLike | None = None) -> None:
        values = array_within("knots", knots)
        if values.ndim != 1 or not values.size:
            raise ValueError(f"knots must be one-dimensional and not empty; got shape {values.shape}")
        reject("knots", values, np.isinf(values), "be finite")
        weights = np.ones(values.shape) if counts is None else array_within("counts", counts)
        if weights.shape != values.shape:
            raise ValueError(f"counts must have the shape of knots, {values.shape}; got {weights.shape}")
        check_counts(weights, whole=False)
        self._total = float(weights.sum())
        if self._total > MAX_TOTAL_COUNT:
            raise ValueError(f"counts must add up to at most {MAX_TOTAL_COUNT:g}; got {self._total:g}")
        self._knots, self._counts = values.copy()[None], weights.copy()[None]
        self._kernel_counts = NO_COUNTS if (weights == 1).all() else self._counts

    def __repr__(self) -> str:
        knots, counts = (np.array2string(a[0], separator=", ") for a in (self._knots, self._counts))
        return f"DirichletAverage({knots}, counts={counts})"

    def _at(self, x: ArrayLike, sign: float, column: int) -> Result:
        points = array_within("x", x)
        table = _law.tails(self._knots, self._kernel_counts, sign, points.flatten()[None])
        return unwrap(table[0, :, column].reshape(points.shape).copy())

    def _quantile(self, q: ArrayLike, sign: float) -> Result:
        levels = array_within("q", q, 0, 1)
        return unwrap(
            _law.quantiles(self._knots, self._kernel_counts, sign, levels.flatten()[None]).reshape(
                levels.shape
            )
        )

    def cdf(self, x: ArrayLike) -> Result:
        """P(W <= x).

        Parameters
        ----------
        x : array_like
            The points.

        Returns
        -------
        float or ndarray
            The probability at each point.

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).cdf(0.5), 6)
        0.25
        """
        return self._at(x, 1.0, _law.TAIL)

    def logcdf(self, x: ArrayLike) -> Result:
        """log P(W <= x), accurate where the probability underflows or rounds to 1.

        Parameters
        ----------
        x : array_like
            The points.

        Returns
        -------
        float or ndarray
            The natural logarithm at each point.

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).logcdf(0.5), 6)
        -1.386294
        """
        return self._at(x, 1.0, _law.LOG_TAIL)

    def sf(self, x: ArrayLike) -> Result:
        """P(W > x).

        Parameters
        ----------
        x : array_like
            The points.

        Returns
        -------
        float or ndarray
            The probability at each point.

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).sf(0.5), 6)
        0.75
        """
        return 1 - self.cdf(x) if self._is_constant() else self._at(x, -1.0, _law.TAIL)

    def logsf(self, x: ArrayLike) -> Result:
        """log P(W > x), accurate where the probability underflows or rounds to 1.

        Parameters
        ----------
        x : array_like
            The points.

        Returns
        -------
        float or ndarray
            The natural logarithm at each point.

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).logsf(0.5), 6)
        -0.287682
        """
        if self._is_constant():
            return unwrap(np.where(self.cdf(x), -math.inf, 0.0))
        return self._at(x, -1.0, _law.LOG_TAIL)

    def pdf(self, x: ArrayLike) -> Result:
        """The density. At the least and the greatest knot it is the limit from inside.

        Parameters
        ----------
        x : array_like
            The points.

        Returns
        -------
        float or ndarray
            The density at each point.

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).pdf(0.25), 6)
        0.5
        """
        if self._is_constant():
            raise ValueError(f"there is no density: all knots equal {float(self._knots[0, 0])!r}")
        points = array_within("x", x)
        density = _law.densities(self._knots, self._kernel_counts, points.flatten()[None]).reshape(
            points.shape
        )
        for end in (self._knots.min(), self._knots.max()):
            if (points == end).any():
                density[points == end] = self._density_at_end(end)
        return unwrap(density)

    def _density_at_end(self, end: float) -> float:
        """Near an end the tail is a power of the distance, with the other knots' total count as exponent."""
        others = self._knots != end
        exponent = math.fsum(self._counts[others])
        if exponent != 1:
            return 0.0 if exponent > 1 else math.inf
        with np.errstate(over="ignore"):
            distances = np.abs(self._knots[others] - end)
            return float(self._counts[~others].sum() / np.prod(distances ** self._counts[others]))

    def ppf(self, q: ArrayLike) -> Result:
        """The point with probability `q` below it.

        Parameters
        ----------
        q : array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            The point for each probability.

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).ppf(0.25), 6)
        0.5
        """
        return self._quantile(q, 1.0)

    def isf(self, q: ArrayLike) -> Result:
        """The point with probability `q` above it.

        Parameters
        ----------
        q : array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            The point for each probability.

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).isf(0.75), 6)
        0.5
        """
        return self._quantile(q, -1.0)

    def mean(self) -> float:
        """The mean of W, which is that of the knots under their counts.

        Returns
        -------
        float

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).mean(), 6)
        0.666667
        """
        terms = self._knots[0] * (self._counts[0] / self._total)
        return float(np.clip(math.fsum(terms), self._knots.min(), self._knots.max()))

    def var(self) -> float:
        """The variance of W: that of the knots under their counts, over the total count plus 1.

        Returns
        -------
        float

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.1.

        Examples
        --------
        >>> round(DirichletAverage([0, 1], counts=[1, 2]).var(), 6)
        0.055556
        """
        offsets: Floats = self._knots[0] / 2 - self.mean() / 2
        scale = float(np.abs(offsets).max())
        if not scale:
            return 0.0
        shares, offsets = self._counts[0] / self._total, offsets / scale
        # The mean was rounded, which matters when the knots agree in most of their digits.
        offsets -= (shares * offsets).sum()
        return 4 * float((shares * offsets**2).sum()) / (self._total + 1) * scale * scale

    def _is_constant(self) -> bool:
        return bool(self._knots.min() == self._knots.max())
