"""Section 3's constructions and inequalities at concrete points, in rationals and quadratic surds."""

from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import numpy as np
import sympy as sp

import gaffke
from proofs.evidence import Evidence, require
from proofs.oracle.admissible import boundary, k2_admissible
from proofs.oracle.laws import Law, Point, mean, point_mass, rejection_profile, two_point
from proofs.oracle.rules import gaffke_k
from proofs.oracle.surds import Quadratic, bracket
from proofs.two_inputs.mixture import collect, decompose, recombine
from proofs.two_inputs.witness import adjoined_probability, witness
from verify.checks.mean_tests.samples import ABOVE, BELOW, EDGES, evalue, finite_null
from verify.checks.two_inputs.closed_forms import mixed_points

HALF = Fraction(1, 2)


def _spell(law: Law) -> str:
    return " + ".join(rf"{sp.latex(sp.S(mass))}\delta_{{{atom}}}" for atom, mass in law)


def _name(component: Law) -> str:
    letter = "Q" if len(component) == 2 else r"\delta"
    return f"{letter}_{{{', '.join(str(atom) for atom, _ in component)}}}"


def mixtures_add_up(*, seed: int, count: int, tight_from: Fraction = Fraction(1)) -> Evidence:
    """A law whose mean is `tight_from` or more needs no point mass but that at 1."""
    generator = Random(seed)
    example = collect([(0, HALF), (HALF, Fraction(1, 8)), (1, Fraction(1, 8)), (3, Fraction(1, 4))])
    laws = [example, point_mass(0), point_mass(1), two_point(BELOW[-1], ABOVE[-1])]
    laws += [finite_null(generator, 9, tight=case % 2 == 0) for case in range(count)]
    for law in laws:
        mixture = decompose(law)
        require(recombine(mixture) == law, "the mixture does not add back up", law=law, mixture=mixture)
        for weight, part in mixture:
            lone = len(part) == 1 and (part[0][0] == 1 or (part[0][0] < 1 and mean(law) < tight_from))
            pair = len(part) == 2 and part[0][0] < 1 < part[1][0] and mean(part) == 1
            require(weight > 0 and (lone or pair), "a component is not allowed", law=law, component=part)
    parts = " + ".join(f"{sp.latex(sp.S(weight))}{_name(part)}" for weight, part in decompose(example))
    return {
        "summary": f"Each added back up exactly; for one, ${_spell(example)} = {parts}$.",
        "cases": len(laws),
    }


def strict_just_where_stated(*, seed: int, count: int, axis_is_strict: bool = False) -> Evidence:
    points, strict = list(dict.fromkeys([*product(EDGES, repeat=2), *mixed_points(seed, count)])), 0
    columns = list(zip(*points, strict=True))
    rounded = np.less_equal(gaffke.bivariate.k2_admissible(*columns), gaffke.bivariate.k2(*columns))
    for point, in_order in zip(points, rounded, strict=True):
        new, old = k2_admissible(*point), gaffke_k(point)
        expected = (min(point) > 0 or axis_is_strict) and min(point) < 1 < max(point)
        holds = new < old if expected else new == old
        require(holds, "the comparison is not as stated", at=point, improved=float(new), plain=float(old))
        require(in_order, "the library's improved rule exceeds its plain one", at=point)
        strict += expected
    return {
        "summary": f"Strictly smaller at {strict:,} points, and exactly equal at the other "
        f"{len(points) - strict}.",
        "cases": len(points),
    }


def two_side_bound(*, seed: int, count: int, ever_equal: bool = True) -> Evidence:
    """r1 r2 >= s^2 if both sides are rejected, with equality just on both boundaries with a1 a2 = 0."""
    generator, tiny = Random(seed), Fraction(1, 10**60)
    choices = [Fraction(0), tiny, HALF, 1 - tiny]
    cases = [(a1, a2, s, Fraction(0), Fraction(0)) for a1, a2, s in product(choices, choices, choices[1:])]
    for _ in range(count):
        a1, a2, s = (Fraction(generator.randrange(least, 50), 50) for least in (0, 0, 1))
        cases.append((a1, a2, s, generator.choice(choices), generator.choice(choices)))
    equalities = 0
    for a1, a2, s, lift1, lift2 in cases:
        level = 1 - s * s
        b1, b2 = bracket(boundary(a2, level))[0] + lift1, bracket(boundary(a1, level))[0] + lift2
        laws = [two_point(a1, b1), two_point(a2, b2)]
        rejected = k2_admissible(b1, a2) <= level and k2_admissible(a1, b2) <= level
        require(rejected, "a side state on or above the boundary is not rejected", laws=laws, alpha=level)
        spent = 1 - laws[0][0][1] * laws[1][0][1]
        equal = ever_equal and a1 * a2 == lift1 == lift2 == 0
        holds = spent == level if equal else spent < level
        require(holds, "the bound is not as stated", laws=laws, alpha=level, probability=spent)
        equalities += equal
    return {
        "summary": f"The level is spent in full by the {equalities} systems on both boundaries with "
        "$a_1 a_2 = 0$, and by no other.",
        "cases": len(cases),
    }


def witnesses_overspend(*, seed: int, count: int, adjoin: bool = True) -> Evidence:
    generator = Random(seed)
    points = [(0.5, 2.0), (2.0, 0.0), (0.0, 0.0), (1.0, 1.0), (1.0, 3.0), (0.5, 1.0), (2.0, 3.0)]
    points += [(BELOW[-1], ABOVE[0]), (1e-300, 1e300)]
    points += [(evalue(generator), evalue(generator)) for _ in range(count)]
    cases = 0
    for x, y in points:
        point, value = (Fraction(x), Fraction(y)), bracket(k2_admissible(x, y), 200)[0]
        for share in (0, Fraction(generator.randrange(1, 100), 100), 1 - Fraction(1, 10**50)):
            q = share * value
            laws = witness(x, y, q)
            before, after = (adjoined_probability(laws, z, q) for z in (None, point if adjoin else None))
            require(all(mean(law) <= 1 for law in laws), "the witness is not a null", laws=laws)
            require(
                before <= q < after, "the point does not tip the level", at=point, q=q, laws=laws, mass=after
            )
            cases += 1
    level, golden = Fraction(3, 5), (HALF, Fraction(2))
    first, second = witness(*golden, level)
    return {
        "summary": f"Each witness tipped its level. For $(1/2, 2)$ and $q = {level}$, the laws "
        f"${_spell(first)}$ "
        f"and ${_spell(second)}$ give ${adjoined_probability((first, second), golden, level)}$.",
        "cases": cases,
    }


def capped_rules(shave: Fraction = Fraction(0)) -> Evidence:
    """The cap (1 - shave) K_2^ad(a, b) is valid on a grid of laws, and one a millionth lower is not."""
    corners = [(HALF, Fraction(2)), (Fraction(0), Fraction(3)), (Fraction(9, 10), Fraction(20))]
    plain, cases = cache(gaffke_k), 0

    def overspends(laws: tuple[Law, ...], a: Fraction, b: Fraction, cap: Quadratic) -> bool:
        def rule(z: Point) -> Quadratic:
            return min(plain(z), cap) if min(z) >= a and max(z) >= b else plain(z)

        return any(spent > level for level, spent in rejection_profile(rule, laws))

    for a, b in corners:
        floor = k2_admissible(a, b)
        lower = bracket(floor)[0] * (1 - Fraction(1, 10**6))
        tight = witness(a, b, lower)
        require(
            overspends(tight, a, b, lower), "a smaller cap survives its witness", corner=(a, b), cap=lower
        )
        marginals = [point_mass(1), *tight, *(two_point(u, v) for u in (0, a) for v in (b, 2 * b))]
        for laws in product(marginals, repeat=2):
            cap = floor * (1 - shave)
            require(not overspends(laws, a, b, cap), "the cap rejects too often", corner=(a, b), laws=laws)
            cases += 1
    return {"summary": "Each cap kept every level, and a cap one millionth lower broke one.", "cases": cases}
