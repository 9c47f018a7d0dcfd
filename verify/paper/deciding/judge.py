"""Deciding one clause at all the points of its meaning."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from verify.paper.deciding import numbers
from verify.paper.deciding.evaluation import Evaluator, NoCase, Part, UnknownSymbol, function_of
from verify.paper.deciding.meaning import Meaning
from verify.paper.deciding.numbers import IllFormed, Inaccurate, Undefined
from verify.paper.deciding.relations import Link, equal, links
from verify.paper.deciding.values import Interval, Point, show
from verify.paper.formulas.digests import MIRRORED, digest
from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.notation import interpret
from verify.paper.formulas.parser import Node, Unreadable, parse

SECONDS = 3.0
"""Of processor time, for one clause."""
_COUNTERS = ("i", "j", "k", "l", "ell", "m", "n")


class Decision(NamedTuple):
    holds: bool
    detail: str
    method: str
    counterexample: dict[str, Any] | None = None
    values: tuple[frozenset[str], ...] = ()
    """For each link, digests of its values. Two links that share one say the same."""
    at: int | None = None
    """Where the link or the branch that fails begins."""
    complete: bool = True
    """It has a value at every point in general position."""


def tree_of(lexemes: list[Lexeme], point: Point) -> Node:
    return interpret(parse(lexemes), lambda name, _: function_of(name, point) is not None)


def judge(
    lexemes: list[Lexeme], meaning: Meaning, stands_for: str = "", seconds: float = SECONDS
) -> Decision:
    """Raises `Unreadable` if it cannot be decided.

    A clause that asserts nothing is compared with the symbol that it `stands_for`. So is a condition, whose
    symbol is true just where the condition should be.
    """
    with numbers.precision():
        tree, evaluator = tree_of(lexemes, meaning.points[0]), Evaluator(time.thread_time() + seconds)
        try:
            return _judge(Part(evaluator, tree, {}), meaning, stands_for, lambda _: {})
        except UnknownSymbol as unknown:
            if unknown.name not in _COUNTERS or not _only_in_scripts(tree, unknown.name):
                raise
            return _with_stray_index(Part(evaluator, tree, {}), meaning, stands_for, unknown)


def _only_in_scripts(node: Node, name: str) -> bool:
    if node.kind == "name":
        return node.text != name or bool(node.parts)
    shown = {"power": node.parts[:1], "truncated": node.parts[:1], "big": node.parts[2:]}.get(
        node.kind, node.parts
    )
    return all(_only_in_scripts(part, name) for part in shown)


def _with_stray_index(clause: Part, meaning: Meaning, stands_for: str, unknown: UnknownSymbol) -> Decision:
    """An index that nothing binds may be a new name for an old one. If not, it is false whatever it is."""
    used = {node.text for node in clause.node.walk() if node.kind == "name"}
    renamed = [
        lambda point, old=old: point[old]
        for old in _COUNTERS
        if isinstance(meaning.points[0].get(old), fmpq) and old not in used
    ]
    decisions = [
        _judge(clause, meaning, stands_for, lambda point, value=value: {unknown.name: value(point)})  # type: ignore[misc]
        for value in (*(lambda _, k=k: fmpq(k) for k in (1, 2, 3, 0)), *renamed)
    ]
    if any(decision.holds for decision in decisions):
        raise unknown
    preface = f"Nothing binds its index {unknown.name}, and no value tried mends it. With {unknown.name} = 1:"
    return decisions[0]._replace(detail=f"{preface} {decisions[0].detail}")


def _judge(clause: Part, meaning: Meaning, stands_for: str, extra: Callable[[Point], Point]) -> Decision:
    found: list[list[Link] | None] = []
    obstacles: list[Exception] = []
    for count, point in enumerate(meaning.points):
        here = Part(clause.evaluator, clause.node, {**point, **extra(point)})
        try:
            own = list(_links(here, stands_for))
        except (Undefined, Inaccurate) as obstacle:
            if isinstance(obstacle, NoCase) and count < meaning.general:
                return _without_value(meaning, point, obstacle)
            found.append(None)
            obstacles.append(obstacle)
            continue
        except IllFormed as reason:
            return _without_value(meaning, point, reason)
        except (ZeroDivisionError, OverflowError, ValueError, TypeError, IndexError):
            raise Unreadable("its values are not of the kinds that its operations need") from None
        own = _to_printed_digits(clause.node, own) if meaning.rounded else own
        for index, link in enumerate(own):
            if not link.holds:
                return _false(here, meaning, link, index, len(own), stands_for)
        found.append(own)
    if inaccurate := [obstacle for obstacle in obstacles if isinstance(obstacle, Inaccurate)]:
        raise inaccurate[0]
    if not any(found[: meaning.general]):
        return _without_value(meaning, meaning.points[0], obstacles[0])
    tried = [own for own in found if own is not None]
    decision = _true(clause.node, meaning, tried, _digests(found[: meaning.general]))
    return decision._replace(complete=all(found[: meaning.general]))


def _links(clause: Part, stands_for: str) -> Iterator[Link]:
    node = clause.node
    if stands_for:
        value, expected = clause({}), clause.point[stands_for]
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


def _at(meaning: Meaning, point: Point) -> dict[str, Any]:
    names = [name.strip() for name in meaning.free.split(",")]
    return {name: show(point[name]) for name in names if name in point}


def _text(value: Any) -> str:
    if isinstance(value, list):
        return "(" + ", ".join([*map(_text, value[:8]), *["..."] * (len(value) > 8)]) + ")"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _where(at: dict[str, Any]) -> str:
    return " at " + ", ".join(f"{name} = {_text(value)}" for name, value in at.items()) if at else ""


def _without_value(meaning: Meaning, point: Point, reason: Exception) -> Decision:
    at = _at(meaning, point)
    return Decision(
        False, f"It has no value{_where(at)}: {reason}.", "no value", {"at": at, "reason": str(reason)}
    )


def _false(clause: Part, meaning: Meaning, link: Link, index: int, length: int, stands_for: str) -> Decision:
    at, left, right = _at(meaning, clause.point), show(link.left), show(link.right)
    if isinstance(link.right, Interval):
        right = f"{link.right.shape[0]}{show(link.right.low)}, {show(link.right.high)}{link.right.shape[1]}"
    place, subject = None, "It"
    if clause.node.kind == "chain" and not stands_for:
        sides = clause.node.parts[2 * index : 2 * index + 3]
        cases = [side for side in sides if side.kind == "cases"]
        place = clause.evaluator.branches(cases[0], clause.point)[0].at if cases else sides[1].at
        subject = f"Link {index + 1} of {length}" if length > 1 else subject
    if stands_for:
        sides_text = f"it is {_text(left)} and should be {_text(right)}"
    elif link.relation in ("~", "= d"):
        sides_text = f"at 1/7, 1/2 and 5/6 the distribution functions are {_text(left)} and {_text(right)}"
    else:
        sides_text = f"the left side is {_text(left)} and the right side {_text(right)}"
    limit = link.relation == "to" or link.relation.startswith("within")
    if limit:
        sides_text += ", and the error does not shrink as the size grows"
    counterexample = {"at": at, "left": left, "relation": link.relation, "right": right}
    detail = f"{subject} is false{_where(at)}: {sides_text}."
    return Decision(False, detail, "observed limit" if limit else "counterexample", counterexample, at=place)


def _true(
    tree: Node, meaning: Meaning, tried: list[list[Link]], values: tuple[frozenset[str], ...]
) -> Decision:
    sides = [side for own in tried for link in own for side in (link.left, link.right)]
    exact = not any(isinstance(x, arb) for side in sides for x in (side if type(side) is tuple else (side,)))
    how = "in exact arithmetic" if exact else f"in ball arithmetic, to {numbers.DIGITS} digits or more"
    if any(node.kind == "derivative" or node.text.endswith("'") for node in tree.walk()) and not exact:
        how += ", with the derivative as a difference quotient"
    if not meaning.confirms:
        detail = f"No counterexample was found among {len(tried)} {meaning.where}."
    elif meaning.tables:
        return Decision(True, f"It is the value {meaning.where}.", "design", None, values)
    elif meaning.count == 1:
        detail = f"It holds {meaning.where}, {how}."
    else:
        detail = f"It holds at {len(tried)} points {meaning.where}, {how}."
    method = "exact points" if exact else "ball arithmetic"
    return Decision(True, f"{detail} {meaning.remark}".strip(), method, None, values)


def _summary(value: Any) -> float:
    """One number that depends on all of a value."""
    if isinstance(value, Interval):
        return _summary((value.low, value.high, value.shape[0] == "(", value.shape[1] == ")"))
    if isinstance(value, frozenset):
        return math.fsum(math.sqrt(2 + abs(_summary(item))) for item in value)
    if isinstance(value, tuple):
        return _mix([_summary(item) for item in value])
    return numbers.approximate(value) if isinstance(value, fmpq | arb | float) else float(value is True)


def _mix(values: Sequence[float]) -> float:
    return sum(value * math.sqrt(index + math.pi) for index, value in enumerate(values))


def _digests(found: Sequence[list[Link] | None]) -> tuple[frozenset[str], ...]:
    """An equation is known by its value, and an inequality by the difference or the ratio of its sides."""
    rows = [own for own in found if own is not None]
    digests = []
    for column in zip(*rows, strict=True):
        relation = column[0].relation
        pairs = [(_summary(link.left), _summary(link.right)) for link in column]
        if relation in MIRRORED:
            relation, pairs = MIRRORED[relation], [(right, left) for left, right in pairs]
        measures = [[left + right for left, right in pairs]]
        if relation in ("<", "<=") and any(not math.isclose(*pair) for pair in pairs):
            measures = [[right - left for left, right in pairs], [a / b if b else 0 for a, b in pairs]]
        marks = [f"{_mix(measure):.6e}" for measure in measures if any(measure)] or ["zero"]
        digests.append(
            frozenset("=" * (relation == "=") + digest(relation, mark, length=6) for mark in marks)
        )
    return tuple(digests)
