"""Theorem 2.2 by a certificate that owes nothing to the paper's induction.

Write each coordinate above 1 as 1 + v and each one below as 1 / (1 + u). Then C(n, k) - K_n e_k is a ratio of
polynomials in the u and v, and neither has a negative coefficient.
"""

from fractions import Fraction
from itertools import product
from math import comb, prod
from typing import Any

from flint import fmpz_mpoly_ctx

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, Refuted, Undecided
from proofs.mean_tests.exponential import memoryless_step
from proofs.oracle.race import race
from proofs.oracle.rules import elementary_symmetric, gaffke_k


def _cleared_symmetric(coordinates: list[tuple[Any, Any]]) -> list[Any]:
    """e_0 .. e_n of the ratios top / bottom, each times the product of the bottoms."""
    coefficients = [1]
    for top, bottom in coordinates:
        pairs = zip([*coefficients, 0], [0, *coefficients], strict=True)
        coefficients = [bottom * same + top * previous for same, previous in pairs]
    return coefficients


def _refute(n: int, above: int, k: int, share: Fraction) -> None:
    """A negative coefficient only spoils the certificate. It takes a point to refute the bound."""
    for size, tilt in product((Fraction(1, 10**6), Fraction(1), Fraction(10**6)), repeat=2):
        point = [1 + size] * above + [1 / (1 + tilt)] * (n - above)
        value = gaffke_k(point) * elementary_symmetric(point)[k]
        if value > share * comb(n, k):
            raise Refuted("the bound fails", x=point, k=k, value=value, bound=share * comb(n, k))
    raise Undecided(f"a coefficient is negative at n = {n}, k = {k}, with {above} coordinates above 1")


def coefficients_are_nonnegative(max_n: int, share: Fraction = Fraction(1)) -> Evidence:
    """K_n e_k <= share * C(n, k) for n <= max_n, at all positive points with no coordinate equal to 1."""
    proof = Derivation()
    memoryless_step(proof)
    polynomials = terms = 0
    for n in range(1, max_n + 1):
        ring = fmpz_mpoly_ctx.get(("w", n), "lex")
        one = ring.constant(1)
        for above in range(n + 1):
            v, u = ring.gens()[:above], ring.gens()[above:]
            top, bottom = race(v, [(one, one), *((w, 1 + w) for w in u)])
            whole = bottom * prod((1 + w for w in u), start=one)
            symmetric = _cleared_symmetric([(1 + w, one) for w in v] + [(one, 1 + w) for w in u])
            for k, cleared in enumerate(symmetric):
                slack = share.numerator * comb(n, k) * whole - share.denominator * top * cleared
                if min(slack.coeffs(), default=0) < 0:
                    _refute(n, above, k, share)
                polynomials, terms = polynomials + 1, terms + len(slack)
    return proof.done(
        rf"For $n \le {max_n}$, none of the {terms:,} coefficients of the {polynomials} numerators of "
        r"$\binom{n}{k} - K_n e_k$ is negative, and the denominators are products of positive factors.",
        polynomials=polynomials,
        coefficients=terms,
    )
