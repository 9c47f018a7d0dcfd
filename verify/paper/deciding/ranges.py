"""What the dots of a list stand for, and over what a sum, a maximum or a set runs."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from typing import TYPE_CHECKING, Any

from flint import fmpq

from verify.paper.deciding.chance import truth
from verify.paper.deciding.numbers import IllFormed, count
from verify.paper.deciding.relations import equal
from verify.paper.deciding.values import Fill, Point
from verify.paper.formulas.notation import NOTHING, dummies, items_of
from verify.paper.formulas.parser import Node, Unreadable

if TYPE_CHECKING:
    from verify.paper.deciding.evaluation import Part

Evaluate = Callable[[Node, Point], Any]
_INTEGERS = [fmpq(k) for k in range(-3, 20)]
_STEP = Node("name", "step of the dots")
_UNCLEAR = "it is not clear over what a sum or a set in it runs"


def expand_dots(nodes: Sequence[Node], value: Evaluate) -> list[Any]:
    found: list[Any] = []
    for index, node in enumerate(nodes):
        if node.kind == "dots":
            if not 0 < index < len(nodes) - 1:
                raise Unreadable("a list in it has no end")
            found[-1:] = _run(nodes[index - 1], nodes[index + 1], value)
        elif index == 0 or nodes[index - 1].kind != "dots":
            found.append(value(node, {}))
    return found


def _indices(node: Node) -> list[Node]:
    return list(node.parts) if node.kind == "name" else [i for part in node.parts for i in _indices(part)]


def _run(first: Node, last: Node, value: Evaluate) -> list[Any]:
    """The first term, with its indices advanced to those of the last, which it must then equal."""
    if first == last:
        return [Fill(value(first, {}))]
    if not _indices(first) and not _indices(last):
        return [fmpq(k) for k in range(count(value(first, {})), count(value(last, {})) + 1)]
    if len(_indices(first)) != len(_indices(last)):
        raise Unreadable("the terms around its dots follow no one pattern")
    moves = {
        id(start): count(value(end, {})) - count(value(start, {}))
        for start, end in zip(_indices(first), _indices(last), strict=True)
        if start != end
    }
    if len(set(moves.values())) > 1:
        raise IllFormed("the indices around its dots do not advance together")

    def advanced(node: Node) -> Node:
        if id(node) in moves:
            return Node("sum", "++", (node, _STEP))
        return Node(node.kind, node.text, tuple(map(advanced, node.parts)))

    term = advanced(first)
    found = [value(term, {_STEP.text: fmpq(k)}) for k in range(max(moves.values(), default=0) + 1)]
    if found and not equal(found[-1], value(last, {})):
        raise IllFormed("the terms before and after its dots are not of one sequence")
    return found


def bindings(binder: "Part", upper: Node, role: str) -> Iterator[Point]:
    """The points that a binder such as `i = 1` or `j != i` gives. Where it names no set, the meaning does."""
    node, point, evaluator = binder.node, binder.point, binder.evaluator
    if [part.kind for part in items_of(node)] == ["name", "dots", "chain"] and upper is NOTHING:
        yield from _families(binder)
        return
    names = dummies(node)
    if not names:
        raise Unreadable(_UNCLEAR)
    heads = node.parts if node.kind == "such_that" else (node,)
    first, *conditions = (*items_of(heads[0]), *heads[1:])
    relation = first.parts[1].text if first.kind == "chain" else ""
    candidates = point.get(f"range of {role}", point.get("range"))
    if relation == "=" and upper is not NOTHING:
        low, high = (count(binder.of(end)({})) for end in (first.parts[2], upper))
        candidates, relation = map(fmpq, range(low, high + 1)), ""
    elif relation == "subset":
        whole = sorted(evaluator.set(first.parts[2], point))
        candidates = (frozenset(c) for size in range(len(whole) + 1) for c in combinations(whole, size))
    elif relation == "in" and isinstance(region := evaluator.region(first.parts[2], point), frozenset):
        candidates, relation = region, ""
    elif len(first.parts) == 5 and role != "set" and "continuum" not in point:
        candidates = _INTEGERS
    if candidates is None or (upper is not NOTHING and relation):
        raise Unreadable(_UNCLEAR)
    # In {Q_{a,b} : ...} the indices run, and the members are the values of the head.
    image = first.kind == "name" and bool(first.parts)
    for candidate in product(candidates, repeat=len(names)) if image else candidates:
        given = candidate if image or len(names) > 1 else (candidate,)
        if type(given) is not tuple or len(given) != len(names):
            raise Unreadable(_UNCLEAR)
        inner = {**point, **dict(zip(names, given, strict=True)), "member": candidate}
        if type(given[0]) is tuple and not image:
            inner[f"{names[0]}_"] = dict(enumerate(given[0], 1))
        if all(truth(evaluator.value(test, inner)) for test in [first] * bool(relation) + conditions):
            yield {**inner, "member": evaluator.value(first, inner)} if image else inner


def _families(binder: "Part") -> Iterator[Point]:
    """Of `C_1, ..., C_n in S`: every choice of a member for each index."""
    first, _, chain = binder.node.parts
    last, relation, region, *rest = chain.parts
    named = first.text == last.text and len(first.parts) == len(last.parts) == 1
    if rest or relation.text != "in" or not named:
        raise Unreadable(_UNCLEAR)
    low, high = (count(binder.of(end.parts[0])({})) for end in (first, last))
    for choice in product(binder.evaluator.set(region, binder.point), repeat=max(high - low + 1, 0)):
        yield {**binder.point, f"{first.text}_": dict(enumerate(choice, low))}
