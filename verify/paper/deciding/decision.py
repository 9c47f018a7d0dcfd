"""What is said of a decided clause: its counterexample, or how it was confirmed."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from verify.paper.deciding import numbers
from verify.paper.deciding.evaluation import Part, key_of
from verify.paper.deciding.meaning import Meaning
from verify.paper.deciding.relations import Link
from verify.paper.deciding.values import Interval, show
from verify.paper.formulas.digests import MIRRORED, digest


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


def _at(meaning: Meaning, clause: Part, whole: bool = False) -> dict[str, Any]:
    """The formula's own variables, if it has no other symbols than those that mean the same everywhere."""
    nodes = list(clause.node.walk())
    heads = {id(node.parts[0]) for node in nodes if node.kind == "call"}
    names = {
        key_of(n) for n in nodes if n.kind == "name" and not (id(n) in heads and key_of(n) in meaning.common)
    }
    own = sorted(names & set(clause.point))
    plain = [name for name in own if isinstance(clause.point[name], fmpq | arb | tuple)]
    free = [name.strip() for name in meaning.free.split(",")] * (whole or plain != own)
    shown = [name for name in (*free, *plain) if name in clause.point and name not in meaning.common]
    return {name.removeprefix("bf "): show(clause.point[name]) for name in shown}


def _text(value: Any) -> str:
    if isinstance(value, list):
        return "(" + ", ".join([*map(_text, value[:8]), *["..."] * (len(value) > 8)]) + ")"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _where(at: dict[str, Any]) -> str:
    return " at " + ", ".join(f"{name} = {_text(value)}" for name, value in at.items()) if at else ""


def without_value(meaning: Meaning, clause: Part, reason: Exception) -> Decision:
    at = _at(meaning, clause, whole=True)
    return Decision(
        False, f"It has no value{_where(at)}: {reason}.", "no value", {"at": at, "reason": str(reason)}
    )


def false_in_words(meaning: Meaning, clause: Part, conclusion: str) -> Decision:
    at, reason = _at(meaning, clause, whole=True), f"it is false that {conclusion}"
    detail = f"With it the sentence fails{_where(at)}: {reason}."
    return Decision(False, detail, "counterexample", {"at": at, "reason": reason})


def admitting(meaning: Meaning, condition: Part, failure: Decision) -> Decision:
    """`failure` is that of the formula which the condition governs."""
    at, found = _at(meaning, condition, whole=True), failure.counterexample or {}
    detail = f"It is met{_where(at)}, where the formula that it governs fails."
    return Decision(
        False,
        f"{detail} {failure.detail.replace('It ', 'That ', 1)}",
        failure.method,
        {**found, "at": {**found["at"], **at}},
    )


def false_at(
    clause: Part, meaning: Meaning, link: Link, index: int, length: int, stands_for: str
) -> Decision:
    at, left, right = _at(meaning, clause, whole=bool(stands_for)), show(link.left), show(link.right)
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


def true_at(
    clause: Part, meaning: Meaning, tried: list[list[Link]], values: tuple[frozenset[str], ...]
) -> Decision:
    sides = [side for own in tried for link in own for side in (link.left, link.right)]
    exact = not any(isinstance(x, arb) for side in sides for x in (side if type(side) is tuple else (side,)))
    exact &= clause.evaluator.exact
    how = "in exact arithmetic" if exact else f"in ball arithmetic, to {numbers.DIGITS} digits or more"
    if any(node.kind == "derivative" or node.text.endswith("'") for node in clause.node.walk()) and not exact:
        how += ", with the derivative as a difference quotient"
    if not meaning.confirms:
        detail = f"No counterexample was found among {len(tried)} {meaning.where}."
    elif meaning.tables:
        return Decision(True, f"It is the value {meaning.where}.", "design", None, values)
    elif meaning.count == 1:
        detail = f"It holds {meaning.where}, {how}."
    else:
        detail = f"It holds at {len(tried)} points {meaning.where}, {how}."
    if meaning.confirms and any(node.kind == "name" and key_of(node) == "F" for node in clause.node.walk()):
        detail += " Its arbitrary rule F is represented by examples."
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


def value_digests(found: Sequence[list[Link] | None]) -> tuple[frozenset[str], ...]:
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
