"""An altered condition, such as "if x <= 1", is false if it admits a point at which its conclusion fails."""

import time
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from verify.paper.deciding import numbers
from verify.paper.deciding.chance import truth
from verify.paper.deciding.decision import Decision, admitting, false_in_words, without_value
from verify.paper.deciding.evaluation import Evaluator, Part
from verify.paper.deciding.judge import SECONDS, judge, tree_of
from verify.paper.deciding.meaning import Meaning
from verify.paper.deciding.numbers import IllFormed, Undefined
from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.notation import items_of
from verify.paper.formulas.parser import Node, Unreadable


class Governed(NamedTuple):
    """A clause of the file that is claimed under the condition."""

    lexemes: list[Lexeme]
    stands_for: str = ""


def judge_condition(
    lexemes: list[Lexeme], meaning: Meaning, conclusion: Governed | str, seconds: float = SECONDS
) -> Decision:
    """Raises `Unreadable`.

    A conclusion that the paper gives in words is a symbol of the meaning: its truth at the point or, if the
    clause is a bare expression, a test of that or the thing that the words call it.
    """
    with numbers.precision():
        tree, evaluator = tree_of(lexemes, meaning.points[0]), Evaluator(time.thread_time() + seconds)
        if isinstance(conclusion, str) and callable(meaning.points[0][conclusion]):
            return _judge_term(Part(evaluator, tree, {}), meaning, conclusion)
        if isinstance(conclusion, str) and not isinstance(meaning.points[0][conclusion], bool):
            return judge(lexemes, meaning, conclusion, seconds)
        chains = _chains(tree)
        if clash := next(filter(None, map(_clash, chains)), None):
            reason = f"it needs {clash}"
            return Decision(False, f"Nothing meets it: {reason}.", "no value", {"at": {}, "reason": reason})
        admitted = 0
        for point in meaning.points:
            here = Part(evaluator, tree, point)
            try:
                if not all(truth(here.of(chain)({})) for chain in chains):
                    continue
            except Undefined:
                continue
            except IllFormed as reason:
                return without_value(meaning, here, reason)
            admitted += 1
            if isinstance(conclusion, str):
                if not point[conclusion]:
                    return false_in_words(meaning, here, conclusion)
                continue
            only = replace(meaning, draw=lambda _, point=point: point, count=1)  # type: ignore[misc]
            decision = judge(conclusion.lexemes, only, conclusion.stands_for, seconds)
            if not decision.holds:
                return admitting(meaning, here, decision)
    if not admitted:
        raise Unreadable("it admits none of the points that were tried")
    return Decision(True, f"Its conclusion holds at the {admitted} points tried that meet it.", "examples")


def _judge_term(term: Part, meaning: Meaning, said: str) -> Decision:
    """The sentence says something of a bare expression, and the meaning has a test of that."""
    for point in meaning.points:
        here = replace(term, point=point)
        try:
            if not point[said](here):
                return false_in_words(meaning, here, said)
        except (IllFormed, Undefined) as reason:
            return without_value(meaning, here, reason)
        except (TypeError, ValueError):
            raise Unreadable("it is not of the kind that stood here") from None
    return Decision(True, f"At the {len(meaning.points)} points tried, {said}.", "examples")


def _chains(tree: Node) -> list[Node]:
    """`x, y <= 1` is two conditions."""
    *subjects, last = items_of(tree)
    if last.kind != "chain" or any(subject.kind != "name" for subject in subjects):
        raise Unreadable("it is not a condition")
    return [*(replace(last, parts=(subject, *last.parts[1:])) for subject in subjects), last]


def _clash(chain: Node) -> str | None:
    """Two numbers that a run of inequalities in one direction puts in the wrong order."""
    for start in range(0, len(chain.parts), 2):
        for end in range(start + 2, len(chain.parts), 2):
            first, last = chain.parts[start], chain.parts[end]
            signs = {relation.text for relation in chain.parts[start + 1 : end : 2]}
            if first.kind == last.kind == "number" and (signs <= {"<", "<="} or signs <= {">", ">="}):
                sign = min(signs, key=len)
                rise = (Fraction(last.text) - Fraction(first.text)) * (1 if sign[0] == "<" else -1)
                if rise < 0 or (rise == 0 and len(sign) == 1):
                    return f"{first.text} {sign} {last.text}"
    return None
