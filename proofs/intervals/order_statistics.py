"""Corollary 5.2: the bound of Learned-Miller and Thomas is the interval's upper end."""

from fractions import Fraction
from itertools import pairwise
from random import Random

import sympy as sp

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.intervals.inversion import PRINTED_T, S, average, d0, x
from proofs.intervals.samples import ONE, unit_samples
from proofs.oracle.dirichlet import cdf
from proofs.oracle.volume import induced_mean_cdf


def spacings_are_weights(largest_n: int, top: int = 1) -> Evidence:
    """`top` is the value that follows the order statistics."""
    proof = Derivation()
    for n in range(1, largest_n + 1):
        z, order = sp.symbols(f"z1:{n + 1}"), sp.symbols(f"V1:{n + 1}")
        spacings = [b - a for a, b in pairwise([0, *order, 1])]
        proof.equal(
            rf"For $n \le {largest_n}$, the Jacobian that SymPy computes from ordered uniforms to spacings "
            "is 1",
            sp.Matrix(spacings[:n]).jacobian(order).det(),
            1,
        )
        induced = sum(value * gap for value, gap in zip([*z, top], spacings, strict=True))
        weighted = sum(value * gap for value, gap in zip(z, spacings[:n], strict=True))
        proof.equal(
            "With the last spacing as $D_0$, the induced mean $m(z, V)$ is $T$",
            induced,
            PRINTED_T.subs({d0: spacings[n], S: weighted}),
        )
        proof.equal(
            r"By parts it is $1 - \sum_i V_i (z_{i+1} - z_i)$",
            induced,
            1 - sum(v * (b - a) for v, (a, b) in zip(order, pairwise([*z, 1]), strict=True)),
        )
    proof.argue(
        "So the spacings are uniform Dirichlet weights. These are exchangeable, so sorting the sample does "
        "not change the law of $T$"
    )
    proof.equal(
        "For every $n$, summed by linearity, $1 - T_{1-x} = S_x$",
        1 - sp.Subs(PRINTED_T, S, average(1 - x)),
        average(x),
    )
    proof.argue(r"So $L_\alpha(x) = 1 - U_\alpha(1 - x)$")
    return proof.done(
        rf"For $n \le {largest_n}$ the spacings are uniform Dirichlet weights, and the induced mean is $T$ "
        "in them."
    )


def same_law(seed: int, cases: int, largest_n: int, top: Fraction = ONE) -> Evidence:
    rng = Random(seed)
    for sample in unit_samples(seed, cases, largest_n):
        t = min(sample) + (1 - min(sample)) * Fraction(rng.randrange(1, 97), 97)
        induced, dirichlet = induced_mean_cdf(sample, t, top), cdf([*sample, 1], t)
        require(
            induced == dirichlet, "the two laws differ", x=sample, t=t, induced=induced, dirichlet=dirichlet
        )
    return {"summary": "A volume in the order statistics equals the distribution function of $T$, exactly."}
