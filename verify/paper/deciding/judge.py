"""Deciding one clause at all the points of its meaning."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from operator import itemgetter

from flint import arb, fmpq

from verify.paper.deciding import numbers
from verify.paper.deciding.decision import Decision, false_at, true_at, value_digests, without_value
from verify.paper.deciding.evaluation import Evaluator, NoCase, Part, UnknownSymbol, function_of
from verify.paper.deciding.meaning import Meaning
from verify.paper.deciding.numbers import IllFormed, Inaccurate, Undefined
from verify.paper.deciding.relations import Link, as_set, equal, links
from verify.paper.deciding.values import Point
from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.notation import interpret
from verify.paper.formulas.parser import Node, Unreadable, parse

SECONDS = 3.0
"""Of processor time, for one clause."""
_COUNTERS = ("i", "j", "k", "l", "ell", "m", "n")
Extra = Callable[[Point], Point]
"""The symbols that are added to a point."""


def tree_of(lexemes: list[Lexeme], point: Point) -> Node:
    return interpret(parse(lexemes), lambda name, _: function_of(name, point) is not None)


def judge(
    lexemes: list[Lexeme],
    meaning: Meaning,
    stands_for: str = "",
    seconds: float = SECONDS,
    lone: bool = False,
) -> Decision:
    """Raises `Unreadable` if it cannot be decided.

    A clause that asserts nothing is compared with the symbol that it `stands_for`. So is a condition, whose
    symbol is true just where the condition should be. If the clause is `lone`, the text around it is as it
    was, and so brings in no new letter.
    """
    with numbers.precision():
        tree, evaluator = tree_of(lexemes, meaning.points[0]), Evaluator(time.thread_time() + seconds)
        decide = partial(_judge, Part(evaluator, tree, {}), meaning, stands_for)
        return minding_indices(tree, meaning, decide, lone)


def minding_indices(
    tree: Node, meaning: Meaning, decide: Callable[[Extra], Decision], lone: bool
) -> Decision:
    """Decide a clause, even if it has an index to which the meaning gives no value."""
    try:
        return decide(lambda _: {})
    except UnknownSymbol as unknown:
        if unknown.name not in _COUNTERS or not _only_in_scripts(tree, unknown.name):
            raise
        return _with_stray_index(tree, meaning, decide, unknown, lone)


def _only_in_scripts(node: Node, name: str) -> bool:
    if node.kind == "name":
        return node.text != name or bool(node.parts)
    shown = {"power": node.parts[:1], "truncated": node.parts[:1], "big": node.parts[2:]}.get(
        node.kind, node.parts
    )
    return all(_only_in_scripts(part, name) for part in shown)


def _with_stray_index(
    tree: Node, meaning: Meaning, decide: Callable[[Extra], Decision], unknown: UnknownSymbol, lone: bool
) -> Decision:
    """An index that nothing binds may be a new name for an old one. If not, it is false whatever it is.

    A letter that stands once in a lone clause renames nothing, and so is claimed for all its values.
    """

    def attempt(value: Callable[[Point], fmpq]) -> Decision:
        return decide(lambda point: {unknown.name: value(point)})

    used = [node.text for node in tree.walk() if node.kind == "name"]
    decisions = {k: attempt(lambda _, k=k: fmpq(k)) for k in (1, 2, 3, 0)}  # type: ignore[misc]
    if lone and used.count(unknown.name) == 1:
        # The values 2 and 3 count only where they give the formula a value: a sample may have one entry.
        false = [
            k for k in (1, 2, 3) if not decisions[k].holds and (k == 1 or decisions[k].method != "no value")
        ]
    else:
        unused = [
            old for old in _COUNTERS if isinstance(meaning.points[0].get(old), fmpq) and old not in used
        ]
        tried = chain(decisions.values(), (attempt(itemgetter(old)) for old in unused))
        false = [] if any(decision.holds for decision in tried) else [1]
    if not false:
        raise unknown
    shown = decisions[false[0]]
    return shown._replace(
        detail=f"Nothing binds its index {unknown.name}. With {unknown.name} = {false[0]}: {shown.detail}",
        counterexample={**(shown.counterexample or {}), "unbound": unknown.name},
    )


def _judge(clause: Part, meaning: Meaning, stands_for: str, extra: Extra) -> Decision:
    found: list[list[Link] | None] = []
    obstacles: list[Exception] = []
    for count, point in enumerate(meaning.points):
        here = Part(clause.evaluator, clause.node, {**point, **extra(point)})
        try:
            own = list(_links(here, stands_for))
        except (Undefined, Inaccurate) as obstacle:
            if isinstance(obstacle, NoCase) and count < meaning.general:
                return without_value(meaning, here, obstacle)
            found.append(None)
            obstacles.append(obstacle)
            continue
        except IllFormed as reason:
            return without_value(meaning, here, reason)
        except (ZeroDivisionError, OverflowError, ValueError, TypeError, IndexError):
            raise Unreadable("its values are not of the kinds that its operations need") from None
        own = _to_printed_digits(clause.node, own) if meaning.rounded else own
        for index, link in enumerate(own):
            if not link.holds:
                return false_at(here, meaning, link, index, len(own), stands_for)
        found.append(own)
    if inaccurate := [obstacle for obstacle in obstacles if isinstance(obstacle, Inaccurate)]:
        raise inaccurate[0]
    if not any(found[: meaning.general]):
        return without_value(meaning, replace(clause, point=meaning.points[0]), obstacles[0])
    tried = [own for own in found if own is not None]
    decision = true_at(clause, meaning, tried, value_digests(found[: meaning.general]))
    return decision._replace(complete=all(found[: meaning.general]))


def _links(clause: Part, stands_for: str) -> Iterator[Link]:
    node = clause.node
    if stands_for:
        expected = clause.point[stands_for]
        listed = node.kind == "items" and isinstance(expected, frozenset)
        value = as_set(clause.evaluator.values(node, clause.point)) if listed else clause({})
        yield Link(equal(value, expected), value, "=", expected)
    elif node.kind == "equivalence":
        left, right = (clause.of(part)({}) for part in node.parts)
        yield Link(equal(left, right), left, "iff", right)
    elif node.kind == "chain":
        yield from links(clause)
    else:
        raise Unreadable("it asserts nothing that is decided")


def _to_printed_digits(tree: Node, found: list[Link]) -> list[Link]:
    """An equation that ends in a decimal holds if the other side rounds to it."""
    last, link = tree.parts[-1], found[-1]
    if last.kind != "number" or "." not in last.text or link.relation != "=":
        return found
    error = abs(numbers.finite(link.left) - link.right) * 10 ** len(last.text.partition(".")[2])
    return [*found[:-1], link._replace(holds=numbers.compare(error, fmpq(1, 2)) <= 0, left=arb(link.left))]
