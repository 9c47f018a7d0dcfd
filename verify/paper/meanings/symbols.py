"""The symbols that mean the same throughout the paper. Their values come from `proofs.oracle`."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any, TypeVar

from flint import arb, fmpq

from proofs.oracle import admissible, betting, laws, randomized, rules
from verify.paper.deciding.chance import Finite, Simplex, truth
from verify.paper.deciding.meaning import Dice, Meaning
from verify.paper.deciding.numbers import (
    INFINITY,
    ONE,
    ZERO,
    IllFormed,
    Real,
    Undefined,
    ball,
    count,
    ends,
    extreme,
    finite,
    monotone,
    precision,
    real,
)
from verify.paper.deciding.values import (
    Dirichlet,
    Function,
    Point,
    beta,
    entries,
    normal,
    normal_quantile,
    uniform,
)

Vector = tuple[Real, ...]
Atoms = tuple[tuple[Real, Real], ...]
"""A law, as pairs of an atom and its probability."""

MEANINGS: dict[str, Meaning] = {}


Drawn = dict[str, Any]
Draw = TypeVar("Draw", bound=Callable[[Dice], Any])


def meaning(free: str, where: str, **options: Any) -> Callable[[Draw], Draw]:
    """Register a function that draws a point, under its own name. It need not repeat the common symbols."""

    def register(draw: Draw) -> Draw:
        def whole(dice: Dice) -> Point | None:
            point = draw(dice)
            return point and {**COMMON, **{k: fmpq(v) if type(v) is int else v for k, v in point.items()}}

        whole.__name__ = draw.__name__
        assert draw.__name__ not in MEANINGS
        MEANINGS[draw.__name__] = Meaning(whole, free, where, common=frozenset(COMMON), **options)
        return draw

    return register


def indexed(values: Iterable[Any], first: int = 1) -> dict[int, Any]:
    return dict(enumerate(values, first))


def vector(name: str, values: Sequence[Real], first: int = 1) -> dict[str, Any]:
    return {name: tuple(values), f"bf {name}": tuple(values), f"{name}_": indexed(values, first)}


def integers(low: int, high: int) -> list[Real]:
    return [fmpq(k) for k in range(low, high + 1)]


def fractions(values: Iterable[Real]) -> list[Fraction]:
    return [ends(value)[0] for value in values]


def flat(arguments: Sequence[Any]) -> Vector:
    return entries(arguments, sum(len(item) if type(item) is tuple else 1 for item in arguments))


@lru_cache(maxsize=20_000)
def _remembered(rule: Callable[..., Any], x: tuple[Fraction, ...]) -> Any:
    return rule(x)


def rule_at(rule: Callable[..., Any], x: Sequence[Real]) -> Real:
    """One of the oracle's rules, which are all monotone wherever an argument can be irrational."""
    if any(value < 0 for value in x):
        raise Undefined("an e-value is negative")
    return monotone(lambda exact: _remembered(rule, tuple(exact)), x)


def gaffke(*x: Real) -> Real:
    return rule_at(rules.gaffke_k, x)


def _pair_rule(x: Sequence[Fraction]) -> Any:
    return admissible.k2_admissible(*x)


def improved(*x: Real) -> Real:
    return rule_at(_pair_rule, x)


def tau(a: Real, b: Real) -> Real:
    return monotone(lambda exact: admissible.tau(*exact), [a, b])


def _improved(n: Real, *x: Any) -> Real:
    if n != 2:
        raise IllFormed("the improved rule is defined for two inputs only")
    return improved(*entries(x, 2))


def _of_size(rule: Callable[..., Any]) -> Function:
    return Function(lambda n, *x: rule_at(rule, entries(x, count(n))), ("point",))


def _of_vector(value: Callable[[Vector], Real]) -> Function:
    return Function(lambda *x: value(flat(x)), ("point",))


def _symmetric(listing: Callable[[Sequence[Fraction]], list[Fraction]], beyond: Real | None) -> Function:
    def call(k: Real, *x: Any) -> Real:
        values = flat(x)
        if 0 <= count(k) <= len(values):
            return monotone(lambda exact: _remembered(listing, tuple(exact))[count(k)], values)
        if beyond is None:
            raise IllFormed(f"there is no symmetric mean of degree {count(k)} of {len(values)} values")
        return beyond

    return Function(call, ("point",))


def _kl_inf(x: Sequence[Fraction]) -> Real:
    return ball(*betting.kl_inf_bracket(x, bits=64))


def product_orthant(n: Real, *arguments: Any) -> Real:
    *x, u = entries(arguments, count(n) + 1)
    return real(randomized.realized(randomized.product_orthant(fractions(x)), *fractions([u])))


def _extreme(direction: int) -> Function:
    def call(*given: Any) -> Real:
        members = [x for item in given for x in (item if type(item) in (tuple, frozenset) else (item,))]
        return extreme(members, direction)

    return Function(call)


with precision():
    _EULER = arb(1).exp()

COMMON: dict[str, Any] = {
    "infty": INFINITY,
    "e": _EULER,
    "exp": Function(lambda x: arb(finite(x)).exp()),
    "log": Function(lambda x: finite(arb(finite(x)).log())),
    **dict.fromkeys(("max", "sup"), _extreme(1)),
    **dict.fromkeys(("min", "inf"), _extreme(-1)),
    "K_": _of_size(rules.gaffke_k),
    "K^ad_": Function(_improved, ("point",)),
    "bar K_": _of_size(admissible.k_bar),
    "K^Pi_": Function(product_orthant),
    "e_": _symmetric(rules.elementary_symmetric, ZERO),
    "A_": _symmetric(rules.symmetric_means, None),
    "p_K": _of_vector(lambda x: gaffke(*x)),
    "p_SP": _of_vector(lambda x: rule_at(rules.sympol, x)),
    "M_SP": _of_vector(lambda x: 1 / rule_at(rules.sympol, x)),
    "p_bet": _of_vector(lambda x: rule_at(_kl_inf, x)),
    "M_bet": _of_vector(lambda x: 1 / rule_at(_kl_inf, x)),
    "p_prod": _of_vector(lambda x: rule_at(rules.product_rule, x)),
    "tau": Function(tau, ("a", "b")),
    "z_": normal_quantile,
    "Phi": Function(lambda t: normal(ZERO, ONE).cdf(t), inverse=Function(normal_quantile)),
    "Beta": Function(beta),
    "Unif": Function(uniform),
    "N": Function(normal),
    "Dir": Function(lambda *parameters: Dirichlet(parameters)),
    # The least that a sentence says of an expression in it. Evaluating C_3 among two laws raises.
    "it has a value": lambda term: term({}) is not None,
}
INDICATOR = {"bf 1": Function(lambda event: fmpq(int(truth(event))))}


def sample(dice: Dice, x: Sequence[Real]) -> dict[str, Any]:
    """The vector x, its size, and one of its indices."""
    n = len(x)
    return {
        **vector("x", x),
        "x_": indexed([ZERO, *x], 0),
        "point": tuple(x),
        "n": n,
        "i": dice.integer(1, n),
        "range": integers(1, n),
    }


def weights(n: int, dependent: Callable[[Vector], Point] = lambda _: {}) -> dict[str, Any]:
    """Uniform weights D_0, ..., D_n, and the symbols that depend on them."""
    return Simplex(n + 1, lambda d: {**vector("D", d, 0), **dependent(d)}).symbols()


def dot(left: Sequence[Real], right: Sequence[Real]) -> Real:
    return sum((a * b for a, b in zip(left, right, strict=True)), ZERO)


def point_mass(a: Real) -> Atoms:
    return ((a, ONE),)


def two_point(a: Real, b: Real) -> Atoms:
    if not 0 <= finite(a) < 1 < finite(b):
        raise Undefined("a two-point law of mean one needs atoms on both sides of 1")
    return tuple((real(atom), real(mass)) for atom, mass in laws.two_point(*fractions([a, b])))


def null_law(dice: Dice) -> Atoms:
    """A law of mean at most one, on two atoms."""
    shrink = dice.pick([ONE, ONE, dice.between()])
    law = two_point(dice.pick([ZERO, dice.between(ends="[)")]), dice.above())
    return tuple((atom * shrink, mass) for atom, mass in law)


def independent(marginals: Sequence[Atoms], bind: Callable[[Vector], Point]) -> dict[str, Any]:
    """Independent variables with these laws. Outside a probability they have their last atoms."""
    outcomes = [
        (bind(tuple(atom for atom, _ in choice)), prod((mass for _, mass in choice), start=ONE))
        for choice in product(*marginals)
    ]
    return {**outcomes[-1][0], **Finite(outcomes).symbols(), "laws": tuple(marginals)}
