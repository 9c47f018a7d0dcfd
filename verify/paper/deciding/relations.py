"""Whether each link of a chain holds at a point."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import arb, fmpq

from verify.paper.deciding.numbers import ZERO, IllFormed, approximate, compare, finite
from verify.paper.deciding.values import Dirichlet, Fill, Law, beta, entries
from verify.paper.formulas.parser import Node, Unreadable

if TYPE_CHECKING:
    from verify.paper.deciding.evaluation import Part

_ORDERS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
_PROBES = (fmpq(1, 7), fmpq(1, 2), fmpq(5, 6))
"""Two laws are compared by their distribution functions at these points."""


class Link(NamedTuple):
    holds: bool
    left: Any
    relation: str
    right: Any


def links(chain: "Part") -> Iterator[Link]:
    nodes = chain.node.parts
    known: dict[int, Any] = {}

    def side(index: int) -> Any:
        if index not in known:
            known[index] = chain.of(nodes[index])({})
        return known[index]

    for index in range(1, len(nodes), 2):
        if nodes[index + 1].kind == "dots":
            yield _run(chain, nodes[index - 1 : index + 4])
            continue
        if nodes[index - 1].kind == "dots" and index > 1:
            continue
        left, relation, right = chain.of(nodes[index - 1]), nodes[index].text, chain.of(nodes[index + 1])
        if "stages" in chain.point and is_limit(left.node, relation, right.node):
            yield _limit(left, relation, right)
        elif "stages" in chain.point and relation == "=>":
            yield _limit_in_law(left, right)
        elif relation in _ORDERS:
            sign = compare(side(index - 1), side(index + 1))
            yield Link(sign in _ORDERS[relation], side(index - 1), relation, side(index + 1))
        elif relation in ("=", "!="):
            same = equal(side(index - 1), side(index + 1))
            yield Link(same == (relation == "="), side(index - 1), relation, side(index + 1))
        elif relation in ("in", "notin"):
            region = chain.evaluator.region(right.node, chain.point)
            member = side(index - 1)
            inside = as_set([member]) <= region if isinstance(region, frozenset) else member in region
            yield Link(inside == (relation == "in"), member, relation, region)
        elif relation in ("subset", "supset"):
            first, second = (chain.evaluator.set(part.node, chain.point) for part in (left, right))
            yield Link(first <= second if relation == "subset" else first >= second, first, relation, second)
        elif relation in ("~", "= d") and "simplex" in chain.point:
            yield _same_law(left, relation, right)
        elif relation == "~" and type(side(index - 1)) is type(side(index + 1)) is tuple:
            # A variable with finitely many values stands for its law, as pairs of an atom and its mass.
            yield Link(equal(side(index - 1), side(index + 1)), side(index - 1), "=", side(index + 1))
        else:
            raise Unreadable("it has a relation that is not decided")


def _run(chain: "Part", nodes: Sequence[Node]) -> Link:
    """Of `z_1 <= ... <= z_n`: the first pair of neighbours that fails, or else the two ends."""
    relation = nodes[1].text
    if len(nodes) == 5 and {relation[0], nodes[3].text[0]} == {"<", ">"}:
        raise IllFormed("the inequalities around its dots point opposite ways")
    if len(nodes) < 5 or nodes[3].text != relation or relation not in (*_ORDERS, "="):
        raise Unreadable("the relations around its dots follow no one pattern")
    terms = chain.evaluator.sequence(nodes[::2], chain.point)
    for left, right in pairwise(terms):
        if compare(left, right) not in _ORDERS.get(relation, {0}):
            return Link(False, left, relation, right)
    return Link(True, chain.of(nodes[0])({}), relation, chain.of(nodes[4])({}))


def equal(left: Any, right: Any) -> bool:
    if type(left) is tuple and type(right) is tuple:
        if any(isinstance(item, Fill) for item in right):
            right = entries(right, len(left))
        return len(left) == len(right) and all(map(equal, left, right))
    if isinstance(left, frozenset | bool | str) and type(left) is type(right):
        return bool(left == right)
    return compare(left, right) == 0


def as_set(items: Sequence[Any]) -> frozenset[Any]:
    if any(isinstance(x, arb | Fill) for item in items for x in (item if type(item) is tuple else (item,))):
        raise Unreadable("a set in it has members that are not known exactly")
    return frozenset(items)


def _same_law(left: "Part", relation: str, right: "Part") -> Link:
    simplex = left.point["simplex"]
    claimed = right({})
    if isinstance(claimed, Dirichlet):
        # Coordinates that are linear in uniform weights are compared by their marginal laws.
        vector = left({})
        if type(vector) is not tuple:
            raise Unreadable("something that is not a vector is given a Dirichlet law")
        if compare(sum(map(finite, vector), ZERO), fmpq(1)):
            raise IllFormed("a vector whose entries do not add up to 1 is given a Dirichlet law")
        shapes = entries(claimed.parameters, len(vector))
        laws = [beta(shape, sum(shapes, ZERO) - shape) for shape in shapes]
        ours = [simplex.law(lambda changes, i=i: left(changes)[i]) for i in range(len(vector))]
    else:
        laws, ours = [claimed if isinstance(claimed, Law) else simplex.law(right)], [simplex.law(left)]
    first, second = (tuple(law.cdf(t) for law in side for t in _PROBES) for side in (ours, laws))
    return Link(equal(first, second), first, relation, second)


def is_limit(left: Node, relation: str, right: Node) -> bool:
    small = any(node.kind == "name" and node.text == "o" for side in (left, right) for node in side.walk())
    return relation == "to" or (relation == "=" and small)


def _limit(left: "Part", relation: str, right: "Part") -> Link:
    """Watch the error at sizes a hundred times apart. An o(g) is first taken as 0, and then as g."""
    errors = []
    for stage in left.point["stages"]:
        gaps = [
            finite(left(changes)) - finite(right(changes))
            for changes in (
                {**stage, "o": small} for small in left.point["small orders"][: 1 + (relation == "=")]
            )
        ]
        scale = abs(approximate(gaps[1] - gaps[0])) if relation == "=" else 1.0
        if not scale > 0:
            raise Unreadable("its remainder term vanishes")
        errors.append(abs(approximate(gaps[0])) / scale)
    shrinks = _shrinks(errors)
    last = {**left.point["stages"][-1], "o": left.point["small orders"][0]}
    return Link(
        shrinks, left(last), "to" if relation == "to" else f"within {scale:.3g} times o(1) of", right(last)
    )


def _limit_in_law(left: "Part", right: "Part") -> Link:
    """Each stage has equally likely outcomes, at the middles of its cells. Watch them approach the law's."""
    law, errors = right({}), []
    if not isinstance(law, Law):
        raise Unreadable("its limit is not a law")
    if "exponentials" in left.point:
        return _limit_of_cumulants(left, law)
    for stage in left.point["stages"]:
        ours = sorted(approximate(left({**stage, **changes})) for changes, _ in stage["outcomes"].outcomes)
        theirs = [approximate(law.quantile(fmpq(2 * k + 1, 2 * len(ours)))) for k in range(len(ours))]
        error, *worst = max((abs(a - b), a, b) for a, b in zip(ours, theirs, strict=True))
        errors.append(error)
    return Link(_shrinks(errors), worst[0], "to", worst[1])


def _limit_of_cumulants(left: "Part", law: Law) -> Link:
    """Of a variable that is affine in exponentials: watch four cumulants approach a normal law's."""
    if law.cumulants is None:
        raise Unreadable("its limit is not a normal law")
    errors = []
    for stage in left.point["stages"]:
        ours = stage["exponentials"].cumulants(lambda changes, stage=stage: left({**stage, **changes}))
        error, *worst = max((abs(approximate(a - b)), a, b) for a, b in zip(ours, law.cumulants, strict=True))
        errors.append(error)
    return Link(_shrinks(errors), worst[0], "to", worst[1])


def _shrinks(errors: Sequence[float]) -> bool:
    shrinks, stays = errors[-1] < 1e-6 or errors[-1] < errors[-2] / 3, errors[-1] > 0.8 * errors[-2]
    if not (shrinks or stays):
        raise Unreadable("its error falls too slowly to tell whether it vanishes")
    return shrinks
