from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from flint import arb, ctx

from proofs.oracle import dirichlet
from proofs.oracle.clusters import folded_sum
from proofs.oracle.enclosures import DirichletLaw, ball, gaffke_k


def assert_encloses(enclosure, truth, width=1e-13):
    assert enclosure.overlaps(truth)
    assert enclosure.rad() <= abs(truth) * width


def residues_below(knots, counts, t, bits):
    with ctx.workprec(bits):
        pairs = [(arb(a), int(count)) for a, count in zip(knots, counts, strict=True)]
        below = [i for i, a in enumerate(knots) if a < t]
        value = sum(dirichlet.residue(pairs, i, arb(t), int(sum(counts)) - 1) for i in below)
    assert value.rel_accuracy_bits() > 80
    return value


SAMPLES = {
    "uniform": lambda rng, n: rng.random(n),
    "ties": lambda rng, n: rng.integers(0, 4, n) + np.arange(n) % 2 * 4.0,
    "heavy": lambda rng, n: rng.lognormal(0, 8, n),
    "every magnitude": lambda rng, n: 10 ** rng.uniform(-300, 300, min(n, 10)),
    "narrow": lambda rng, n: 1 + 1e-13 * rng.random(n),
}


@pytest.mark.parametrize(("n", "residues"), [(2, False), (14, False), (2, True), (3, True), (25, True)])
@pytest.mark.parametrize("kind", SAMPLES)
def test_balls_contain_the_exact_values(kind, n, residues):
    knots = SAMPLES[kind](np.random.default_rng(n), n).tolist()
    law = DirichletLaw(knots, residues=residues)
    points = [law.low + (law.high - law.low) * share for share in (F(1, 10**9), F(2, 5), F(99, 100))]
    for t in [*points, *(a for a in knots[:2] if law.low < a < law.high)]:
        exact = dirichlet.cdf(knots, t)
        assert_encloses(law.cdf(t), ball(exact))
        assert_encloses(law.sf(t), ball(1 - exact))
        assert_encloses(law.pdf(t), ball(dirichlet.pdf(knots, t)))


@pytest.mark.parametrize("t", [0.02, 0.3])
def test_a_thousand_knots_against_residues(t):
    knots = np.random.default_rng(0).random(1000).tolist()
    assert_encloses(DirichletLaw(knots).cdf(t), residues_below(knots, [1] * 1000, t, 1500))


@pytest.mark.parametrize("counts", [(2, 1, 21342), (3, 40, 10**13), (1, 10**13, 10**13)])
def test_lopsided_counts_against_residues(counts):
    knots = [0.0, 0.5, 1.0]
    law = DirichletLaw(knots, counts, residues=False)
    for t in (0.25, 1 - 30 / counts[2]) if counts[1] < 100 else (0.25, 1e-200):
        assert_encloses(law.cdf(t), residues_below(knots, counts, t, 600), 1e-17)


def test_a_million_evenly_spaced_knots_against_the_irwin_hall_moments():
    # With knots 0 .. n, W is a sum of n uniform variables, whose Edgeworth series has an error of order n^-3.
    n, z = 10**6, mpmath.mpf(-2)
    law = DirichletLaw(np.arange(n + 1.0))
    t = n / 2 + float(z * mpmath.sqrt(n / 12))
    z = (t - n / 2) / mpmath.sqrt(n / 12)
    he = [mpmath.hermite(k, z / mpmath.sqrt(2)) / mpmath.sqrt(2) ** k for k in range(8)]
    series = mpmath.ncdf(z) - mpmath.npdf(z) * (-he[3] / (20 * n) + (he[5] / 105 + he[7] / 800) / n**2)
    assert float(law.cdf(t)) == pytest.approx(float(series), rel=1e-14, abs=0)
    assert law.cdf(t).rel_accuracy_bits() > 42
    with ctx.workprec(200):
        assert_encloses(law.logcdf(0.5), n * arb(0.5).log() - arb(n + 1).lgamma())


@pytest.mark.parametrize(
    ("a", "b"), [(0.5, 0.5), (0.0393, 0.0107), (1e-3, 2e-3), (1e-9, 7.5), (300.25, 0.1), (0.25, 0.5)]
)
@pytest.mark.parametrize("t", [1e-40, 0.3, 0.999])
def test_real_counts_against_the_beta_law(a, b, t):
    law = DirichletLaw([0, 1], [b, a])
    with ctx.workprec(2000):
        p, q, x = arb(a), arb(b), arb(t)
        cdf = x.beta_lower(p, q, regularized=True)
        pdf = x ** (p - 1) * (1 - x) ** (q - 1) * (p + q).gamma() / (p.gamma() * q.gamma())
        truths = cdf, 1 - cdf, pdf, cdf.log()
    for method, truth in zip((law.cdf, law.sf, law.pdf, law.logcdf), truths, strict=True):
        assert_encloses(method(t), truth, 1e-17)


def test_many_light_knots_keep_the_density_sharp():
    law, step = DirichletLaw(np.arange(10.0), [0.05] * 10), F(1, 10**5)
    density, slope = law.pdf(F(5, 2)), (law.cdf(F(5, 2) + step) - law.cdf(F(5, 2) - step)) / ball(2 * step)
    assert density.rel_accuracy_bits() > 55
    assert float(density) == pytest.approx(float(slope), rel=1e-8)


def test_huge_balanced_counts_are_symmetric_and_nearly_normal():
    law = DirichletLaw([-1, 1], [1e13, 1e13])
    assert_encloses(law.cdf(0), arb(0.5), 1e-17)
    assert float(law.cdf(-float(law.var().sqrt()))) == pytest.approx(float(mpmath.ncdf(-1)), rel=1e-12)


@pytest.mark.parametrize("upper", [False, True])
@pytest.mark.parametrize("q", [F(1, 10**30), F(1, 40), F(9, 10)])
def test_quantiles_against_the_exact_law(q, upper):
    knots = [0.0, 0.1, 0.25, 0.25, 0.9, 1.0]
    law = DirichletLaw(knots)
    low, high = law.quantile(q, upper=upper)
    assert dirichlet.cdf(knots, low) <= (1 - q if upper else q) <= dirichlet.cdf(knots, high)
    assert high - low < 1e-16
    assert not law.has_quantile_in(q, high, 2, upper=upper)
    assert not law.has_quantile_in(q, -1, low, upper=upper)


def test_quantile_of_no_successes_in_a_trillion():
    low, _ = DirichletLaw([0, 1], [10**12, 1]).quantile(0.025, upper=True)
    assert float(low) == pytest.approx(3.68887945410713e-12, rel=1e-14, abs=0)


def test_ends_moments_and_degenerate_laws():
    law, point = DirichletLaw([0, 1, 3]), DirichletLaw([2, 2, 5], [1, 1, 0])
    assert [law.cdf(0), law.sf(0), law.cdf(3), law.sf(3), law.pdf(4), law.logcdf(3)] == [0, 1, 1, 0, 0, 0]
    assert float(law.logcdf(0)) == -np.inf
    assert [point.cdf(2), point.sf(2), point.quantile(0.3)] == [1, 0, (2, 2)]
    assert float(DirichletLaw([0, 1, 3], [0.25, 1, 0.5]).pdf(1)) == np.inf
    assert_encloses(law.mean(), ball(F(4, 3)))
    assert_encloses(law.var(), ball(F(7, 18)))
    assert_encloses(gaffke_k([0.5, 2, 2]), ball(F(7, 18)))
    assert folded_sum(np.arange(11.0)) == 55


@pytest.mark.parametrize(
    ("knots", "counts"),
    [([], None), ([np.nan], None), ([0, 1], [1]), ([0, 1], [1, -1]), ([1, 1], [0.1, 0.7])],
)
def test_bad_knots_and_counts_are_refused(knots, counts):
    with pytest.raises(ValueError, match=r"knot"):
        DirichletLaw(knots, counts)
