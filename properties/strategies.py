"""What Hypothesis draws: e-values, product nulls and bounded samples, with their edge cases.

Each list of alternatives starts with the plainest, which is where a counterexample shrinks to.
"""

from collections.abc import Callable
from fractions import Fraction
from math import nextafter
from typing import TypeVar

from hypothesis import strategies as st

from proofs.oracle.laws import Law, point_mass, two_point
from proofs.two_inputs.mixture import recombine

Item = TypeVar("Item")
Vector = tuple[float, ...]
ProductNull = tuple[Law, ...]

JUST_BELOW_ONE = nextafter(1.0, 0.0)
JUST_ABOVE_ONE = nextafter(1.0, 2.0)

_exponents = st.integers(1, 300)
_bits = st.integers(1, 52)

below_one: st.SearchStrategy[float] = st.one_of(
    st.integers(0, 15).map(lambda k: k / 16),
    st.sampled_from([0.0, JUST_BELOW_ONE, 1e-300]),
    st.integers(1, 999).map(lambda k: k / 1000),
    _bits.map(lambda k: 1 - 2.0**-k),
    _exponents.map(lambda k: 10.0**-k),
)
above_one: st.SearchStrategy[float] = st.one_of(
    st.integers(2, 40).map(float),
    st.integers(1, 3000).map(lambda k: 1 + k / 1000),
    st.sampled_from([JUST_ABOVE_ONE, 1e300]),
    _bits.map(lambda k: 1 + 2.0**-k),
    _exponents.map(lambda k: 10.0**k),
)
at_most_one = st.one_of(below_one, st.just(1.0))
at_least_one = st.one_of(above_one, st.just(1.0))
evalue = st.one_of(below_one, above_one, st.just(1.0))


@st.composite
def with_ties(draw: Callable, items: st.SearchStrategy[Item], min_n: int, max_n: int) -> tuple[Item, ...]:
    """Between `min_n` and `max_n` items, about a quarter of which repeat an earlier one."""
    drawn: list[Item] = []
    for _ in range(draw(st.sampled_from(range(min_n, max_n + 1)))):
        repeat = drawn and draw(st.sampled_from([False, False, False, True]))
        drawn.append(draw(st.sampled_from(drawn) if repeat else items))
    return tuple(drawn)


def evalues(min_n: int, max_n: int) -> st.SearchStrategy[Vector]:
    return with_ties(evalue, min_n, max_n)


# Hill climbing needs atoms that move in small steps; the doubles bring the extremes.
_low_atom = st.integers(0, 59).map(lambda k: Fraction(k, 60))
_high_atom = st.integers(1, 240).map(lambda k: 1 + Fraction(k, 12))
_two_point = st.builds(two_point, _low_atom, _high_atom)
_COMPONENTS = {
    "two-point": _two_point,
    "neutral": st.just(point_mass(1)),
    "markov": st.builds(two_point, st.just(0), _high_atom),
    "extreme": st.builds(two_point, below_one, above_one),
    "point": st.builds(point_mass, below_one),
}
component: st.SearchStrategy[Law] = st.sampled_from(["two-point"] * 4 + list(_COMPONENTS)).flatmap(
    _COMPONENTS.__getitem__
)


@st.composite
def product_nulls(draw: Callable, min_n: int, max_n: int) -> ProductNull:
    """Products of point masses and mean-one two-point laws, of which every product null is a mixture.

    Half have at most three inputs that differ from 1: those are cheap, and the improved rules act there.
    """
    n = draw(st.sampled_from(range(min_n, max_n + 1)))
    active = n if draw(st.booleans()) else min(n, 3)
    laws = list(draw(with_ties(component, active, active)))
    for _ in range(n - active):
        laws.insert(draw(st.integers(0, len(laws))), point_mass(1))
    return tuple(laws)


def _mixture(parts: list[tuple[int, Law]]) -> Law:
    total = sum(weight for weight, _ in parts)
    return recombine([(Fraction(weight, total), law) for weight, law in parts])


def mixed_nulls(min_n: int, max_n: int) -> st.SearchStrategy[ProductNull]:
    """Products of laws with an atom at 1 and up to four others, so that one null meets every kind of face."""
    weight = st.integers(1, 9)
    parts = st.tuples(weight, st.lists(st.tuples(weight, component), min_size=1, max_size=2))
    return with_ties(parts.map(lambda drawn: _mixture([(drawn[0], point_mass(1)), *drawn[1]])), min_n, max_n)


def unit_samples(max_n: int) -> st.SearchStrategy[Vector]:
    return with_ties(at_most_one, 1, max_n)


tail_level: st.SearchStrategy[float] = st.one_of(
    st.sampled_from([0.025, 0.05, 0.005, 0.25]),
    st.integers(1, 499).map(lambda k: k / 1000),
    st.integers(3, 30).map(lambda k: 10.0**-k),
)
